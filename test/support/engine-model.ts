/** What an engine should hold, in plain maps, and the means to change it and a real engine alike. */
import { type Batch, DEFAULT_FAMILY_OPTIONS, type Engine, type FamilyId, type Write } from '../../engine/index.js';
import { scan } from './engine.js';

/** A batch whose ingests are still lists of writes. */
export interface Plan extends Omit<Batch, 'ingests'> {
  readonly ingests: readonly { readonly family: FamilyId; readonly writes: readonly Write[] }[];
}

interface ModelFamily {
  readonly name: string;
  readonly entries: ReadonlyMap<string, Write>;
}

export type Contents = Record<string, [string, string][]>;

/** Immutable, so that any state can be kept as the model of a snapshot. */
export class Model {
  constructor(readonly families: ReadonlyMap<FamilyId, ModelFamily> = new Map()) {}

  after(plan: Plan): Model {
    const families = new Map(this.families);
    for (const change of plan.familyChanges) {
      const { id } = change;
      if (change.kind === 'create') families.set(id, { name: change.name, entries: new Map() });
      if (change.kind === 'clone') families.set(id, { ...families.get(change.source)!, name: change.name });
      if (change.kind === 'rename') families.set(id, { ...families.get(id)!, name: change.name });
      if (change.kind === 'drop') families.delete(id);
    }
    for (const write of [...plan.ingests.flatMap(({ writes }) => writes), ...plan.writes]) {
      const family = families.get(write.family);
      if (family) families.set(write.family, { ...family, entries: new Map(family.entries).set(write.key, write) });
    }
    return new Model(families);
  }

  live(family: FamilyId, nowMs: number): [string, string][] {
    return [...this.families.get(family)!.entries.values()]
      .filter(({ value, expiresAtMs }) => value !== undefined && (expiresAtMs === 0 || expiresAtMs > nowMs))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ key, value }) => [key, value!.toString('latin1')]);
  }

  contents(nowMs: number): Contents {
    return Object.fromEntries([...this.families].map(([id, { name }]) => [`${id} ${name}`, this.live(id, nowMs)]));
  }
}

export async function engineContents(engine: Engine): Promise<Contents> {
  const snapshot = engine.snapshot();
  const contents: Contents = {};
  for (const { id, name } of engine.families()) contents[`${id} ${name}`] = await scan(snapshot, id);
  snapshot.release();
  return contents;
}

/** Writes a plan's ingests as runs, and calls `use` with the batch while they exist. */
export async function withBatch<T>(engine: Engine, plan: Plan, use: (batch: Batch) => Promise<T>): Promise<T> {
  const runs = [];
  try {
    for (const { writes } of plan.ingests) {
      const writer = engine.tree.runs.create({ ...DEFAULT_FAMILY_OPTIONS, largeValueBytes: 100 });
      const newest = new Map(writes.map((write) => [write.key, write]));
      try {
        for (const key of [...newest.keys()].sort())
          writer.add(key, newest.get(key)!.value, newest.get(key)!.expiresAtMs);
      } catch (error) {
        writer.abandon();
        throw error;
      }
      runs.push(await writer.finish());
    }
    const ingests = runs.map((run, i) => ({ family: plan.ingests[i].family, tables: run.tables }));
    return await use({ ...plan, ingests });
  } finally {
    for (const run of runs) run.release();
  }
}
