/** Merges sorted runs of rows. Of equal rows, the one from the earlier run comes first. */
import type { Frame } from '../../context.js';
import type { Rows } from '../../task.js';
import type { Row } from '../../values/value.js';
import type { Compare } from './abbreviated-sort.js';
import { BATCH_ROWS } from './block-row.js';
import { Pace, rowsLike } from './pace.js';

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

export function* merge(runs: readonly Iterator<Row[], unknown>[], compare: Compare, frame: Frame): Rows {
  const order = (a: Head, b: Head) => compare(a.row, b.row) || a.age - b.age;
  // A sorted array is a heap.
  const heap = runs
    .map((run, age) => new Head(run, age))
    .filter((head) => head.advance())
    .sort(order);

  const pace = new Pace();
  while (heap.length > 0) {
    const batch: Row[] = [];
    const batchRows = Math.min(pace.rows, BATCH_ROWS, rowsLike(heap[0].row));
    while (heap.length > 0 && batch.length < batchRows) {
      batch.push(heap[0].row);
      if (!heap[0].advance()) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
      }
      sinkRoot(heap, order);
    }
    yield batch;
    const pause = pace.pause(frame);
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
