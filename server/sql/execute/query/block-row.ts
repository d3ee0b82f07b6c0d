/**
 * All operators of one SELECT pass rows of one layout. Each column, aggregate and window function that the SELECT
 * mentions has a slot, which some operator fills, so an expression compiles once whatever order tables are joined in.
 * Slot 0 holds the current row of the enclosing SELECT, through which a correlated subquery reads its columns.
 */
import type { Frame } from '../../context.js';
import type { Row, Value } from '../../values/value.js';

/** Large enough to hide the cost of a generator's step, small enough to stay in the young generation. */
export const BATCH_ROWS = 256;

/** A row is kept only if this gives true. May throw `Pending`. */
export type Test = (row: Row, frame: Frame) => boolean | null;

export function emptyRow(width: number): Row {
  const row: Row = [];
  while (row.length < width) row.push(null);
  return row;
}

/** What encloses a whole statement. */
export const NO_OUTER_ROW: Row = [];

export function setOuterRow(row: Row, outer: Row): void {
  row[0] = outer as unknown as Value;
}

/** The row of the SELECT `depth` levels out. */
export function outerRow(row: Row, depth: number): Row {
  let outer = row;
  for (let level = 0; level < depth; level++) outer = outer[0] as unknown as Row;
  return outer;
}
