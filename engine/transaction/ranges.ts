import { type Key, keyAfter, type KeyRange } from '../keys.js';
import type { Direction } from '../reader.js';

/** Whether a cursor meets `key` before `other`. */
export function precedes(key: Key, other: Key, direction: Direction): boolean {
  return direction === 'forward' ? key < other : key > other;
}

/** The part of `range` that a cursor has yet to walk once it has met `key`. */
export function rangeBeyond(range: KeyRange, key: Key, direction: Direction): KeyRange {
  return direction === 'forward' ? { from: keyAfter(key), to: range.to } : { from: range.from, to: key };
}

/** The part of `range` that a cursor walks before it meets `key`. */
export function rangeShortOf(range: KeyRange, key: Key, direction: Direction): KeyRange {
  return rangeBeyond(range, key, direction === 'forward' ? 'backward' : 'forward');
}
