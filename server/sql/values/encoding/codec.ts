/** Values as they are stored in rows. The column's type says how to read them, so they carry no tag. */
import { Decimal } from '../decimal.js';
import type { Integer } from '../integer.js';
import { Json } from '../json/json.js';
import { memberNumbering } from '../members.js';
import { DateTime } from '../temporal/date-time.js';
import type { SqlType } from '../type.js';
import type { Value } from '../value.js';
import { type ByteReader, ByteWriter } from './bytes.js';
import { readJson, writeJson } from './json.js';

/** For values that are not NULL. */
export interface ValueCodec {
  readonly write: (writer: ByteWriter, value: Value) => void;
  readonly read: (reader: ByteReader) => Value;
  readonly skip: (reader: ByteReader) => void;
}

const skipVarint = (reader: ByteReader) => reader.skipVarint();
const skipText = (reader: ByteReader) => reader.skipText();
const documentWriter = new ByteWriter();

const INTEGER: ValueCodec = {
  write: (writer, value) => writer.integer(value as Integer),
  read: (reader) => reader.integer(),
  skip: skipVarint,
};

const FLOAT: ValueCodec = {
  write: (writer, value) => writer.float(value as number),
  read: (reader) => reader.float(),
  skip: (reader) => void (reader.offset += 4),
};

const DOUBLE: ValueCodec = {
  write: (writer, value) => writer.double(value as number),
  read: (reader) => reader.double(),
  skip: (reader) => void (reader.offset += 8),
};

const TEXT: ValueCodec = {
  write: (writer, value) => writer.text(value as string, 'utf8'),
  read: (reader) => reader.utf8(),
  skip: skipText,
};

const BYTES: ValueCodec = {
  write: (writer, value) => writer.text(value as string, 'latin1'),
  read: (reader) => reader.text('latin1'),
  skip: skipText,
};

const WHOLE_SECONDS: ValueCodec = {
  write: (writer, value) => writer.varint((value as DateTime).packedSeconds),
  read: (reader) => DateTime.fromPackedSeconds(reader.varint(), 0),
  skip: skipVarint,
};

const MICROSECONDS: ValueCodec = {
  write(writer, value) {
    writer.varint((value as DateTime).packedSeconds);
    writer.varint((value as DateTime).microsecond);
  },
  read: (reader) => DateTime.fromPackedSeconds(reader.varint(), reader.varint()),
  skip(reader) {
    reader.skipVarint();
    reader.skipVarint();
  },
};

/** Its length goes first, so that a reader can skip it. */
const DOCUMENT: ValueCodec = {
  write(writer, value) {
    documentWriter.reset();
    writeJson(documentWriter, (value as Json).node);
    writer.text(documentWriter.buffer.toString('latin1', 0, documentWriter.length), 'latin1');
  },
  read(reader) {
    reader.skipVarint();
    return new Json(readJson(reader));
  },
  skip: skipText,
};

/** `codec.read`, with the commonest codecs called by name so that they can be inlined. */
export function readValue(codec: ValueCodec, reader: ByteReader): Value {
  if (codec === INTEGER) return reader.integer();
  return codec === TEXT ? reader.utf8() : codec.read(reader);
}

export function valueCodec(type: SqlType): ValueCodec {
  switch (type.kind) {
    case 'decimal':
      return {
        write: (writer, value) => writer.integer((value as Decimal).round(type.scale).unscaled),
        read: (reader) => new Decimal(reader.integer(), type.scale),
        skip: skipVarint,
      };
    case 'enum':
    case 'set': {
      const numbering = memberNumbering(type);
      return {
        write: (writer, value) => writer.integer(numbering.numberOf(value as string)),
        read: (reader) => numbering.textOf(reader.integer()),
        skip: skipVarint,
      };
    }
    case 'float':
      return type.bytes === 4 ? FLOAT : DOUBLE;
    case 'string':
      return type.collation === 'binary' ? BYTES : TEXT;
    case 'geometry':
      return BYTES;
    case 'datetime':
    case 'timestamp':
      return type.fraction === 0 ? WHOLE_SECONDS : MICROSECONDS;
    case 'json':
      return DOCUMENT;
    default:
      return INTEGER;
  }
}
