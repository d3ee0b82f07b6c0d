import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  COMPRESSIONS,
  type Engine,
  type EngineOptions,
  type FamilyChange,
  manifestFiles,
  sleep,
  type Snapshot,
  untilDone,
} from '../../engine/index.js';
import { engineContents, Model, type Plan, withBatch } from '../support/engine-model.js';
import { Pair } from '../support/engine-pair.js';
import { DIRECTORY, drain, Machine, put, textOf } from '../support/engine.js';
import { simulatedHost } from '../support/simulated-host.js';

const RUNS = Number(process.env.MODEL_RUNS ?? 60);
const SEED = Number(process.env.MODEL_SEED ?? 1);

const key = fc.string({ unit: fc.constantFrom('\0', 'a', 'b', '\x80', '\xff'), maxLength: 3 });
const choice = fc.nat(1000);
const write = fc.record({
  family: choice,
  key,
  valueBytes: fc.option(fc.oneof(fc.nat(12), fc.nat(300)), { freq: 4 }),
  lifeMs: fc.option(fc.integer({ min: 1, max: 300 }), { freq: 2 }).map((ms) => (ms !== null && ms % 3 === 0 ? ms : 0)),
});
const writes = fc.array(write, { maxLength: 25, size: 'max' });
const familyOptions = fc.record({
  compression: fc.constantFrom(...COMPRESSIONS),
  bloomFalsePositiveRate: fc.constantFrom(0.01, 0.5, 1),
  largeValueBytes: fc.constantFrom(1, 100, 4096),
  keyOrder: fc.constant('bytes'),
});
const change = fc.record({
  kind: fc.constantFrom('create', 'clone', 'rename', 'configure', 'drop'),
  family: choice,
  options: familyOptions,
});
const commit = fc.record({
  kind: fc.constant('commit'),
  changes: fc.oneof({ weight: 5, arbitrary: fc.constant([]) }, fc.array(change, { maxLength: 3 })),
  ingests: fc.oneof({ weight: 5, arbitrary: fc.constant([]) }, fc.array(fc.tuple(choice, writes), { maxLength: 2 })),
  writes,
  waits: fc.boolean(),
});
const read = fc.record({
  kind: fc.constant('read'),
  family: choice,
  snapshot: choice,
  from: key,
  to: fc.option(key, { nil: undefined }),
  direction: fc.constantFrom('forward', 'backward'),
});
const other = fc.record({
  kind: fc.constantFrom('snapshot', 'release', 'flush', 'compact', 'sleep', 'restart', 'catch-up'),
  pick: choice,
});
const history = fc.array(
  fc.oneof({ weight: 4, arbitrary: commit }, { weight: 3, arbitrary: read }, { weight: 2, arbitrary: other }),
  {
    minLength: 20,
    maxLength: 120,
    size: 'max',
  },
);
const engineOptions = fc.record({
  memtableBytes: fc.constantFrom(128, 2048, 1 << 20),
  tableBytes: fc.constantFrom(64, 512, 1 << 20),
  blockBytes: fc.constantFrom(1, 64, 8192),
  blockCacheBytes: fc.constantFrom(0, 2048, 1 << 20),
  maxOpenFiles: fc.constantFrom(1, 100),
});

type ValueOf<T> = T extends fc.Arbitrary<infer V> ? V : never;

/** A local database, or a leader with a follower. */
interface Subject {
  readonly engine: Engine;
  restart(): Promise<void>;
  catchUp(count: number): Promise<void>;
}

class Player {
  /** The state after each commit. */
  readonly models = [new Model()];
  private readonly snapshots: { snapshot: Snapshot; nowMs: number }[] = [];
  private serial = 0;

  constructor(
    private readonly machine: Machine,
    private readonly subject: Subject,
  ) {}

  private get engine(): Engine {
    return this.subject.engine;
  }

  async play(steps: ValueOf<typeof history>): Promise<void> {
    for (const step of steps) {
      if (step.kind === 'commit') await this.commit(step);
      else if (step.kind === 'read') await this.read(step);
      else await this.act(step);
    }
    await this.settle();
    await this.checkAll(this.engine);
  }

  async checkAll(engine: Engine): Promise<void> {
    const expected = this.models[engine.visibleSequence].contents(this.machine.clock.now());
    expect(await engineContents(engine)).toEqual(expected);
  }

  private async settle(): Promise<void> {
    await this.engine.tree.whenVisible(this.engine.lastSequence);
    for (const { snapshot } of this.snapshots.splice(0)) snapshot.release();
  }

  private async commit(step: ValueOf<typeof commit>): Promise<void> {
    const { tree } = this.engine;
    const plan = this.planOf(step);
    const sequence = await withBatch(this.engine, plan, (batch) => untilDone(() => tree.commit(batch)));
    this.models[sequence] = this.models[sequence - 1].after(plan);
    if (step.waits) await tree.whenVisible(sequence);
  }

