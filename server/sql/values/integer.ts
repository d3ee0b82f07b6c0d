/** Exact integers: a `number` while that is safe, which is fast, and a `bigint` only beyond. */
import type { IntegerType } from './type.js';

export type Integer = number | bigint;

export interface IntegerRange {
  readonly min: Integer;
  readonly max: Integer;
}

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function normalizeInteger(value: bigint): Integer {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

export function integerRange({ bytes, unsigned }: Pick<IntegerType, 'bytes' | 'unsigned'>): IntegerRange {
  const size = 1n << BigInt(bytes * 8);
  const min = unsigned ? 0n : -size / 2n;
  return { min: normalizeInteger(min), max: normalizeInteger(min + size - 1n) };
}

export function clamp(value: Integer, { min, max }: IntegerRange): Integer {
  return value < min ? min : value > max ? max : value;
}

/** Reads digits with an optional sign. */
export function parseInteger(digits: string): Integer {
  return digits.length < 16 ? Number(digits) || 0 : normalizeInteger(BigInt(digits));
}

/** The integer that a double with no fraction stands for. */
export function integerOfDouble(whole: number): Integer {
  return Number.isSafeInteger(whole) ? whole || 0 : BigInt(whole);
}

/** Reads a byte string as a big-endian number. */
export function integerOfBytes(bytes: string): Integer {
  let value = 0n;
  for (let i = 0; i < bytes.length; i++) value = (value << 8n) | BigInt(bytes.charCodeAt(i));
  return normalizeInteger(value);
}

export function bytesOfInteger(value: Integer, length: number): string {
  return Buffer.from(value.toString(16).padStart(length * 2, '0'), 'hex').toString('latin1');
}
