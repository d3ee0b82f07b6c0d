/**
 * The layout of a memtable, and the ways to read it. It is one block of shared memory, so it gives the garbage
 * collector no work and a flush thread can read it in place.
 *
 * Each family has a list, with one node for each key. A node leads to the chain of that key's versions, newest first,
 * so a hot key does not slow a scan. Addresses count 32-bit words, and 0 is none.
 */
import { compareBytes } from '../format/bytes.js';
import type { RawEntry } from '../read/source.js';

/** The words of a node. Its key follows. */
export const NEWEST = 0;
export const FAMILY = 1;
export const KEY_BYTES = 2;
export const NODE_WORDS = 3;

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

  keyStart(node: number): number {
    return (node + NODE_WORDS) * 4;
  }

  keyEnd(node: number): number {
    return this.keyStart(node) + this.words[node + KEY_BYTES];
  }

  compareNode(node: number, key: Buffer, start: number, end: number): number {
    return compareBytes(this.bytes, this.keyStart(node), this.keyEnd(node), key, start, end);
  }

  newestVersion(node: number): number {
    return this.words[node + NEWEST];
  }

  /** Of a version and those older than it, the newest with a sequence above `after` and at most `upTo`. */
  versionIn(newest: number, after: number, upTo: number): number {
    for (let version = newest; version !== 0; version = this.words[version + OLDER]) {
      const sequence = this.doubles[(version + SEQUENCE) >> 1];
      if (sequence <= upTo) return sequence > after ? version : 0;
    }
    return 0;
  }

  load(node: number, version: number, entry: RawEntry): RawEntry {
    const { words, doubles } = this;
    const valueBytes = words[version + VALUE_BYTES];
    entry.buffer = this.bytes;
    entry.keyStart = this.keyStart(node);
    entry.keyEnd = this.keyEnd(node);
    entry.deleted = valueBytes === DELETED;
    entry.start = (version + VERSION_WORDS) * 4;
    entry.end = entry.deleted ? entry.start : entry.start + valueBytes;
    entry.sequence = doubles[(version + SEQUENCE) >> 1];
    entry.expiresAtMs = doubles[(version + EXPIRY) >> 1];
    return entry;
  }
}
