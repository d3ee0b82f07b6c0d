import type { Frame } from '../../context.js';
import { hasher } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import type { Row } from '../../values/value.js';

const RECENT_KEYS = 4;

/** Equal, as a `Map` sees it, exactly when SQL says that the values are. */
export type HashKey = string | number | bigint | null;

export type KeyOf = (row: Row, frame: Frame) => HashKey;

/**
 * The key of a list of operands, none of which may wait. With `nulls` set to `distinct`, as in a join, any NULL makes
 * the whole key null; with `equal`, as in a grouping, NULL is a value like any other.
 */
export function hashKey(operands: readonly Operand[], nulls: 'equal' | 'distinct'): KeyOf {
  const parts = operands.map(({ type, evaluate }): KeyOf => {
    const hash = hasher(type);
    return (row, frame) => {
      const value = evaluate(row, frame);
      return value === null ? null : hash(value);
    };
  });
  if (parts.length === 1) return parts[0];

  return (row, frame) => {
    let key = '';
    for (const part of parts) {
      const value = part(row, frame);
      if (value === null && nulls === 'distinct') return null;
      key += typeof value === 'string' ? `${value.length}:${value}` : `${value},`;
    }
    return key;
  };
}

/**
 * For one run of a grouping whose key is made of `slots`. Groups are often few, or their rows adjacent, and finding the
 * very same values in a recent row is cheaper than building a key and having a `Map` hash it.
 */
export function reusingRecentKeys(slots: readonly number[], keyOf: KeyOf): KeyOf {
  const rows: Row[] = [];
  const keys: HashKey[] = [];
  let oldest = 0;
  return (row, frame) => {
    for (let at = 0; at < rows.length; at++) if (agreeIn(slots, rows[at], row)) return keys[at];
    const key = keyOf(row, frame);
    rows[oldest] = row;
    keys[oldest] = key;
    oldest = (oldest + 1) % RECENT_KEYS;
    return key;
  };
}

function agreeIn(slots: readonly number[], a: Row, b: Row): boolean {
  for (const slot of slots) if (a[slot] !== b[slot]) return false;
  return true;
}

/** Roughly what a key adds to a `Map`. */
export function keyBytes(key: HashKey): number {
  return typeof key === 'string' ? 64 + key.length : 40;
}
