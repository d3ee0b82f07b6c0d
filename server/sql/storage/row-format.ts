/**
 * How a row is stored: a version byte, then a field for each column id from 0 up to the highest in use.
 *
 *     field = varint 0                    NULL, or a column that had been dropped
 *           | varint (length + 1), bytes  the value, in its type's encoding
 *
 * A field can be passed without knowing its type, and a row that ends early has the `missingValue` of the columns that
 * came later. So no row is rewritten when a column is added, dropped or moved.
 */
import { EngineError, type Entry } from '../../../engine/index.js';
import type { ColumnDefinition } from '../catalog/schema.js';
import { ByteReader, ByteWriter, readValue, valueCodec } from '../values/index.js';
import type { SqlType } from '../values/type.js';
import type { Row, Value } from '../values/value.js';
import type { ColumnSlot } from './types.js';

const FORMAT_VERSION = 1;
const NULL_FIELD = 0;
const MAX_ONE_BYTE_VARINT = 0x7f;

const writer = new ByteWriter();
const reader = new ByteReader(Buffer.alloc(0));

export type RowDecoder = (entry: Entry, row: Row) => void;

type Codec = ReturnType<typeof valueCodec>;

export function rowEncoder(columns: readonly ColumnDefinition[]): (values: Row) => Buffer {
  const fields = Array.from({ length: Math.max(...columns.map(({ id }) => id)) + 1 }, (_, id) => {
    const column = columns.findIndex((candidate) => candidate.id === id);
    return column < 0 ? undefined : { column, codec: valueCodec(columns[column].type) };
  });
  return (values) => {
    writer.reset();
    writer.byte(FORMAT_VERSION);
    for (const field of fields) {
      const value = field ? values[field.column] : null;
      if (field && value !== null) writeField(field.codec, value);
      else writer.byte(NULL_FIELD);
    }
    return writer.toBuffer();
  };
}

/** The length is known only afterwards. One byte is left for it, and a value that needs more is written again. */
function writeField(codec: Codec, value: NonNullable<Value>): void {
  const start = writer.length;
  writer.byte(0);
  codec.write(writer, value);
  const header = writer.length - start;
  if (header <= MAX_ONE_BYTE_VARINT) {
    writer.buffer[start] = header;
    return;
  }
  writer.length = start;
  writer.varint(header);
  codec.write(writer, value);
}

/** Decodes only the wanted columns, and stops after the last of them. */
export function rowDecoder(columns: readonly ColumnDefinition[], wanted: readonly ColumnSlot[]): RowDecoder {
  const fields = wanted
    .map(({ column, slot }) => {
      const { id, type, missingValue } = columns[column];
      return { id, slot, codec: valueCodec(type), missing: decodeMissingValue(type, missingValue) };
    })
    .sort((a, b) => a.id - b.id);

  return ({ buffer, start, end }, row) => {
    if (buffer[start] !== FORMAT_VERSION) {
      throw new EngineError('corruption', `A row has the unknown format version ${buffer[start]}`);
    }
    reader.buffer = buffer;
    let at = start + 1;
    let passed = 0;
    for (let position = 0; position < fields.length; position++) {
      const field = fields[position];
      for (; passed < field.id && at < end; passed++) at = endOfField(buffer, at);
      if (at >= end) row[field.slot] = field.missing;
      else if (buffer[at] === NULL_FIELD) row[field.slot] = null;
      else {
        reader.offset = at;
        reader.skipVarint();
        row[field.slot] = readValue(field.codec, reader);
      }
    }
  };
}

function endOfField(buffer: Buffer, start: number): number {
  const header = buffer[start];
  if (header <= MAX_ONE_BYTE_VARINT) return header === NULL_FIELD ? start + 1 : start + header;
  const long = new ByteReader(buffer, start);
  return long.varint() - 1 + long.offset;
}

/** A column's `missingValue`, from the value as it is stored. */
export function encodeMissingValue(type: SqlType, value: Value): string | undefined {
  if (value === null) return undefined;
  writer.reset();
  valueCodec(type).write(writer, value);
  return writer.toBuffer().toString('base64');
}

function decodeMissingValue(type: SqlType, encoded: string | undefined): Value {
  return encoded === undefined ? null : valueCodec(type).read(new ByteReader(Buffer.from(encoded, 'base64')));
}
