/**
 * One seed is a machine on which writers queue for a hot row while readers lock rows beside them. The power goes at the
 * very moment that some reader answers. All that any reader answered has to be in the log that survives.
 */
import { decodeBatch, type Engine, EngineError, sleep } from '../../engine/index.js';
import { layoutOf } from '../../engine/local/layout.js';
import { readWal } from '../../engine/wal/recovery.js';
import { DIRECTORY, Machine } from '../support/engine.js';
import { checkSighting, readLocked, type Sighting } from './locking-reads.js';
import { commitToken, type Contents, contentsAfter } from './workload.js';

const WRITERS = 3;
const READERS = 3;
const MAX_ANSWERS = 30;
const CLASHES = ['deadlock', 'no-such-family'];

/** Returns how many answers had to wait. `answersEarly` takes that wait away, to show that this is noticed. */
export async function simulateEarlyRelease(seed: number, answersEarly = false): Promise<number> {
  const story = new Story(new Machine(seed), answersEarly);
  await story.machine.clock.run(story.tell());
  return story.sightings.filter(({ wasHeld }) => wasHeld).length;
}

class Story {
  readonly sightings: Sighting[] = [];
  private tokens = 0;
  private isOver = false;

  constructor(
    readonly machine: Machine,
    private readonly answersEarly: boolean,
  ) {}

  async tell(): Promise<void> {
    const { machine } = this;
    const engine = await machine.open();
    await this.write(engine);
    const answers = 1 + Math.floor(machine.random() * MAX_ANSWERS);
    await Promise.race([
      ...Array.from({ length: WRITERS }, () => this.repeat(() => this.write(engine))),
      ...Array.from({ length: READERS }, () => this.repeat(() => this.read(engine, answers))),
    ]);

    // So little is written that the log is never trimmed.
    const states: Contents[] = [{}];
    for (const { bytes } of readWal(machine.disk, layoutOf(DIRECTORY).wal, 0))
      states.push(contentsAfter(states.at(-1)!, decodeBatch(bytes)));
    for (const sighting of this.sightings) checkSighting(sighting, states);
  }

  private write(engine: Engine): Promise<void> {
    return commitToken(engine, `t${this.tokens++}`, this.machine.random);
  }

  private async read(engine: Engine, answers: number): Promise<void> {
    const sighting = await readLocked(engine, this.machine.random, this.answersEarly);
    if (sighting === undefined || this.isOver) return;
    this.sightings.push(sighting);
    if (this.sightings.length < answers) return;
    this.isOver = true;
    this.machine.losePower();
  }

  /** A client tries again if another was in its way. */
  private async repeat(action: () => Promise<void>): Promise<void> {
    const { clock, random } = this.machine;
    while (!this.isOver) {
      await sleep(clock, random() * 5);
      await action().catch((error: unknown) => {
        const isClash = error instanceof EngineError && CLASHES.includes(error.code);
        if (!isClash && !this.isOver) throw error;
      });
    }
  }
}
