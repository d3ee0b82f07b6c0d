/**
 * The layout of a memtable, and the ways to read it. It is one block of shared memory, so it gives the garbage
 * collector no work and a flush thread can read it in place.
 *
 * Each family has a list: a ring of nodes in key order, closed by a keyless head. A node leads to the chain of its
 * key's versions, newest first, so a hot key does not slow a scan. Addresses count 32-bit words, and 0 is none.
 */
import { compareBytes } from '../format/bytes.js';
import type { RawEntry } from '../read/source.js';

/** The words of a node. Its key follows. A list's address is that of its head. */
export const NEWEST = 0;
export const LIST = 1;
export const PREVIOUS = 2;
export const NEXT = 3;
export const KEY_BYTES = 4;
export const NODE_WORDS = 5;

/** The words of a version. `SEQUENCE` and `EXPIRY` are doubles. Its value follows. */
export const OLDER = 0;
export const VALUE_BYTES = 1;
export const SEQUENCE = 2;
export const EXPIRY = 4;
export const VERSION_WORDS = 6;
/** In place of a size. */
export const DELETED = -1;

export class Lists {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  /**
   * V8 does not count shared memory when it decides to collect, and would let dead memtables pile up. It does count
   * this, which is never touched and so takes no physical memory.
   */
  readonly ballast: ArrayBuffer;

  constructor(readonly memory: SharedArrayBuffer) {
    this.bytes = Buffer.from(memory);
    this.words = new Int32Array(memory);
    this.doubles = new Float64Array(memory);
    this.ballast = new ArrayBuffer(memory.byteLength / 2);
  }

  compareNode(node: number, key: Buffer, start: number, end: number): number {
    const keyStart = (node + NODE_WORDS) * 4;
    return compareBytes(this.bytes, keyStart, keyStart + this.words[node + KEY_BYTES], key, start, end);
  }

  /** The newest version with a sequence above `after` and at most `upTo`. */
  versionIn(node: number, after: number, upTo: number): number {
    for (let version = this.words[node + NEWEST]; version !== 0; version = this.words[version + OLDER]) {
      const sequence = this.doubles[(version + SEQUENCE) >> 1];
      if (sequence <= upTo) return sequence > after ? version : 0;
    }
    return 0;
  }

  load(node: number, version: number, entry: RawEntry): RawEntry {
    const { words, doubles } = this;
    const valueBytes = words[version + VALUE_BYTES];
    entry.buffer = this.bytes;
    entry.keyStart = (node + NODE_WORDS) * 4;
    entry.keyEnd = entry.keyStart + words[node + KEY_BYTES];
    entry.deleted = valueBytes === DELETED;
    entry.start = (version + VERSION_WORDS) * 4;
    entry.end = entry.deleted ? entry.start : entry.start + valueBytes;
    entry.sequence = doubles[(version + SEQUENCE) >> 1];
    entry.expiresAtMs = doubles[(version + EXPIRY) >> 1];
    return entry;
  }
}
