/**
 * Values as index keys: bytes that sort as the values do, and of which none is the start of another, so that parts can
 * be joined, and inverted for a descending index. Keys are stored, so these encodings never change.
 *
 * Most types become an integer: a byte that holds its sign and length, then its big-endian bytes.
 */
import type { Key } from '../../../../engine/index.js';
import { notSupported } from '../../errors/define.js';
import { Decimal } from '../decimal.js';
import { type Integer, normalizeInteger } from '../integer.js';
import { memberNumbering } from '../members.js';
import { DateTime } from '../temporal/date-time.js';
import { collationOf } from '../text/collation.js';
import { BYTE_ORDER, bytesOfKey } from '../text/text-order.js';
import type { SqlType } from '../type.js';
import type { Value } from '../value.js';

export interface KeyCursor {
  readonly key: Key;
  offset: number;
}

/** The first byte of zero. A positive integer adds its length to it, and a negative one takes it away. */
const ZERO = 0x80;
const DOUBLE_BYTES = 8;
const SCRATCH = Buffer.alloc(DOUBLE_BYTES);

/**
 * For values that are not NULL. A prefix of text is counted in weights, not in characters: `ß` equals `ss`, and equal
 * values must have equal keys.
 */
export function keyEncoder(type: SqlType, prefixLength?: number): (value: Value) => Key {
  switch (type.kind) {
    case 'decimal':
      return (value) => integerKey((value as Decimal).round(type.scale).unscaled);
    case 'float':
      return (value) => doubleKey(value as number);
    case 'string':
    case 'geometry': {
      const order = orderOf(type);
      return (value) => order.key(value as string, prefixLength);
    }
    case 'enum':
    case 'set': {
      const numbering = memberNumbering(type);
      return (value) => integerKey(numbering.numberOf(value as string));
    }
    case 'datetime':
    case 'timestamp':
      if (type.fraction === 0) return (value) => integerKey((value as DateTime).packedSeconds);
      return (value) => integerKey((value as DateTime).packedSeconds) + integerKey((value as DateTime).microsecond);
    case 'json':
      throw notSupported('an index on a JSON value');
    default:
      return (value) => integerKey(value as Integer);
  }
}

/** Undefined where the key does not hold the whole value: a collation drops case, and a float the sign of zero. */
export function keyDecoder(type: SqlType): ((cursor: KeyCursor) => Value) | undefined {
  switch (type.kind) {
    case 'decimal':
      return (cursor) => new Decimal(readInteger(cursor), type.scale);
    case 'string':
      return type.collation === 'binary' ? readBytes : undefined;
    case 'enum':
    case 'set': {
      const numbering = memberNumbering(type);
      return (cursor) => numbering.textOf(readInteger(cursor));
    }
    case 'datetime':
    case 'timestamp':
      return (cursor) =>
        DateTime.fromPackedSeconds(Number(readInteger(cursor)), type.fraction === 0 ? 0 : Number(readInteger(cursor)));
    case 'float':
    case 'geometry':
    case 'json':
      return undefined;
    default:
      return readInteger;
  }
}

/** Gives the offset just past the value that starts at `offset`. */
export function keySkipper(type: SqlType): (key: Key, offset: number) => number {
  switch (type.kind) {
    case 'float':
      return (_, offset) => offset + DOUBLE_BYTES;
    case 'string':
    case 'geometry': {
      const order = orderOf(type);
      return (key, offset) => order.skipKey(key, offset);
    }
    case 'datetime':
    case 'timestamp':
      return type.fraction === 0 ? skipInteger : (key, offset) => skipInteger(key, skipInteger(key, offset));
    default:
      return skipInteger;
  }
}

function orderOf(type: SqlType) {
  return type.kind === 'string' ? collationOf(type.collation).order : BYTE_ORDER;
}

function integerKey(value: Integer): Key {
  if (typeof value === 'number' && value >= 0 && value <= 0xffff_ffff) {
    if (value > 0xff_ffff) {
      return String.fromCharCode(ZERO + 4, value >>> 24, (value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff);
    }
    if (value > 0xffff) return String.fromCharCode(ZERO + 3, value >> 16, (value >> 8) & 0xff, value & 0xff);
    if (value > 0xff) return String.fromCharCode(ZERO + 2, value >> 8, value & 0xff);
    return value > 0 ? String.fromCharCode(ZERO + 1, value) : String.fromCharCode(ZERO);
  }
  const bytes: number[] = [];
  if (typeof value === 'number') {
    for (let rest = Math.abs(value); rest > 0; rest = Math.floor(rest / 0x100)) bytes.push(rest % 0x100);
  } else {
    for (let rest = value < 0 ? -value : value; rest > 0n; rest >>= 8n) bytes.push(Number(rest & 0xffn));
  }
  bytes.reverse();
  if (value > 0) return String.fromCharCode(ZERO + bytes.length, ...bytes);
  return String.fromCharCode(ZERO - bytes.length, ...bytes.map((byte) => byte ^ 0xff));
}

function readInteger(cursor: KeyCursor): Integer {
  const { key, offset } = cursor;
  const negative = key.charCodeAt(offset) < ZERO;
  const mask = negative ? 0xff : 0;
  const end = (cursor.offset = skipInteger(key, offset));
  let magnitude = 0;
  for (let i = offset + 1; i < end; i++) magnitude = magnitude * 0x100 + (key.charCodeAt(i) ^ mask);
  if (magnitude <= Number.MAX_SAFE_INTEGER) return negative ? -magnitude : magnitude;
  let exact = 0n;
  for (let i = offset + 1; i < end; i++) exact = (exact << 8n) | BigInt(key.charCodeAt(i) ^ mask);
  return normalizeInteger(negative ? -exact : exact);
}

function skipInteger(key: Key, offset: number): number {
  return offset + 1 + Math.abs(key.charCodeAt(offset) - ZERO);
}

function readBytes(cursor: KeyCursor): string {
  const { key, offset } = cursor;
  cursor.offset = BYTE_ORDER.skipKey(key, offset);
  return bytesOfKey(key.slice(offset, cursor.offset - 1));
}

/** The bits of a positive double already sort; those of a negative one sort backwards. */
function doubleKey(value: number): Key {
  SCRATCH.writeDoubleBE(value + 0);
  if (value >= 0) SCRATCH[0] |= 0x80;
  else for (let i = 0; i < DOUBLE_BYTES; i++) SCRATCH[i] ^= 0xff;
  return SCRATCH.toString('latin1');
}
