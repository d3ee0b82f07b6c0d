/**
 * A stable external merge sort. Rows are sorted in short runs, so that no step outlasts a time slice; when the runs
 * exceed the statement's memory they are merged into one on disk; at the end all runs are merged.
 */
import type { Frame } from '../../context.js';
import type { Rows, Task } from '../../task.js';
import { abbreviator, comparator, rowBytes } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import type { Row } from '../../values/value.js';
import { type Abbreviate, abbreviatedSort, type Compare } from './abbreviated-sort.js';
import { BATCH_ROWS } from './block-row.js';
import { merge } from './merge.js';
import { drain, listRows, mapBatches } from './row-operators.js';
import { Run, SpillFile } from './spill.js';

const RUN_ROWS = 4096;

/** The operand is evaluated at every comparison, so it should only read a slot. */
export interface SortKey {
  readonly operand: Operand;
  readonly descending: boolean;
}

export type RowOrder = (a: Row, b: Row, frame: Frame) => number;

/** NULL sorts before every value. */
export function rowOrder(keys: readonly SortKey[]): RowOrder {
  const orders = keys.map(({ operand: { type, evaluate }, descending }): RowOrder => {
    const compare = comparator(type);
    const sign = descending ? -1 : 1;
    return (a, b, frame) => {
      const left = evaluate(a, frame);
      const right = evaluate(b, frame);
      if (left === null) return right === null ? 0 : -sign;
      return right === null ? sign : sign * compare(left, right);
    };
  });
  if (orders.length === 1) return orders[0];

  return (a, b, frame) => {
    for (const order of orders) {
      const result = order(a, b, frame);
      if (result !== 0) return result;
    }
    return 0;
  };
}

/** An order, with a number for each row that spares most of its comparisons. */
export interface Sorting {
  readonly order: RowOrder;
  readonly abbreviate: ((row: Row, frame: Frame) => number) | undefined;
}

export function sorting(keys: readonly SortKey[]): Sorting {
  const [{ operand, descending }] = keys;
  const { evaluate, type } = operand;
  const abbreviateValue = abbreviator(type);
  const sign = descending ? -1 : 1;
  return {
    order: rowOrder(keys),
    abbreviate:
      abbreviateValue &&
      ((row, frame) => {
        const value = evaluate(row, frame);
        return sign * (value === null ? -Infinity : abbreviateValue(value));
      }),
  };
}

/** Only the first `wanted` rows are sure to be given. */
export function sortRows(input: Rows, { order, abbreviate }: Sorting, frame: Frame, wanted = Infinity): Rows {
  const compare: Compare = (a, b) => order(a, b, frame);
  if (wanted <= BATCH_ROWS * 4) return firstRows(input, compare, wanted, frame);
  return allRows(input, compare, abbreviate && ((row) => abbreviate(row, frame)), frame);
}

/** Keeps the first of each stretch of sorted rows that are equal. */
export function withoutRepeats(sorted: Rows, order: RowOrder, frame: Frame): Rows {
  let last: Row | undefined;
  return mapBatches(sorted, (batch) => {
    const kept = batch.filter((row, at) => {
      const before = at > 0 ? batch[at - 1] : last;
      return !before || order(before, row, frame) !== 0;
    });
    last = batch.at(-1) ?? last;
    return kept;
  });
}

function* firstRows(input: Rows, compare: Compare, wanted: number, frame: Frame): Rows {
  const best: Row[] = [];
  let worst: Row | undefined;
  yield* drain(input, (row) => {
    if (worst && compare(row, worst) >= 0) return;
    if (best.push(row) < 2 * wanted + 32) return;
    best.sort(compare).length = wanted;
    worst = best.at(-1);
  });
  yield* listRows(best.sort(compare), frame);
}

function* allRows(input: Rows, compare: Compare, abbreviate: Abbreviate | undefined, frame: Frame): Rows {
  const runs = new SortedRuns(compare, abbreviate, frame);
  try {
    for (const batch of input) {
      if (batch instanceof Promise) yield batch;
      else if (runs.add(batch) > frame.memoryLimitBytes) yield* runs.spill();
    }
    yield* runs.merged();
  } finally {
    runs.close();
  }
}

class SortedRuns {
  private file: SpillFile | undefined = undefined;
  private readonly onDisk: Run[] = [];
  private inMemory: Row[][] = [];
  private unsorted: Row[] = [];
  private heldBytes = 0;

  constructor(
    private readonly compare: Compare,
    private readonly abbreviate: Abbreviate | undefined,
    private readonly frame: Frame,
  ) {}

  /** Returns how many bytes are now in memory. */
  add(batch: Row[]): number {
    for (const row of batch) this.heldBytes += rowBytes(row);
    if (this.unsorted.length === 0) this.unsorted = batch;
    else for (const row of batch) this.unsorted.push(row);
    if (this.unsorted.length >= RUN_ROWS) this.inMemory.push(this.sortRest());
    return this.heldBytes;
  }

  *spill(): Task<void> {
    const run = new Run((this.file ??= new SpillFile(this.frame)));
    yield* drain(merge(this.takeFromMemory(), this.compare, this.frame), (row) => run.add(row));
    run.flush();
    this.onDisk.push(run);
  }

  merged(): Rows {
    const { onDisk, inMemory, compare, frame } = this;
    if (onDisk.length + inMemory.length === 0) return listRows(this.sortRest(), frame);
    return merge([...onDisk.map((run) => run.batches()), ...this.takeFromMemory()], compare, frame);
  }

  close(): void {
    this.file?.close();
  }

  private sortRest(): Row[] {
    const rows = this.unsorted;
    this.unsorted = [];
    return abbreviatedSort(rows, this.compare, this.abbreviate);
  }

  private takeFromMemory(): Iterator<Row[], unknown>[] {
    const runs = [...this.inMemory, this.sortRest()];
    this.inMemory = [];
    this.heldBytes = 0;
    return runs.map((run) => [run].values());
  }
}
