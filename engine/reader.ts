import type { FamilyId } from './family.js';
import type { Key, KeyRange } from './keys.js';

/** A value where it lies, in a cached block or a memtable. Those bytes never change, so they may be kept. */
export interface Entry {
  readonly buffer: Buffer;
  readonly start: number;
  readonly end: number;
  /** When the key expires, in Unix milliseconds; 0 for never. */
  readonly expiresAtMs: number;
}

export type Direction = 'forward' | 'backward';

/** Walks the live keys of a range one way. It starts before the first, and is itself the current entry. */
export interface Cursor extends Entry {
  /** Moves on, and says whether there is an entry. May throw `Pending`. */
  next(): boolean;
  readonly key: Key;
}

/** An entry as the tree keeps it. */
export interface StoredEntry extends Entry {
  /** The commit that wrote it. */
  readonly sequence: number;
  readonly deleted: boolean;
}

export interface StoredCursor extends Cursor, StoredEntry {}

export function isLive(entry: Pick<StoredEntry, 'deleted' | 'expiresAtMs'>, nowMs: number): boolean {
  return !entry.deleted && (entry.expiresAtMs === 0 || entry.expiresAtMs > nowMs);
}

/** Reads one consistent state. Expired keys are absent, judged at one instant for all families. */
export interface Reader {
  /** May throw `Pending`. */
  get(family: FamilyId, key: Key): Entry | undefined;
  /** Does no I/O until the first `next`. Needs no closing, and is valid as long as its reader is. */
  cursor(family: FamilyId, range: KeyRange, direction: Direction): Cursor;
}

/** Keeps the memtables and SSTables of its moment alive, whatever is flushed, compacted or dropped afterwards. */
export interface Snapshot extends Reader {
  readonly sequence: number;
  hasFamily(family: FamilyId): boolean;
  release(): void;
}
