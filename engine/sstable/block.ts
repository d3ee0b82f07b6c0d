/**
 * A block is `entry... | offset i32 of each entry, and of their end | count i32`, so it is searched where it lies.
 * An entry is `key bytes u16 | key | kind u8 | sequence varint | expiry varint, if the kind says so | value`.
 */
import { compareBytes, copyBytes, readInt32 } from '../format/bytes.js';
import { malformed } from '../format/frame.js';
import { MAX_VARINT_BYTES, VarintReader, writeVarint } from '../format/varint.js';
import type { RawEntry } from '../read/source.js';
import { Cached } from './block-cache.js';

const DELETED = 1;
const EXPIRES = 2;
const LARGE = 4;

const MAX_ENTRY_OVERHEAD_BYTES = 3 + 2 * MAX_VARINT_BYTES;

const numbers = new VarintReader();

export class Block extends Cached {
  readonly count: number;
  private readonly offsetsAt: number;

  constructor(buffer: Buffer) {
    super(buffer);
    this.count = readInt32(buffer, buffer.length - 4);
    this.offsetsAt = buffer.length - 4 * (this.count + 2);
    if (!this.isWellFormed()) throw malformed('A block of an SSTable');
  }

  compareKeyAt(position: number, key: Buffer, length: number): number {
    const { buffer } = this;
    const start = readInt32(buffer, this.offsetsAt + 4 * position) + 2;
    return compareBytes(buffer, start, start + (buffer[start - 2] | (buffer[start - 1] << 8)), key, 0, length);
  }

  /** How many entries are before a key. */
  countBefore(key: Buffer, length: number): number {
    let low = 0;
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compareKeyAt(middle, key, length) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Points `entry` at one of the block's. Says whether its value is a pointer to a large one. */
  load(position: number, entry: RawEntry): boolean {
    const { buffer } = this;
    const offsetAt = this.offsetsAt + 4 * position;
    const keyStart = readInt32(buffer, offsetAt) + 2;
    const keyEnd = keyStart + (buffer[keyStart - 2] | (buffer[keyStart - 1] << 8));
    const kind = buffer[keyEnd];
    entry.buffer = buffer;
    entry.keyStart = keyStart;
    entry.keyEnd = keyEnd;
    entry.deleted = (kind & DELETED) !== 0;
    entry.sequence = numbers.at(buffer, keyEnd + 1).read();
    entry.expiresAtMs = kind & EXPIRES ? numbers.read() : 0;
    entry.start = numbers.offset;
    entry.end = readInt32(buffer, offsetAt + 4);
    return (kind & LARGE) !== 0;
  }

  /** Whether the entries follow each other from the start of the block to its offsets. */
  private isWellFormed(): boolean {
    const { buffer, count, offsetsAt } = this;
    if (count <= 0 || offsetsAt < 0) return false;
    let start = readInt32(buffer, offsetsAt);
    if (start !== 0) return false;
    for (let position = 1; position <= count; position++) {
      const end = readInt32(buffer, offsetsAt + 4 * position);
      if (end <= start) return false;
      start = end;
    }
    return start === offsetsAt;
  }
}

export class BlockBuilder {
  private buffer = Buffer.allocUnsafe(1024);
  private end = 0;
  private offsets: number[] = [];

  get count(): number {
    return this.offsets.length;
  }

  get bytes(): number {
    return this.end + 4 * (this.count + 2);
  }

  /** If `pointer` is given, it is stored in place of the entry's value. */
  add(entry: RawEntry, pointer?: Buffer): void {
    const { buffer: source, keyStart, keyEnd, expiresAtMs } = entry;
    const keyLength = keyEnd - keyStart;
    const buffer = this.reserve(MAX_ENTRY_OVERHEAD_BYTES + keyLength + (pointer?.length ?? entry.end - entry.start));
    let at = this.end;
    this.offsets.push(at);
    buffer[at++] = keyLength;
    buffer[at++] = keyLength >> 8;
    at = copyBytes(source, keyStart, keyEnd, buffer, at);
    buffer[at++] = (entry.deleted ? DELETED : 0) | (expiresAtMs === 0 ? 0 : EXPIRES) | (pointer ? LARGE : 0);
    at = writeVarint(entry.sequence, buffer, at);
    if (expiresAtMs !== 0) at = writeVarint(expiresAtMs, buffer, at);
    if (pointer) this.end = copyBytes(pointer, 0, pointer.length, buffer, at);
    else this.end = copyBytes(source, entry.start, entry.end, buffer, at);
  }

  /** The block's bytes, which the next `add` overwrites. */
  finish(): Buffer {
    const buffer = this.reserve(this.bytes - this.end);
    let at = this.end;
    for (const offset of this.offsets) at = buffer.writeInt32LE(offset, at);
    at = buffer.writeInt32LE(this.end, at);
    at = buffer.writeInt32LE(this.count, at);
    this.offsets = [];
    this.end = 0;
    return buffer.subarray(0, at);
  }

  private reserve(bytes: number): Buffer {
    if (this.end + bytes > this.buffer.length) {
      const larger = Buffer.allocUnsafe(this.buffer.length + this.end + bytes);
      this.buffer.copy(larger, 0, 0, this.end);
      this.buffer = larger;
    }
    return this.buffer;
  }
}
