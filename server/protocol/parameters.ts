/** The values that a client binds to a prepared statement. */
import {
  decimalParameter,
  doubleParameter,
  integerParameter,
  NULL_PARAMETER,
  textParameter,
} from '../session/index.js';
import { malformedPacket } from '../sql/errors/connection.js';
import { incorrectValue } from '../sql/errors/values.js';
import {
  DATE,
  DateTime,
  dateTimeType,
  daysInMonth,
  MAX_TIME,
  MICROS_PER_SECOND,
  normalizeInteger,
  packDate,
  packTime,
  timeType,
  type Charset,
} from '../sql/values/index.js';
import type { TypedValue } from '../sql/values/operand.js';
import type { CollationName } from '../sql/values/type.js';
import { FieldType } from './constants.js';
import type { Payload } from './payload.js';

/** In the two bytes that name a parameter's type. */
const UNSIGNED_FLAG = 0x8000;
const HOURS_PER_DAY = 24;

const BLOB_FIELDS = new Set<number>([
  FieldType.tinyBlob,
  FieldType.mediumBlob,
  FieldType.longBlob,
  FieldType.blob,
  FieldType.geometry,
  FieldType.vector,
]);
const WHOLE = { time: timeType(0), dateTime: dateTimeType(0) };
const FRACTIONAL = { time: timeType(6), dateTime: dateTimeType(6) };

/** How the text among the values is to be read. */
export interface TextSettings {
  readonly clientCharset: Charset;
  readonly collation: CollationName;
}

export function readParameter(payload: Payload, type: number, settings: TextSettings): TypedValue {
  const isUnsigned = (type & UNSIGNED_FLAG) !== 0;
  const { buffer } = payload;
  switch (type & 0xff) {
    case FieldType.null:
      return NULL_PARAMETER;
    case FieldType.tiny:
      return readInteger(payload, 1, isUnsigned);
    case FieldType.short:
    case FieldType.year:
      return readInteger(payload, 2, isUnsigned);
    case FieldType.long:
    case FieldType.int24:
      return readInteger(payload, 4, isUnsigned);
    case FieldType.longLong:
      return readLongInteger(payload, isUnsigned);
    case FieldType.float:
      return doubleParameter(buffer.readFloatLE(payload.take(4)));
    case FieldType.double:
      return doubleParameter(buffer.readDoubleLE(payload.take(8)));
    case FieldType.decimal:
    case FieldType.oldDecimal:
      return decimalParameter(payload.bytes(payload.length()).toString('latin1'));
    case FieldType.date:
      return { type: DATE, value: (readDateTime(payload).value as DateTime).date };
    case FieldType.datetime:
    case FieldType.timestamp:
      return readDateTime(payload);
    case FieldType.time:
      return readTime(payload);
    default:
      return stringParameter(buffer, payload.take(payload.length()), payload.offset, type, settings);
  }
}

/** Many drivers send bytes as if they were text, so what is not text in the client's character set stays bytes. */
export function stringParameter(
  buffer: Buffer,
  start: number,
  end: number,
  type: number,
  settings: TextSettings,
): TypedValue {
  const { clientCharset, collation } = settings;
  if (!BLOB_FIELDS.has(type & 0xff) && collation !== 'binary') {
    const text = clientCharset.decode(buffer, start, end);
    if (clientCharset.findForeign(text) < 0) return textParameter(text, collation);
  }
  return textParameter(buffer.toString('latin1', start, end), 'binary');
}

function readInteger(payload: Payload, bytes: number, isUnsigned: boolean): TypedValue {
  const at = payload.take(bytes);
  return integerParameter(isUnsigned ? payload.buffer.readUIntLE(at, bytes) : payload.buffer.readIntLE(at, bytes));
}

function readLongInteger(payload: Payload, isUnsigned: boolean): TypedValue {
  const { buffer } = payload;
  const at = payload.take(8);
  const high = isUnsigned ? buffer.readUInt32LE(at + 4) : buffer.readInt32LE(at + 4);
  const value = high * 2 ** 32 + buffer.readUInt32LE(at);
  if (Number.isSafeInteger(value)) return integerParameter(value);
  return integerParameter(normalizeInteger(isUnsigned ? buffer.readBigUInt64LE(at) : buffer.readBigInt64LE(at)));
}

/** The client leaves off the fields at the end that are zero. */
function temporalFields(payload: Payload, fullBytes: number): Buffer {
  const count = payload.uint8();
  if (count > fullBytes) throw malformedPacket();
  return Buffer.concat([payload.bytes(count)], fullBytes);
}

function readDateTime(payload: Payload): TypedValue {
  const fields = temporalFields(payload, 11);
  const [, , month, day, hour, minute, second] = fields;
  const [year, microsecond] = [fields.readUInt16LE(0), fields.readUInt32LE(7)];
  const isDate = year <= 9999 && month <= 12 && day <= (month === 0 ? 31 : daysInMonth(year, month));
  if (!isDate || hour >= HOURS_PER_DAY || !isClockTime(minute, second, microsecond)) {
    throw incorrectValue('datetime', `${year}-${month}-${day} ${hour}:${minute}:${second}`);
  }
  const value = new DateTime(packDate(year, month, day), packTime(hour, minute, second, microsecond));
  return { type: (microsecond === 0 ? WHOLE : FRACTIONAL).dateTime, value };
}

function readTime(payload: Payload): TypedValue {
  const fields = temporalFields(payload, 12);
  const [isNegative, , , , , hourOfDay, minute, second] = fields;
  const [hour, microsecond] = [fields.readUInt32LE(1) * HOURS_PER_DAY + hourOfDay, fields.readUInt32LE(8)];
  const micros = packTime(hour, minute, second, microsecond);
  if (micros > MAX_TIME || !isClockTime(minute, second, microsecond))
    throw incorrectValue('time', `${hour}:${minute}:${second}`);
  return { type: (microsecond === 0 ? WHOLE : FRACTIONAL).time, value: isNegative ? 0 - micros : micros };
}

function isClockTime(minute: number, second: number, microsecond: number): boolean {
  return minute < 60 && second < 60 && microsecond < MICROS_PER_SECOND;
}
