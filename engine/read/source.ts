/** What memtables and SSTables offer to those who read them. Below this point keys are bytes, not strings. */
import { hashBytes, keyBytes, NO_BYTES, writeKey } from '../format/bytes.js';
import type { Key, KeyRange } from '../keys.js';
import { MAX_KEY_BYTES } from '../limits.js';
import type { Direction, StoredEntry } from '../reader.js';
import type { Table } from '../sstable/table.js';

/** One version of a key, where it lies. */
export class RawEntry implements StoredEntry {
  buffer = NO_BYTES;
  keyStart = 0;
  keyEnd = 0;
  start = 0;
  end = 0;
  sequence = 0;
  expiresAtMs = 0;
  deleted = false;
  /** Set if `start` to `end` is only a pointer to a large value, which this table can follow. */
  largeIn: Table | undefined = undefined;
}

/** Walks a range one way, and meets each key once. */
export interface Source {
  /** The next entry, valid until the next call; not to be called after the end. May throw `Pending`. */
  next(): RawEntry | undefined;
}

/** A range and a direction. */
export class Scan {
  readonly from: Buffer;
  readonly to: Buffer | undefined;
  readonly forward: boolean;

  constructor(
    readonly range: KeyRange,
    direction: Direction,
  ) {
    this.from = range.from === '' ? NO_BYTES : keyBytes(range.from);
    this.to = range.to === undefined ? undefined : keyBytes(range.to);
    this.forward = direction === 'forward';
  }
}

/** The key of a point lookup, converted and hashed once for all the places that it visits. */
export class Probe {
  key: Key = '';
  length = 0;
  hash = 0;
  readonly bytes = Buffer.alloc(MAX_KEY_BYTES + 1);

  aim(key: Key): this {
    // A key that is too long to exist stays so when it is cut to fit.
    this.key = key.length > MAX_KEY_BYTES ? key.slice(0, this.bytes.length) : key;
    this.length = writeKey(this.key, this.bytes, 0);
    this.hash = hashBytes(this.bytes, 0, this.length);
    return this;
  }
}

/** Lookups are synchronous, so one serves them all. */
export const sharedProbe = new Probe();

export interface Estimate {
  keys: number;
  bytes: number;
}
