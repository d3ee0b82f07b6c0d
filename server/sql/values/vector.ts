/** A VECTOR's value is its entries as little-endian 32-bit floats, one byte in each char. */
import type { SqlType, StringType } from './type.js';

export const ENTRY_BYTES = 4;
export const MAX_ENTRIES = 16_383;

export function vectorType(entries: number): StringType {
  return { kind: 'string', form: 'varchar', length: entries * ENTRY_BYTES, collation: 'binary', isVector: true };
}

export function isVector(type: SqlType): boolean {
  return type.kind === 'string' && type.isVector === true;
}

/** Nothing, unless the bytes are one or more finite floats. */
export function entriesOf(value: string): number[] | undefined {
  if (value.length === 0 || value.length % ENTRY_BYTES !== 0) return undefined;
  const bytes = Buffer.from(value, 'latin1');
  const entries = [];
  for (let offset = 0; offset < bytes.length; offset += ENTRY_BYTES) entries.push(bytes.readFloatLE(offset));
  return entries.every(Number.isFinite) ? entries : undefined;
}

export function vectorOf(entries: readonly number[]): string {
  const bytes = Buffer.allocUnsafe(entries.length * ENTRY_BYTES);
  entries.forEach((entry, at) => bytes.writeFloatLE(entry, at * ENTRY_BYTES));
  return bytes.toString('latin1');
}
