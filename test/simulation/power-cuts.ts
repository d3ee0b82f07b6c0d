/**
 * One seed is the story of one machine. Clients commit at once while syncs fail and the disk fills, and at some I/O,
 * in recovery too, the power goes or the process is killed. Each time, the database must come back as exactly the
 * state after some commit, and no earlier than the last that it promised.
 */
import { deepStrictEqual, ok } from 'node:assert';
import {
  type Clock,
  DEFAULT_FAMILY_OPTIONS,
  type Engine,
  EngineError,
  type FamilyChange,
  type LocalOptions,
  openLocal,
  sleep,
  untilDone,
} from '../../engine/index.js';
import { engineContents, Model, type Plan, withBatch } from '../support/engine-model.js';
import { DIRECTORY, Machine, put } from '../support/engine.js';
import { simulatedHost } from '../support/simulated-host.js';

const LIVES = 4;
const CLIENTS = 3;
const STEPS_PER_CLIENT = 10;
const MAX_CHANGES_BEFORE_CRASH = 250;
const MAX_ATTEMPTS_ONCE_HEALTHY = 50;
const EXPECTED_FAILURES = ['disk-full', 'unavailable', 'outcome-unknown'];

export class Tally {
  acknowledged = 0;
  refused = 0;
  powerCuts = 0;
  kills = 0;
}

/** Throws if the engine breaks a promise. `ignoresSyncOf` takes syncs away, to show that this is noticed. */
export function simulatePowerCuts(seed: number, tally = new Tally(), ignoresSyncOf?: RegExp): Promise<void> {
  const machine = new Machine(seed);
  machine.disk.ignoresSyncOf = ignoresSyncOf;
  return machine.clock.run(new Story(machine, tally).tell());
}

class Story {
  /** The state after each commit that has been applied. */
  models = [new Model()];
  /** The last commit that must survive a power cut, and the last that must survive the next start. */
  durableSequence = 0;
  promisedSequence = 0;
  readonly options: Partial<LocalOptions>;
  private serial = 0;

  constructor(
    readonly machine: Machine,
    readonly tally: Tally,
  ) {
    this.options = {
      memtableBytes: this.pick([300, 2000, 20_000]),
      tableBytes: this.pick([200, 4000]),
      blockBytes: this.pick([64, 1024]),
      blockCacheBytes: this.pick([0, 1 << 16]),
      syncMode: this.pick(['full', 'full', 'full', 'interval', 'none'] as const),
      syncIntervalMs: 5,
    };
  }

  async tell(): Promise<void> {
    for (let life = 0; life < LIVES; life++) await new Life(this).live();
    const engine = await this.machine.open(this.options);
    await this.checkRecovery(engine);
    await engine.close();
  }

  async checkRecovery(engine: Engine): Promise<void> {
    const { lastSequence } = engine;
    ok(lastSequence >= this.promisedSequence, `commit ${this.promisedSequence} is lost: ${lastSequence} is the last`);
    this.models.length = lastSequence + 1;
    this.durableSequence = this.promisedSequence = lastSequence;
    await this.checkContents(engine);
  }

  async checkContents(engine: Engine): Promise<void> {
    const { visibleSequence } = engine;
    const expected = this.models[visibleSequence].contents(0);
    deepStrictEqual(await engineContents(engine), expected, `the state is not that of commit ${visibleSequence}`);
  }

