/**
 * Entries in any order, packed into bytes. They cost the garbage collector nothing, and can cross to a worker to be sorted.
 *
 *     entry = varint key bytes | key | varint (value bytes + 1, or 0 for a deletion) | varint expiry | value
 */
import { copyBytes, NO_BYTES, writeKey } from '../format/bytes.js';
import { MAX_VARINT_BYTES, writeVarint } from '../format/varint.js';
import type { Key } from '../keys.js';
import { checkExpiry } from '../limits.js';

const MIN_PAGE_BYTES = 4 << 10;
const MAX_PAGE_BYTES = 512 << 10;

export interface PackedEntries {
  /** No entry spans two. */
  readonly pages: readonly Uint8Array[];
  readonly count: number;
  readonly bytes: number;
}

export class EntryPacker {
  count = 0;
  bytes = 0;
  private readonly fullPages: Buffer[] = [];
  private page = NO_BYTES;
  private end = 0;

  /** No value is a deletion. */
  add(key: Key, value: Buffer | undefined, expiresAtMs: number): void {
    checkExpiry(expiresAtMs);
    const page = this.pageWithRoom(3 * MAX_VARINT_BYTES + key.length + (value?.length ?? 0));
    let at = writeKey(key, page, writeVarint(key.length, page, this.end));
    at = writeVarint(value === undefined ? 0 : value.length + 1, page, at);
    at = writeVarint(expiresAtMs, page, at);
    if (value !== undefined) at = copyBytes(value, 0, value.length, page, at);
    this.bytes += at - this.end;
    this.end = at;
    this.count++;
  }

  finish(): PackedEntries {
    return { pages: [...this.fullPages, this.page.subarray(0, this.end)], count: this.count, bytes: this.bytes };
  }

  private pageWithRoom(bytes: number): Buffer {
    if (this.end + bytes <= this.page.length) return this.page;
    if (this.end > 0) this.fullPages.push(this.page.subarray(0, this.end));
    this.end = 0;
    const usualBytes = Math.min(MIN_PAGE_BYTES + this.bytes, MAX_PAGE_BYTES);
    return (this.page = Buffer.allocUnsafeSlow(Math.max(bytes, usualBytes)));
  }
}
