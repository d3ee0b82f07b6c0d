/** Reads the parts of an index that a row's conditions leave possible. The conditions are still tested on each row. */
import type { Direction, Key, KeyRange } from '../../../../engine/index.js';
import type { Frame } from '../../context.js';
import type { Index, RowCursor, RowReader, RowTest } from '../../storage/types.js';
import type { Row, Value } from '../../values/value.js';
import { type Interval, type Intervals, pointOf } from './intervals.js';

/** Later key parts are not used once they would multiply the ranges beyond this. */
const MAX_COMBINATIONS = 10_000;

/** The values that one key part may have, given the row so far. May throw `Pending`. */
export type Restrict = (row: Row, frame: Frame) => Intervals;

/** May throw `Pending`. */
export type ListKeys = (row: Row, frame: Frame) => readonly Key[];

export interface IndexScan {
  readonly index: Index;
  /** For the leading key parts. */
  readonly restrictions: readonly Restrict[];
  readonly direction: Direction;
}

/** Entries with these leading values, and the next part in `rest`. */
interface Slice {
  readonly equal: readonly Value[];
  readonly rest?: Interval;
}

/** In the index's order. */
export function slicesOf({ index, restrictions }: IndexScan, row: Row, frame: Frame): Slice[] {
  let slices: Slice[] = [{ equal: [] }];
  for (let part = 0; part < restrictions.length; part++) {
    const ascending = restrictions[part](row, frame);
    if (slices.length > 1 && ascending.length > 1 && slices.length * ascending.length > MAX_COMBINATIONS) break;
    const intervals = index.parts[part].descending ? ascending.toReversed() : ascending;
    const narrower: Slice[] = [];
    for (const slice of slices) {
      if (slice.rest) narrower.push(slice);
      else for (const interval of intervals) narrower.push(narrow(slice, interval));
    }
    slices = narrower;
  }
  return slices;
}

function narrow({ equal }: Slice, interval: Interval): Slice {
  const value = pointOf(interval);
  return value === undefined ? { equal, rest: interval } : { equal: [...equal, value] };
}

export function rangeOf(index: Index, { equal, rest }: Slice, frame: Frame): KeyRange {
  return index.range(frame, equal, rest?.low, rest?.high);
}

export function openIndexScan(scan: IndexScan, reader: RowReader, row: Row, frame: Frame): RowCursor {
  const slices = slicesOf(scan, row, frame);
  const { index, direction } = scan;
  if (index.parts.some((part) => part.truncated)) {
    const ranges = disjoint(slices.map((slice) => rangeOf(index, slice, frame)));
    return new SliceCursor(ranges, scan, reader, frame);
  }
  if (slices.length === 1 && !namesOneRow(index, slices[0])) {
    return reader.scan(frame, rangeOf(index, slices[0], frame), direction);
  }
  return new SliceCursor(slices, scan, reader, frame);
}

/** Reads the rows that have these primary keys, in that order. */
export function openKeyList(keys: readonly Key[], reader: RowReader, frame: Frame): RowCursor {
  let position = 0;
  return {
    next(row) {
      while (position < keys.length) {
        const found = reader.findKey(frame, keys[position], row);
        position++;
        if (found) return true;
      }
      return false;
    },
    reject() {},
  };
}

function namesOneRow({ definition }: Index, { equal }: Slice): boolean {
  const unique = definition.kind === 'primary' || definition.kind === 'unique';
  return unique && equal.length > 0 && equal.length === definition.parts.length && !equal.includes(null);
}

/** Different values can share the start that a truncated key part keeps, and no entry may be read twice. */
function disjoint(ranges: KeyRange[]): KeyRange[] {
  const merged: KeyRange[] = [];
  for (const range of ranges.sort((a, b) => (a.from < b.from ? -1 : Number(a.from > b.from)))) {
    const last = merged.at(-1);
    if (!last || (last.to !== undefined && last.to <= range.from)) merged.push(range);
    else if (last.to !== undefined && (range.to === undefined || range.to > last.to)) {
      merged[merged.length - 1] = { from: last.from, to: range.to };
    }
  }
  return merged;
}

class SliceCursor implements RowCursor {
  private position = 0;
  private cursor: RowCursor | undefined;

  constructor(
    private readonly slices: (Slice | KeyRange)[],
    private readonly scan: IndexScan,
    private readonly reader: RowReader,
    private readonly frame: Frame,
  ) {
    if (scan.direction === 'backward') slices.reverse();
  }

  next(row: Row, isWanted?: RowTest): boolean {
    const { reader, frame, scan } = this;
    for (;;) {
      if (this.cursor?.next(row, isWanted)) return true;
      this.cursor = undefined;
      if (this.position === this.slices.length) return false;

      const slice = this.slices[this.position];
      const single = 'equal' in slice && namesOneRow(scan.index, slice);
      const found = single && reader.find(frame, slice.equal, row);
      if (!single) {
        this.cursor = reader.scan(frame, 'equal' in slice ? rangeOf(scan.index, slice, frame) : slice, scan.direction);
      }
      this.position++;
      if (found) return true;
    }
  }

  reject(): void {
    this.cursor?.reject();
  }
}
