/**
 * SQL values as JSON. A DECIMAL is a string, and so is an integer beyond 2^53, since most clients would round a number.
 * Bytes are base64, and times are as SQL prints them.
 */
import { entriesOf, formatter, isBinary, isVector, typeName } from '../../sql/values/index.js';
import type { ResultColumn } from '../../sql/context.js';
import type { SqlType } from '../../sql/values/type.js';
import type { Row, Value } from '../../sql/values/value.js';
import { type Json, parseJson } from '../json.js';
import type { ResultField } from './runner.js';

export interface RowEncoder {
  readonly fields: readonly ResultField[];
  encode(row: Row): Json[];
}

const encoders = new WeakMap<object, RowEncoder>();

export function rowEncoder(columns: readonly Pick<ResultColumn, 'name' | 'type' | 'nullable'>[]): RowEncoder {
  let encoder = encoders.get(columns);
  if (encoder) return encoder;
  const cells = columns.map(({ type }) => cellEncoder(type));
  encoder = {
    fields: columns.map(({ name, type, nullable }) => ({ name, type: typeName(type), nullable })),
    encode: (row) => cells.map((cell, at) => (row[at] === null ? null : cell(row[at]))),
  };
  encoders.set(columns, encoder);
  return encoder;
}

function cellEncoder(type: SqlType): (value: Value) => Json {
  const format = formatter(type);
  switch (type.kind) {
    case 'integer':
    case 'year':
    case 'bit':
      return (value) => (typeof value === 'bigint' ? String(value) : (value as number));
    case 'float':
      return type.bytes === 4 ? (value) => shortestFloat(value as number) : (value) => value as number;
    case 'json':
      return (value) => parseJson(format(value));
    default:
      if (isVector(type)) return (value) => entriesOf(value as string)?.map(shortestFloat) ?? [];
      return isBinary(type) ? (value) => Buffer.from(value as string, 'latin1').toString('base64') : format;
  }
}

/** The shortest number that reads back as the same 32 bits. */
export function shortestFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
