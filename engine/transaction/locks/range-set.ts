import type { Key, KeyRange } from '../../keys.js';

/** Keys hold only bytes, so this character sorts after all of them. */
const END = '\u0100';

/** A union of key ranges, kept sorted and disjoint. Past `maxRanges` it widens to one range that covers them all. */
export class RangeSet {
  private starts: Key[] = [];
  private ends: Key[] = [];

  constructor(private readonly maxRanges: number) {}

  has(key: Key): boolean {
    const index = this.firstEndingFrom(key);
    return index < this.starts.length && this.starts[index] <= key && key < this.ends[index];
  }

  add({ from, to = END }: KeyRange): void {
    if (from >= to) return;
    const { starts, ends } = this;
    const first = this.firstEndingFrom(from);
    let after = first;
    while (after < starts.length && starts[after] <= to) after++;

    const start = after > first && starts[first] < from ? starts[first] : from;
    const end = after > first && ends[after - 1] > to ? ends[after - 1] : to;
    if (after === first + 1) {
      starts[first] = start;
      ends[first] = end;
      return;
    }
    starts.splice(first, after - first, start);
    ends.splice(first, after - first, end);
    if (starts.length > this.maxRanges) {
      this.starts = [starts[0]];
      this.ends = [ends[ends.length - 1]];
    }
  }

  /** The first range that reaches `key`, or stops just short of it. */
  private firstEndingFrom(key: Key): number {
    let low = 0;
    let high = this.ends.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ends[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
