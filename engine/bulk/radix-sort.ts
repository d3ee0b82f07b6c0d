/** A stable sort of keys that lie in one buffer, byte by byte from the most significant. */
import { compareBytes } from '../format/bytes.js';

/** Up to this many keys are quicker to sort by comparing them. */
const FEW_KEYS = 16;
/** One for keys that have ended, and one for each value of a byte. */
const BUCKETS = 257;

export interface PackedKeys {
  readonly buffer: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** A stretch of the order, whose keys share their first `depth` bytes. */
interface Group {
  readonly from: number;
  readonly to: number;
  readonly depth: number;
}

/** The keys' positions, from the least key to the greatest. */
export function sortedOrder(keys: PackedKeys): Int32Array {
  return new RadixSort(keys).run();
}

/** Compares two keys from byte `depth` on. */
export function compareKeys({ buffer, starts, ends }: PackedKeys, a: number, b: number, depth = 0): number {
  return compareBytes(buffer, starts[a] + depth, ends[a], buffer, starts[b] + depth, ends[b]);
}

class RadixSort {
  private readonly order: Int32Array;
  private readonly spare: Int32Array;
  private readonly buckets: Uint16Array;
  private readonly offsets = new Int32Array(BUCKETS);
  private readonly unsorted: Group[] = [];

  constructor(private readonly keys: PackedKeys) {
    const count = keys.starts.length;
    this.order = new Int32Array(count);
    for (let at = 0; at < count; at++) this.order[at] = at;
    this.spare = new Int32Array(count);
    this.buckets = new Uint16Array(count);
  }

  run(): Int32Array {
    const { order, unsorted } = this;
    if (!this.isSorted()) unsorted.push({ from: 0, to: order.length, depth: 0 });
    for (let group = unsorted.pop(); group !== undefined; group = unsorted.pop()) {
      if (group.to - group.from <= FEW_KEYS) this.sortByInsertion(group);
      else this.split(group, this.sharedBytes(group));
    }
    return order;
  }

  private isSorted(): boolean {
    for (let at = 1; at < this.order.length; at++) if (compareKeys(this.keys, at - 1, at) > 0) return false;
    return true;
  }

  private sharedBytes({ from, to, depth }: Group): number {
    const { order } = this;
    const { buffer, starts, ends } = this.keys;
    const first = starts[order[from]];
    let shared = ends[order[from]] - first;
    for (let at = from + 1; at < to && shared > depth; at++) {
      const start = starts[order[at]];
      const limit = Math.min(shared, ends[order[at]] - start);
      for (shared = depth; shared < limit && buffer[start + shared] === buffer[first + shared];) shared++;
    }
    return shared;
  }

  /** Orders a group by its keys' bytes at `depth`. */
  private split({ from, to }: Group, depth: number): void {
    const { order, spare, buckets, offsets } = this;
    const { buffer, starts, ends } = this.keys;
    // Each of these reads is likely to miss the cache. In a loop of their own they overlap.
    for (let at = from; at < to; at++) {
      const byteAt = starts[order[at]] + depth;
      buckets[at] = byteAt < ends[order[at]] ? buffer[byteAt] + 1 : 0;
    }
    offsets.fill(0);
    for (let at = from; at < to; at++) offsets[buckets[at]]++;
    for (let bucket = 0, start = from; bucket < BUCKETS; bucket++) {
      const size = offsets[bucket];
      if (size > 1 && bucket > 0) this.unsorted.push({ from: start, to: start + size, depth: depth + 1 });
      offsets[bucket] = start;
      start += size;
    }
    for (let at = from; at < to; at++) spare[offsets[buckets[at]]++] = order[at];
    for (let at = from; at < to; at++) order[at] = spare[at];
  }

  private sortByInsertion({ from, to, depth }: Group): void {
    const { order, keys } = this;
    for (let next = from + 1; next < to; next++) {
      const moved = order[next];
      let at = next;
      for (; at > from && compareKeys(keys, order[at - 1], moved, depth) > 0; at--) order[at] = order[at - 1];
      order[at] = moved;
    }
  }
}
