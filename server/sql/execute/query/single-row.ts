/** The scan of a whole unique key, specialised: it needs no ranges and no cursor. Whatever is unusual goes to the scan. */
import type { Frame } from '../../context.js';
import type { RowReader } from '../../storage/types.js';
import { type Rows, waitOf } from '../../task.js';
import type { Row, Value } from '../../values/value.js';
import type { Restrict } from './index-scan.js';
import { pointOf } from './intervals.js';
import { extendRows, type JoinStep } from './join.js';

export interface SingleRow {
  /** One for each part of the key. */
  readonly restrictions: readonly Restrict[];
  readonly reader: (frame: Frame) => RowReader;
  /** Its test neither waits nor has an effect. */
  readonly scan: JoinStep;
}

export function* singleRow(lookup: SingleRow, seed: Row, frame: Frame): Rows {
  for (;;) {
    let rows: Row[] | undefined;
    try {
      rows = find(lookup, seed, frame);
    } catch (error) {
      yield waitOf(error);
      continue;
    }
    if (!rows) yield* extendRows([seed], lookup.scan, frame, 1);
    else if (rows.length > 0) yield rows;
    return;
  }
}

function find({ restrictions, reader, scan: { test } }: SingleRow, seed: Row, frame: Frame): Row[] | undefined {
  const key: Value[] = [];
  for (const restrict of restrictions) {
    const intervals = restrict(seed, frame);
    const value = intervals.length === 1 ? pointOf(intervals[0]) : undefined;
    if (value === undefined) return undefined;
    key.push(value);
  }
  const row = seed.slice();
  return reader(frame).find(frame, key, row) && (!test || test(row, frame)) ? [row] : [];
}
