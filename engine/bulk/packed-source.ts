import { readKey } from '../format/bytes.js';
import { VarintReader } from '../format/varint.js';
import type { Key } from '../keys.js';
import { RawEntry, type Source } from '../read/source.js';
import type { PackedEntries } from './packed-entries.js';
import { compareKeys, type PackedKeys, sortedOrder } from './radix-sort.js';

const numbers = new VarintReader();

/** Sorts packed entries, and gives them in order. Of those that have the same key, it gives the last packed. */
export class PackedSource implements Source {
  /** The first key so far that two entries had. */
  duplicate: Key | undefined = undefined;
  private readonly keys: PackedKeys;
  private readonly order: Int32Array;
  private readonly entry = new RawEntry();
  private position = 0;

  constructor(entries: PackedEntries) {
    this.keys = findKeys(entries);
    this.order = sortedOrder(this.keys);
    this.entry.buffer = this.keys.buffer;
  }

  next(): RawEntry | undefined {
    const { keys, order } = this;
    if (this.position === order.length) return undefined;
    let chosen = order[this.position++];
    while (this.position < order.length && compareKeys(keys, chosen, order[this.position]) === 0) {
      chosen = order[this.position++];
      this.duplicate ??= readKey(keys.buffer, keys.starts[chosen], keys.ends[chosen]);
    }
    return this.load(chosen);
  }

  private load(position: number): RawEntry {
    const { entry, keys } = this;
    entry.keyStart = keys.starts[position];
    entry.keyEnd = keys.ends[position];
    const valueHeader = numbers.at(keys.buffer, entry.keyEnd).read();
    entry.deleted = valueHeader === 0;
    entry.expiresAtMs = numbers.read();
    entry.start = numbers.offset;
    entry.end = entry.start + valueBytes(valueHeader);
    return entry;
  }
}

function findKeys({ pages, count }: PackedEntries): PackedKeys {
  const buffer = Buffer.concat(pages);
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  for (let position = 0, at = 0; position < count; position++) {
    const keyBytes = numbers.at(buffer, at).read();
    starts[position] = numbers.offset;
    ends[position] = numbers.offset + keyBytes;
    const valueHeader = numbers.at(buffer, ends[position]).read();
    numbers.read();
    at = numbers.offset + valueBytes(valueHeader);
  }
  return { buffer, starts, ends };
}

function valueBytes(header: number): number {
  return header === 0 ? 0 : header - 1;
}
