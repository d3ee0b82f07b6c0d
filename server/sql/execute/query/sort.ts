/**
 * A stable external merge sort. Rows are sorted in short runs, so that no step outlasts a time slice; when the runs
 * exceed the statement's memory they are merged into one on disk; at the end all runs are merged.
 */
import type { Frame } from '../../context.js';
import type { Rows } from '../../task.js';
import { comparator, rowBytes } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import type { Row } from '../../values/value.js';
import { BATCH_ROWS } from './block-row.js';
import { drain, listRows } from './row-operators.js';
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

type Compare = (a: Row, b: Row) => number;

/** Only the first `wanted` rows are sure to be given. */
export function sortRows(input: Rows, order: RowOrder, frame: Frame, wanted = Infinity): Rows {
  const compare: Compare = (a, b) => order(a, b, frame);
  return wanted <= BATCH_ROWS * 4 ? firstRows(input, compare, wanted, frame) : allRows(input, compare, frame);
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

function* allRows(input: Rows, compare: Compare, frame: Frame): Rows {
  const file = new SpillFile(frame);
  const onDisk: Run[] = [];
  let inMemory: Row[][] = [];
  let unsorted: Row[] = [];
  let heldBytes = 0;
  const takeRuns = () => {
    const runs = [...inMemory, unsorted.sort(compare)];
    [inMemory, unsorted, heldBytes] = [[], [], 0];
    return runs.map((run) => [run].values());
  };

  try {
    for (const batch of input) {
      if (batch instanceof Promise) {
        yield batch;
        continue;
      }
      for (const row of batch) heldBytes += rowBytes(row);
      if (unsorted.push(...batch) >= RUN_ROWS) inMemory.push(unsorted.splice(0).sort(compare));
      if (heldBytes > frame.memoryLimitBytes) {
        const run = new Run(file);
        yield* drain(merge(takeRuns(), compare, frame), (row) => run.add(row));
        run.flush();
        onDisk.push(run);
      }
    }
    if (onDisk.length + inMemory.length === 0) yield* listRows(unsorted.sort(compare), frame);
    else yield* merge([...onDisk.map((run) => run.batches()), ...takeRuns()], compare, frame);
  } finally {
    file.close();
  }
}

/** The next unmerged row of a run. */
class Head {
  row: Row = [];
  private batch: Row[] = [];
  private position = 0;

  constructor(
    private readonly batches: Iterator<Row[], unknown>,
    readonly age: number,
  ) {}

  advance(): boolean {
    while (this.position === this.batch.length) {
      const step = this.batches.next();
      if (step.done) return false;
      this.batch = step.value;
      this.position = 0;
    }
    this.row = this.batch[this.position++];
    return true;
  }
}

function* merge(runs: readonly Iterator<Row[], unknown>[], compare: Compare, frame: Frame): Rows {
  const order = (a: Head, b: Head) => compare(a.row, b.row) || a.age - b.age;
  // A sorted array is a heap.
  const heap = runs
    .map((run, age) => new Head(run, age))
    .filter((head) => head.advance())
    .sort(order);

  while (heap.length > 0) {
    const batch: Row[] = [];
    while (heap.length > 0 && batch.length < BATCH_ROWS) {
      batch.push(heap[0].row);
      if (!heap[0].advance()) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
      }
      sinkRoot(heap, order);
    }
    yield batch;
    const pause = frame.pause();
    if (pause) yield pause;
  }
}

function sinkRoot(heap: Head[], order: (a: Head, b: Head) => number): void {
  for (let parent = 0, child = 1; child < heap.length; parent = child, child = 2 * child + 1) {
    if (child + 1 < heap.length && order(heap[child + 1], heap[child]) < 0) child++;
    if (order(heap[parent], heap[child]) < 0) return;
    const sinking = heap[parent];
    heap[parent] = heap[child];
    heap[child] = sinking;
  }
}
