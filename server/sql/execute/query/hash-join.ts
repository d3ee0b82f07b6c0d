/**
 * A join by hash table; with no keys it is a cross join with the right side in memory.
 *
 * A right side that does not depend on an enclosing row is built once for the statement. That is what decorrelates a
 * subquery with no index to use: each run of it is one probe. A right side too large for memory is split among files
 * by key, as the left then is, and each pair of files is joined a memory's worth at a time.
 */
import type { Frame } from '../../context.js';
import type { RowCursor } from '../../storage/types.js';
import type { Rows, Task } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { BATCH_ROWS, type Test } from './block-row.js';
import { type HashKey, keyBytes, type KeyOf } from './hash-key.js';
import { extendRows, type JoinStep, lookupJoin } from './join.js';
import { Pace } from './pace.js';
import { drain, mapBatches } from './row-operators.js';
import { Partitions, type Run } from './spill.js';

export interface HashJoin {
  /** Gives the right rows, on top of a copy of `seed`. */
  right(frame: Frame, seed: Row): Rows;
  /** The slots that `right` fills. */
  readonly slots: readonly number[];
  readonly leftKey: KeyOf;
  readonly rightKey: KeyOf;
  readonly test: Test | undefined;
  readonly outer: boolean;
  readonly buildsOnce: boolean;
}

/** The right side's slots, followed by its key. */
type Entry = Row;

class HashTable {
  readonly entries = new Map<HashKey, Entry[]>();
  bytes = 0;

  add(entry: Entry): void {
    const key = keyOfEntry(entry);
    const others = this.entries.get(key);
    if (others) others.push(entry);
    else this.entries.set(key, [entry]);
    this.bytes += rowBytes(entry) + (others ? 8 : keyBytes(key));
  }

  step({ leftKey, slots, test }: HashJoin, outer: boolean): JoinStep {
    return { test, outer, open: (left, frame) => new Matches(this.entries.get(leftKey(left, frame)), slots) };
  }
}

function keyOfEntry(entry: Entry): HashKey {
  return entry[entry.length - 1] as HashKey;
}

class Matches implements RowCursor {
  private position = 0;

  constructor(
    private readonly entries: readonly Entry[] | undefined,
    private readonly slots: readonly number[],
  ) {}

  next(row: Row): boolean {
    if (!this.entries || this.position === this.entries.length) return false;
    const entry = this.entries[this.position++];
    for (let i = 0; i < this.slots.length; i++) row[this.slots[i]] = entry[i];
    return true;
  }

  reject(): void {}
}

type Built = HashTable | Partitions;

export function* hashJoin(left: Rows, join: HashJoin, seed: Row, frame: Frame, batchRows: number): Rows {
  let built = frame.state.get(join) as Built | undefined;
  let spilledLeft: Partitions | undefined;
  const pace = new Pace();
  try {
    for (const batch of left) {
      if (batch instanceof Promise) {
        yield batch;
        continue;
      }
      built ??= yield* build(join, seed, frame);
      if (built instanceof HashTable) yield* extendRows(batch, built.step(join, join.outer), frame, batchRows, pace);
      else for (const row of batch) (spilledLeft ??= new Partitions(frame, 0)).add(join.leftKey(row, frame), row);
    }
    if (built instanceof Partitions && spilledLeft) {
      for (const [part, run] of spilledLeft.runs.entries()) {
        if (!run.empty) yield* joinRuns(run, built.runs[part], join, frame);
      }
    }
  } finally {
    spilledLeft?.close();
    if (built instanceof Partitions && !join.buildsOnce) built.close();
  }
}

function* build(join: HashJoin, seed: Row, frame: Frame): Task<Built> {
  const table = new HashTable();
  let spilled: Partitions | undefined;
  yield* drain(join.right(frame, seed), (row) => {
    const key = join.rightKey(row, frame);
    if (key === null) return;
    const entry = join.slots.map((slot) => row[slot]);
    entry.push(key);
    if (spilled) return spilled.add(key, entry);
    table.add(entry);
    if (table.bytes > frame.memoryLimitBytes) spilled = spill(table, frame);
  });
  const built = spilled ?? table;
  if (join.buildsOnce) frame.state.set(join, built);
  return built;
}

function spill(table: HashTable, frame: Frame): Partitions {
  const partitions = new Partitions(frame, 0);
  frame.defer(() => partitions.close());
  for (const [key, entries] of table.entries) for (const entry of entries) partitions.add(key, entry);
  table.entries.clear();
  return partitions;
}

function* joinRuns(left: Run, right: Run, join: HashJoin, frame: Frame): Rows {
  // Whether a left row matches is known only after the last table, so each carries its number through the join.
  const matched: boolean[] = [];
  for (const table of tablesOf(right, frame)) {
    let number = 0;
    const numbered = mapBatches(left.rows(), (batch) => batch.map((row) => [...row, number++]));
    yield* mapBatches(lookupJoin(numbered, table.step(join, false), frame, BATCH_ROWS), (batch) => {
      for (const row of batch) matched[row.pop() as number] = true;
      return batch;
    });
  }
  let number = 0;
  if (join.outer) yield* mapBatches(left.rows(), (batch) => batch.filter(() => !matched[number++]));
}

function* tablesOf(run: Run, frame: Frame): Generator<HashTable, void, void> {
  let table = new HashTable();
  for (const batch of run.batches()) {
    for (const entry of batch) table.add(entry);
    if (table.bytes <= frame.memoryLimitBytes) continue;
    yield table;
    table = new HashTable();
  }
  if (table.entries.size > 0) yield table;
}
