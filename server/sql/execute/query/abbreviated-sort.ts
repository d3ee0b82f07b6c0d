/**
 * Sorts a few thousand rows with hardly any comparisons. Each row is abbreviated to a number that never contradicts
 * the order, and is packed with its position into one double. The doubles are sorted natively, and only rows whose
 * abbreviations tie are compared.
 */
import type { Row } from '../../values/value.js';

export type Compare = (a: Row, b: Row) => number;
/** May be infinite. */
export type Abbreviate = (row: Row) => number;

const MIN_ROWS = 12;
const MAX_ROWS = 2 ** 13;
/** What is left of a double's 53 bits beside a position. */
const MAX_RANK = 2 ** 40 - 1;

const scratch = new Float64Array(MAX_ROWS);

/** Stable. It may reorder `rows` itself. */
export function abbreviatedSort(rows: Row[], compare: Compare, abbreviate: Abbreviate | undefined): Row[] {
  const packed = abbreviate && rows.length >= MIN_ROWS && rows.length <= MAX_ROWS && pack(rows, abbreviate);
  if (!packed) return rows.sort(compare);
  packed.sort();

  const sorted = rows.slice();
  let tiesFrom = 0;
  let tiedRank = -1;
  for (let at = 0; at < rows.length; at++) {
    const rank = Math.floor(packed[at] / MAX_ROWS);
    sorted[at] = rows[packed[at] - rank * MAX_ROWS];
    if (rank === tiedRank) continue;
    if (at - tiesFrom > 1) sortPart(sorted, tiesFrom, at, compare);
    tiesFrom = at;
    tiedRank = rank;
  }
  if (rows.length - tiesFrom > 1) sortPart(sorted, tiesFrom, rows.length, compare);
  return sorted;
}

/** Nothing if the abbreviations do not tell the rows apart. */
function pack(rows: readonly Row[], abbreviate: Abbreviate): Float64Array | undefined {
  let least = Infinity;
  let most = -Infinity;
  for (let at = 0; at < rows.length; at++) {
    const value = (scratch[at] = abbreviate(rows[at]));
    if (!Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const scale = MAX_RANK / (most - least);
  if (!(scale > 0 && Number.isFinite(scale))) return undefined;
  for (let at = 0; at < rows.length; at++) {
    const rank = Math.floor((scratch[at] - least) * scale);
    scratch[at] = (rank < 0 ? 0 : rank > MAX_RANK ? MAX_RANK : rank) * MAX_ROWS + at;
  }
  return scratch.subarray(0, rows.length);
}

function sortPart(rows: Row[], start: number, end: number, compare: Compare): void {
  const part = rows.slice(start, end).sort(compare);
  for (let at = start; at < end; at++) rows[at] = part[at - start];
}
