/**
 * Every join extends each left row with the slots of one more table. A scan is the same thing, with a single blank row
 * on the left. The methods differ only in how a left row finds its matches: by index, by hash, or by running a plan.
 */
import type { Frame } from '../../context.js';
import type { RowCursor } from '../../storage/types.js';
import { type Rows, waitOf } from '../../task.js';
import type { Row } from '../../values/value.js';
import type { Test } from './block-row.js';
import { Pace, rowsLike } from './pace.js';

export interface JoinStep {
  /** May throw `Pending`. */
  open(left: Row, frame: Frame): RowCursor;
  readonly test: Test | undefined;
  /** The part of `test` that neither waits nor has effects, which a cursor may try on a row that it has not locked. */
  readonly preview?: Test;
  /** A left row with no match is kept, and the right slots stay NULL. */
  readonly outer: boolean;
}

/** Where a join has got to, kept so that it can go on after `Pending`. */
class Progress {
  private position = 0;
  private cursor: RowCursor | undefined;
  private candidate: Row | undefined;
  private read = false;
  private matched = false;

  constructor(
    private readonly left: readonly Row[],
    private readonly step: JoinStep,
  ) {}

  get done(): boolean {
    return this.position === this.left.length;
  }

  fill(output: Row[], batchRows: number, strideRows: number, frame: Frame): void {
    const { step } = this;
    for (let stride = strideRows; stride > 0 && output.length < batchRows && !this.done; stride--) {
      const left = this.left[this.position];
      const cursor = (this.cursor ??= step.open(left, frame));
      const row = (this.candidate ??= left.slice());
      if (!this.read && !cursor.next(row, step.preview)) {
        if (step.outer && !this.matched) output.push(left);
        this.position++;
        this.cursor = this.candidate = undefined;
        this.matched = false;
        continue;
      }
      this.read = true;
      if (!step.test || step.test(row, frame)) {
        output.push(row);
        this.candidate = undefined;
        this.matched = true;
      } else {
        cursor.reject();
      }
      this.read = false;
    }
  }
}

/** Reads at most `mostRows` matches ahead of its consumer, which bounds what a locking read locks in vain. */
export function* extendRows(
  left: readonly Row[],
  step: JoinStep,
  frame: Frame,
  mostRows: number,
  pace = new Pace(),
): Rows {
  const progress = new Progress(left, step);
  let output: Row[] = [];
  let batchRows = mostRows;
  while (!progress.done) {
    try {
      progress.fill(output, batchRows, pace.rows, frame);
    } catch (error) {
      yield waitOf(error);
      continue;
    }
    if (output.length > 0) {
      if (!progress.done) batchRows = Math.min(mostRows, rowsLike(output[0]));
      yield output;
      output = [];
    }
    const pause = !progress.done && pace.pause(frame);
    if (pause) yield pause;
  }
}

export function* lookupJoin(left: Rows, step: JoinStep, frame: Frame, batchRows: number): Rows {
  const pace = new Pace();
  for (const batch of left) {
    if (batch instanceof Promise) yield batch;
    else yield* extendRows(batch, step, frame, batchRows, pace);
  }
}

/** Runs a whole plan for each left row: a lateral table, or the inner side of an outer join of several tables. */
export function* nestedLoopJoin(left: Rows, right: (row: Row) => Rows, outer: boolean, frame: Frame): Rows {
  for (const batch of left) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    for (const row of batch) {
      let matched = false;
      for (const matches of right(row)) {
        matched ||= !(matches instanceof Promise) && matches.length > 0;
        yield matches;
      }
      if (outer && !matched) yield [row];
      const pause = frame.pause();
      if (pause) yield pause;
    }
  }
}
