/** Drives an engine at the level of batches, beneath transactions. */
import {
  ALL_KEYS,
  type Batch,
  type Cursor,
  DEFAULT_FAMILY_OPTIONS,
  type Engine,
  type Entry,
  type FamilyId,
  type FamilyOptions,
  type LocalOptions,
  openLocal,
  Pending,
  type Reader,
  untilDone,
  type Write,
} from '../../engine/index.js';
import { seededRandom, SimulatedClock } from './simulated-clock.js';
import { SimulatedDisk } from './simulated-disk.js';
import { simulatedHost } from './simulated-host.js';

export const DIRECTORY = '/data';

/** A simulated machine, whose disk outlives the engines that are opened on it. */
export class Machine {
  readonly clock = new SimulatedClock();
  readonly random: () => number;
  disk: SimulatedDisk;

  constructor(seed = 1) {
    this.random = seededRandom(seed);
    this.disk = new SimulatedDisk(this.clock, this.random);
  }

  open(options: Partial<LocalOptions> = {}, directory = DIRECTORY): Promise<Engine> {
    return openLocal(directory, { memtableBytes: 1 << 20, ...options, host: simulatedHost(this) });
  }

  losePower(): void {
    this.disk = this.disk.afterPowerLoss();
  }
}

/** Makes a test body that runs on a new machine, in its virtual time. */
export function simulated(body: (machine: Machine) => Promise<void>): () => Promise<void> {
  return () => {
    const machine = new Machine();
    return machine.clock.run(body(machine));
  };
}

export function put(family: FamilyId, key: string, value: string | undefined, expiresAtMs = 0): Write {
  return { family, key, value: value === undefined ? undefined : Buffer.from(value, 'latin1'), expiresAtMs };
}

export function batchOf(parts: Partial<Batch>): Batch {
  return { familyChanges: [], ingests: [], writes: [], ...parts };
}

export async function commit(engine: Engine, parts: Partial<Batch>): Promise<void> {
  await engine.tree.whenVisible(await untilDone(() => engine.tree.commit(batchOf(parts))));
}

export async function createFamily(
  engine: Engine,
  name: string,
  options: Partial<FamilyOptions> = {},
): Promise<FamilyId> {
  const id = engine.tree.allocateFamilyId();
  const change = { kind: 'create', id, name, options: { ...DEFAULT_FAMILY_OPTIONS, ...options } } as const;
  await commit(engine, { familyChanges: [change] });
  return id;
}

export function numberedKey(number: number): string {
  return String(number).padStart(8, '0');
}

/** One commit of the keys numbered from `first`. */
export function fill(
  engine: Engine,
  family: FamilyId,
  first: number,
  count: number,
  value?: (n: number) => string | undefined,
) {
  const valueOf = value ?? ((number: number) => `value ${number}`);
  const writes = Array.from({ length: count }, (_, i) => put(family, numberedKey(first + i), valueOf(first + i)));
  return commit(engine, { writes });
}

export function textOf(entry: Entry | undefined): string | undefined {
  return entry?.buffer.toString('latin1', entry.start, entry.end);
}

export async function drain(cursor: Cursor): Promise<[string, string][]> {
  const entries: [string, string][] = [];
  for (;;) {
    try {
      while (cursor.next()) entries.push([cursor.key, textOf(cursor)!]);
      return entries;
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      await error.ready;
    }
  }
}

export function scan(reader: Reader, family: FamilyId): Promise<[string, string][]> {
  return drain(reader.cursor(family, ALL_KEYS, 'forward'));
}

export async function contentsOf(engine: Engine, family: FamilyId): Promise<[string, string][]> {
  const snapshot = engine.snapshot();
  return scan(snapshot, family).finally(() => snapshot.release());
}

export async function valueOf(engine: Engine, family: FamilyId, key: string): Promise<string | undefined> {
  const snapshot = engine.snapshot();
  return untilDone(() => textOf(snapshot.get(family, key))).finally(() => snapshot.release());
}
