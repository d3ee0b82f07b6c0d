/** Sets of one column's values, as sorted intervals that do not overlap. NULL is the least value. */
import type { Bound } from '../../storage/types.js';
import type { Value } from '../../values/value.js';

/** An absent bound leaves that side open. */
export interface Interval {
  readonly low?: Bound;
  readonly high?: Bound;
}

export type Intervals = readonly Interval[];

export const EVERYTHING: Intervals = [{}];
export const NOTHING: Intervals = [];
export const ABOVE_NULL: Bound = { value: null, inclusive: false };

export function point(value: Value): Interval {
  const bound = { value, inclusive: true };
  return { low: bound, high: bound };
}

/** The value of an interval that `point` made. */
export function pointOf({ low, high }: Interval): Value | undefined {
  return low === high ? low?.value : undefined;
}

export class IntervalAlgebra {
  constructor(private readonly compareValues: (a: NonNullable<Value>, b: NonNullable<Value>) => number) {}

  union(intervals: Interval[]): Intervals {
    const merged: Interval[] = [];
    for (const next of intervals.sort((a, b) => this.compareLows(a.low, b.low))) {
      const last = merged.at(-1);
      if (!last || this.isEmpty(next.low, last.high)) merged.push(next);
      else if (this.compareHighs(next.high, last.high) > 0) merged[merged.length - 1] = { ...last, high: next.high };
    }
    return merged;
  }

  /** By halves, since each `<>` of a long AND leaves one more interval. */
  intersectionOfAll(sets: readonly Intervals[], from = 0, to = sets.length): Intervals {
    if (to - from === 1) return sets[from];
    const middle = (from + to) >> 1;
    return this.intersection(this.intersectionOfAll(sets, from, middle), this.intersectionOfAll(sets, middle, to));
  }

  private intersection(left: Intervals, right: Intervals): Intervals {
    const common: Interval[] = [];
    for (let i = 0, j = 0; i < left.length && j < right.length;) {
      const a = left[i];
      const b = right[j];
      const low = this.compareLows(a.low, b.low) >= 0 ? a.low : b.low;
      const high = this.compareHighs(a.high, b.high) <= 0 ? left[i++].high : right[j++].high;
      if (this.isEmpty(low, high)) continue;
      common.push(low && high && this.compare(low.value, high.value) === 0 ? point(low.value) : { low, high });
    }
    return common;
  }

  private isEmpty(low: Bound | undefined, high: Bound | undefined): boolean {
    if (!low || !high) return false;
    const order = this.compare(low.value, high.value);
    return order > 0 || (order === 0 && !(low.inclusive && high.inclusive));
  }

  private compareLows(a: Bound | undefined, b: Bound | undefined): number {
    if (!a || !b) return Number(!b) - Number(!a);
    return this.compare(a.value, b.value) || Number(b.inclusive) - Number(a.inclusive);
  }

  private compareHighs(a: Bound | undefined, b: Bound | undefined): number {
    if (!a || !b) return Number(!a) - Number(!b);
    return this.compare(a.value, b.value) || Number(a.inclusive) - Number(b.inclusive);
  }

  private compare(a: Value, b: Value): number {
    return a === null || b === null ? Number(b === null) - Number(a === null) : this.compareValues(a, b);
  }
}