  private planOf(step: ValueOf<typeof commit>): Plan {
    const existing = [...this.models.at(-1)!.families.keys()];
    const writable = [...existing];
    const familyChanges: FamilyChange[] = [];
    const first = { kind: 'create', family: 0, options: fc.sample(familyOptions, { seed: this.serial })[0] } as const;
    for (const { kind, family, options } of existing.length === 0 ? [first] : step.changes) {
      const name = `family ${this.serial++}`;
      const chosen = existing[family % existing.length];
      if (kind === 'create' || kind === 'clone') {
        const id = this.engine.tree.allocateFamilyId();
        familyChanges.push(kind === 'create' ? { kind, id, name, options } : { kind, id, name, source: chosen });
        existing.push(id);
        writable.push(id);
      } else if (kind !== 'drop') {
        familyChanges.push(kind === 'rename' ? { kind, id: chosen, name } : { kind, id: chosen, options });
      } else if (existing.length > 1) {
        familyChanges.push({ kind, id: existing.splice(existing.indexOf(chosen), 1)[0] });
      }
    }
    const toWrite = ({ key, valueBytes, lifeMs }: ValueOf<typeof write>, family: number) => {
      const value = valueBytes === null ? undefined : `${this.serial++}`.padEnd(valueBytes, '.').slice(0, valueBytes);
      return put(writable[family % writable.length], key, value, lifeMs && this.machine.clock.now() + lifeMs);
    };
    return {
      familyChanges,
      ingests: step.ingests.map(([family, entries]) => ({
        family: writable[family % writable.length],
        writes: entries.map((entry) => toWrite(entry, family)),
      })),
      writes: step.writes.map((entry) => toWrite(entry, entry.family)),
    };
  }

  private async read({ family, snapshot: pick, from, to, direction }: ValueOf<typeof read>): Promise<void> {
    const own = { snapshot: this.engine.snapshot(), nowMs: this.machine.clock.now() };
    const { snapshot, nowMs } = [own, ...this.snapshots][pick % (this.snapshots.length + 1)];
    const model = this.models[snapshot.sequence];
    const id = [...model.families.keys()].at(family % model.families.size);
    if (id !== undefined) {
      const live = model.live(id, nowMs);
      const inRange = live.filter(([key]) => key >= from && (to === undefined || key < to));
      const cursor = snapshot.cursor(id, { from, to }, direction);
      expect(await drain(cursor)).toEqual(direction === 'forward' ? inRange : inRange.reverse());
      expect(await untilDone(() => textOf(snapshot.get(id, from)))).toBe(new Map(live).get(from));
      expect(this.engine.estimate(id, { from, to }).keys).toBeGreaterThanOrEqual(0);
    }
    own.snapshot.release();

    for (const newest of this.models.at(-1)!.families.keys()) {
      const value = await untilDone(() => textOf(this.engine.tree.getNewest(newest, from)));
      expect(value).toBe(new Map(this.models.at(-1)!.live(newest, this.machine.clock.now())).get(from));
    }
  }

  private async act({ kind, pick }: ValueOf<typeof other>): Promise<void> {
    const { engine, snapshots } = this;
    const families = engine.families();
    switch (kind) {
      case 'snapshot':
        snapshots.push({ snapshot: engine.snapshot(), nowMs: this.machine.clock.now() });
        return;
      case 'release':
        return snapshots.splice(pick % snapshots.length, 1)[0]?.snapshot.release();
      case 'flush':
        return engine.flush();
      case 'compact':
        return families.length === 0 ? undefined : engine.compact(families[pick % families.length].id);
      case 'sleep':
        return sleep(this.machine.clock, pick / 5);
      case 'restart':
        await this.settle();
        return this.subject.restart();
      case 'catch-up':
        return this.subject.catchUp(pick % 20);
    }
  }
}

function check(
  run: (machine: Machine, options: Partial<EngineOptions>, steps: ValueOf<typeof history>) => Promise<void>,
) {
  const property = fc.asyncProperty(engineOptions, history, (options, steps) => {
    const machine = new Machine();
    return machine.clock.run(run(machine, options, steps));
  });
  return fc.assert(property, { numRuns: RUNS, seed: SEED, endOnFailure: true });
}

test('a local database acts as a plain model does, and leaves no file or handle behind', () =>
  check(async (machine, options, steps) => {
    const subject = {
      engine: await machine.open(options),
      catchUp: async () => {},
      async restart() {
        if (machine.random() < 0.5) await subject.engine.close();
        else machine.losePower();
        subject.engine = await machine.open(options);
      },
    };
    await new Player(machine, subject).play(steps);

    await subject.engine.flush();
    await subject.engine.idle();
    await subject.engine.close();
    const needed = manifestFiles(subject.engine.manifest).map(({ name }) => name);
    expect(machine.disk.list(`${DIRECTORY}/tables`)).toEqual(needed.sort());
    expect(machine.disk.openFiles).toBe(0);
  }));

test('a follower with no local files passes through the same states as its leader, and can take its place', () =>
  check(async (machine, options, steps) => {
    const pair = await Pair.start(simulatedHost(machine), options);
    const player: Player = new Player(machine, {
      get engine() {
        return pair.leader.engine;
      },
      restart: async () => pair.swapRoles(),
      async catchUp(count) {
        pair.catchUp(count);
        await player.checkAll(pair.follower.engine);
      },
    });
    await player.play(steps);
    pair.catchUp();
    expect(pair.follower.engine.visibleSequence).toBe(pair.leader.engine.visibleSequence);
    await player.checkAll(pair.follower.engine);
    await pair.close();
  }));