  below(limit: number): number {
    return Math.floor(this.machine.random() * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  plan(engine: Engine): Plan {
    const ids = [...this.models.at(-1)!.families.keys()];
    const familyChanges = ids.length === 0 || this.below(8) === 0 ? [this.familyChange(engine, ids)] : [];
    if (ids.length === 0) ids.push(familyChanges[0].id);
    const writes = (family?: number) =>
      Array.from({ length: 1 + this.below(5) }, () => {
        const value = this.below(5) === 0 ? undefined : `${this.serial++}`.padEnd(this.below(150), '.');
        return put(family ?? this.pick(ids), `key ${this.below(30)}`, value);
      });
    const family = this.pick(ids);
    return {
      familyChanges,
      ingests: this.below(12) === 0 ? [{ family, writes: writes(family) }] : [],
      writes: writes(),
    };
  }

  private familyChange(engine: Engine, ids: readonly number[]): FamilyChange {
    const name = `family ${this.serial++}`;
    const kind = ids.length === 0 ? 'create' : this.pick(['create', 'clone', 'rename', 'drop'] as const);
    if (kind === 'drop') return { kind, id: this.pick(ids) };
    if (kind === 'rename') return { kind, id: this.pick(ids), name };
    const id = engine.tree.allocateFamilyId();
    if (kind === 'clone') return { kind, id, name, source: this.pick(ids) };
    return { kind, id, name, options: { ...DEFAULT_FAMILY_OPTIONS, largeValueBytes: 100 } };
  }
}

/** One run of the process, from its start to its crash or its clean end. */
class Life {
  private engine: Engine | undefined = undefined;
  private isOver = false;
  private end!: () => void;
  private readonly ended = new Promise<void>((resolve) => (this.end = resolve));
  /** Nothing that waits for a timer wakes after the end. */
  private readonly clock: Clock;

  constructor(private readonly story: Story) {
    const { clock } = story.machine;
    this.clock = {
      now: () => clock.now(),
      after: (delayMs, callback) => clock.after(delayMs, () => this.isOver || callback()),
    };
  }

  async live(): Promise<void> {
    const { story } = this;
    let changesLeft = story.below(story.pick([15, MAX_CHANGES_BEFORE_CRASH, MAX_CHANGES_BEFORE_CRASH]));
    story.machine.disk.beforeChange = () => changesLeft-- === 0 && this.crash();
    story.machine.disk.syncFailureRate = story.pick([0, 0, 0.05, 0.3]);
    await Promise.race([this.ended, this.work().catch((error) => this.isOver || Promise.reject(error))]);
    if (!this.isOver) this.crash();
  }

  private crash(): void {
    const { story } = this;
    const { machine } = story;
    story.promisedSequence = Math.max(story.promisedSequence, this.engine?.visibleSequence ?? 0);
    if (story.options.syncMode === 'full') story.durableSequence = story.promisedSequence;
    if (story.below(4) === 0) {
      machine.disk = machine.disk.afterProcessCrash();
      story.tally.kills++;
    } else {
      machine.losePower();
      story.promisedSequence = story.durableSequence;
      story.tally.powerCuts++;
    }
    this.isOver = true;
    this.end();
  }

  private async work(): Promise<void> {
    const { story } = this;
    const { disk, random } = story.machine;
    const host = simulatedHost({ clock: this.clock, random, disk });
    await this.attempt(async () => (this.engine = await openLocal(DIRECTORY, { ...story.options, host })));
    const { engine } = this;
    if (engine === undefined || this.isOver) return;
    await story.checkRecovery(engine);

    if (story.below(3) === 0) disk.capacityBytes = disk.usedBytes + story.below(8000);
    await Promise.all(Array.from({ length: CLIENTS }, () => this.client(engine)));
    disk.capacityBytes = Infinity;
    disk.syncFailureRate = 0;
    await this.untilItWorks(() => this.commit(engine));
    await story.checkContents(engine);
    if (story.below(2) === 0) return;
    await engine.close();
    if (!this.isOver) story.durableSequence = engine.visibleSequence;
  }

  private async client(engine: Engine): Promise<void> {
    for (let step = 0; step < STEPS_PER_CLIENT && !this.isOver; step++) {
      await this.attempt(() => this.act(engine));
      await sleep(this.clock, this.story.below(3));
    }
  }

  private async act(engine: Engine): Promise<void> {
    const { story } = this;
    const { lastSequence } = engine;
    const roll = story.below(30);
    if (roll > 2) return this.commit(engine);
    if (roll === 2) return story.checkContents(engine);
    await (roll === 0 ? engine.flush() : engine.syncWal());
    if (!this.isOver) story.durableSequence = Math.max(story.durableSequence, lastSequence);
  }

  private async commit(engine: Engine): Promise<void> {
    const { story } = this;
    const plan = story.plan(engine);
    const sequence = await withBatch(engine, plan, (batch) =>
      untilDone(() => {
        if (this.isOver) throw new EngineError('unavailable', 'The process is gone');
        const applied = engine.tree.commit(batch);
        story.models[applied] = story.models[applied - 1].after(plan);
        return applied;
      }),
    ).catch((error: unknown) => {
      // Another client has dropped a family since the plan was made.
      if (error instanceof EngineError && error.code === 'no-such-family') return undefined;
      throw error;
    });
    if (sequence === undefined) return;
    await engine.tree.whenVisible(sequence);
    story.tally.acknowledged++;
  }

  private async untilItWorks(action: () => Promise<void>): Promise<void> {
    for (let attempts = 1; !(await this.attempt(action)); attempts++) {
      ok(attempts < MAX_ATTEMPTS_ONCE_HEALTHY, 'the engine does not recover once the disk is healthy');
      await sleep(this.clock, 100);
    }
  }

  private async attempt(action: () => Promise<unknown>): Promise<boolean> {
    try {
      await action();
      return true;
    } catch (error) {
      if (!(error instanceof EngineError && EXPECTED_FAILURES.includes(error.code))) throw error;
      this.story.tally.refused++;
      return false;
    }
  }
}
