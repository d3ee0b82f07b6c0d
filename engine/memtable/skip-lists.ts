/**
 * The layout of a memtable, and the ways to read it. It is one block of shared memory, so it gives the garbage
 * collector no work and a flush thread can read it in place.
 *
 * Each family has a skip list with one node for each key. A node leads to the chain of that key's versions, newest
 * first, so a hot key does not slow a scan. Addresses count 32-bit words, and 0 is none.
 */
import { compareBytes } from '../format/bytes.js';
import type { RawEntry } from '../read/source.js';

export const MAX_HEIGHT = 12;

/** The words of a node. Its key follows the last of its `NEXT` links. */
export const NEWEST = 0;
export const SAME_BUCKET = 1;
export const LIST = 2;
export const KEY_START = 3;
export const KEY_END = 4;
export const PREVIOUS = 5;
export const NEXT = 6;

/** A list's address is that of its head: a keyless node of full height, followed by the last node of each level. */
export const LAST = NEXT + MAX_HEIGHT;
export const LIST_WORDS = LAST + MAX_HEIGHT;

/** The words of a version. `SEQUENCE` and `EXPIRY` are doubles. Its value follows. */
export const OLDER = 0;
export const VALUE_BYTES = 1;
export const SEQUENCE = 2;
export const EXPIRY = 4;
export const VERSION_WORDS = 6;
/** In place of a size. */
export const DELETED = -1;

export class SkipLists {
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
    return compareBytes(this.bytes, this.words[node + KEY_START], this.words[node + KEY_END], key, start, end);
  }

  /** The last node before a key, or the list's head. `path` gets the same for every level. */
  nodeBefore(list: number, key: Buffer, start: number, end: number, path?: Int32Array): number {
    const { words } = this;
    let node = list;
    let notBefore = 0;
    for (let level = MAX_HEIGHT - 1; level >= 0; level--) {
      let next = words[node + NEXT + level];
      while (next !== 0 && next !== notBefore && this.compareNode(next, key, start, end) < 0) {
        node = next;
        next = words[node + NEXT + level];
      }
      notBefore = next;
      if (path !== undefined) path[level] = node;
    }
    return node;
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
    entry.keyStart = words[node + KEY_START];
    entry.keyEnd = words[node + KEY_END];
    entry.deleted = valueBytes === DELETED;
    entry.start = (version + VERSION_WORDS) * 4;
    entry.end = entry.deleted ? entry.start : entry.start + valueBytes;
    entry.sequence = doubles[(version + SEQUENCE) >> 1];
    entry.expiresAtMs = doubles[(version + EXPIRY) >> 1];
    return entry;
  }
}
