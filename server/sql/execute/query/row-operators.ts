/** Operators that look at one row at a time. */
import type { Frame } from '../../context.js';
import { type Rows, type Task, waitOf } from '../../task.js';
import type { Evaluate } from '../../values/operand.js';
import type { Row } from '../../values/value.js';
import { BATCH_ROWS, emptyRow, type Test } from './block-row.js';
import { Pace, rowsLike } from './pace.js';

/** Gives out rows that are already in memory. */
export function* listRows(rows: readonly Row[], frame: Frame): Rows {
  const pace = new Pace();
  for (let start = 0; start < rows.length;) {
    const pause = start > 0 && pace.pause(frame);
    if (pause) yield pause;
    yield rows.slice(start, (start += Math.min(pace.rows, BATCH_ROWS)));
  }
}

/** Passes each batch through `change`, which must not wait. */
export function* mapBatches(input: Rows, change: (batch: Row[]) => Row[]): Rows {
  for (const batch of input) yield batch instanceof Promise ? batch : change(batch);
}

/** Hands every row to `take`, which must not wait. */
export function* drain(input: Rows, take: (row: Row) => void): Task<void> {
  for (const batch of input) {
    if (batch instanceof Promise) yield batch;
    else for (const row of batch) take(row);
  }
}

export function* filterRows(input: Rows, test: Test, frame: Frame): Rows {
  for (const batch of input) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    const kept: Row[] = [];
    for (let next = 0; next < batch.length;) {
      try {
        for (; next < batch.length; next++) if (test(batch[next], frame)) kept.push(batch[next]);
      } catch (error) {
        yield waitOf(error);
      }
    }
    if (kept.length > 0) yield kept;
  }
}

/** Replaces each row with the values of `columns`. After a wait it goes on from the column that waited. */
export function* projectRows(input: Rows, columns: readonly Evaluate[], frame: Frame): Rows {
  for (const batch of input) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    let values: Row = [];
    let output: Row[] = [];
    let outputRows = batch.length;
    for (let next = 0; next < batch.length;) {
      try {
        for (; next < batch.length && output.length < outputRows; next++) {
          while (values.length < columns.length) values.push(columns[values.length](batch[next], frame));
          if (output.push(values) === 1 && batch.length > 1) outputRows = rowsLike(values);
          values = [];
        }
      } catch (error) {
        yield waitOf(error);
        continue;
      }
      yield output;
      output = [];
      const pause = next < batch.length && frame.pause();
      if (pause) yield pause;
    }
  }
}

/** `projectRows`, for columns that are only slots. */
export function slotPicker(slots: readonly number[]): (batch: Row[]) => Row[] {
  const blank = emptyRow(slots.length);
  const [first] = slots;
  return (batch) => {
    for (let next = 0; next < batch.length; next++) {
      const row = batch[next];
      const values = slots.length === 1 ? [row[first]] : blank.slice();
      if (slots.length > 1) for (let at = 0; at < slots.length; at++) values[at] = row[slots[at]];
      batch[next] = values;
    }
    return batch;
  };
}

export function* limitRows(input: Rows, offset: number, count: number): Rows {
  const end = offset + count;
  let seen = 0;
  if (count === 0) return;
  for (const batch of input) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    const first = seen;
    seen += batch.length;
    if (seen > offset) yield batch.slice(Math.max(0, offset - first), end - first);
    if (seen >= end) return;
  }
}

/** The key in a frame's state of what FOUND_ROWS() is to give, if that is not the number of rows sent. */
export const FOUND_ROWS = {};

/** Like `limitRows`, but reads on to the end, and notes how many rows there were. */
export function* limitCounting(input: Rows, offset: number, count: number, frame: Frame): Rows {
  let seen = 0;
  yield* mapBatches(input, (batch) => {
    const first = seen;
    seen += batch.length;
    return batch.slice(Math.max(0, offset - first), Math.max(0, offset + count - first));
  });
  frame.state.set(FOUND_ROWS, seen);
}
