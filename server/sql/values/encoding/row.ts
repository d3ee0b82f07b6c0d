/** Rows of unknown types as bytes, for the files that sorts and joins spill to. Each value carries a tag. */
import { Decimal } from '../decimal.js';
import { Json } from '../json/json.js';
import type { JsonNode } from '../json/node.js';
import { DateTime } from '../temporal/date-time.js';
import type { Row, Value } from '../value.js';
import { ByteReader, ByteWriter } from './bytes.js';
import { readJson, writeJson } from './json.js';

const TAG = { null: 0, integer: 1, double: 2, narrow: 3, wide: 4, decimal: 5, dateTime: 6, json: 7 };
const WIDE = /[^\0-\xff]/;
const OBJECT_BYTES = 40;
const SLOT_BYTES = 8;

const writer = new ByteWriter();

export function serializeRow(row: Row): Buffer {
  writer.reset();
  writer.varint(row.length);
  for (const value of row) writeValue(value ?? null);
  return writer.toBuffer();
}

export function deserializeRow(buffer: Buffer): Row {
  const reader = new ByteReader(buffer);
  const row: Row = [];
  for (let count = reader.varint(); count > 0; count--) row.push(readValue(reader));
  return row;
}

/** Roughly the memory that a row holds. */
export function rowBytes(row: Row): number {
  let bytes = OBJECT_BYTES + row.length * SLOT_BYTES;
  for (const value of row) {
    if (typeof value === 'string') bytes += OBJECT_BYTES + value.length;
    else if (value instanceof Json) bytes += nodeBytes(value.node);
    else if (value !== null && typeof value !== 'number') bytes += OBJECT_BYTES;
  }
  return bytes;
}

function nodeBytes(node: JsonNode): number {
  if (typeof node === 'string') return OBJECT_BYTES + node.length;
  let bytes = OBJECT_BYTES;
  if (Array.isArray(node) || node instanceof Map) for (const child of node) bytes += nodeBytes(child);
  return bytes;
}

function writeValue(value: Value): void {
  if (value === null) {
    writer.byte(TAG.null);
  } else if (typeof value === 'string') {
    const wide = WIDE.test(value);
    writer.byte(wide ? TAG.wide : TAG.narrow);
    writer.text(value, wide ? 'utf16le' : 'latin1');
  } else if (typeof value === 'number' && (!Number.isSafeInteger(value) || Object.is(value, -0))) {
    writer.byte(TAG.double);
    writer.double(value);
  } else if (typeof value !== 'object') {
    writer.byte(TAG.integer);
    writer.integer(value);
  } else if (value instanceof Decimal) {
    writer.byte(TAG.decimal);
    writer.integer(value.unscaled);
    writer.varint(value.scale);
  } else if (value instanceof DateTime) {
    writer.byte(TAG.dateTime);
    writer.varint(value.date);
    writer.varint(value.time);
    writer.byte(Number(value.repeated));
  } else {
    writer.byte(TAG.json);
    writeJson(writer, value.node);
  }
}

function readValue(reader: ByteReader): Value {
  switch (reader.byte()) {
    case TAG.integer:
      return reader.integer();
    case TAG.double:
      return reader.double();
    case TAG.narrow:
      return reader.text('latin1');
    case TAG.wide:
      return reader.text('utf16le');
    case TAG.decimal:
      return new Decimal(reader.integer(), reader.varint());
    case TAG.dateTime:
      return new DateTime(reader.varint(), reader.varint(), reader.byte() === 1);
    case TAG.json:
      return new Json(readJson(reader));
    default:
      return null;
  }
}
