/** One value of a row, as text or in the binary form that prepared statements use. Each writer is made for one type. */
import { dayOf, formatter, monthOf, timeFields, yearOf, type Collation, type DateTime } from '../sql/values/index.js';
import type { SqlType } from '../sql/values/type.js';
import type { Value } from '../sql/values/value.js';
import { sentCollation, writeText } from './column-definition.js';
import type { PacketWriter } from './packet-writer.js';

/** Is never given NULL. */
export type CellWriter = (writer: PacketWriter, value: Value) => void;

const HOURS_PER_DAY = 24;

export function textCell(type: SqlType, results: Collation | undefined): CellWriter {
  const sent = sentCollation(type, results);
  if (sent) return (writer, value) => writeText(writer, value as string, sent);
  const format = formatter(type);
  if (type.kind === 'json') return (writer, value) => writer.sizedUtf8(format(value));
  return (writer, value) => writer.sizedByteString(format(value));
}

export function binaryCell(type: SqlType, results: Collation | undefined): CellWriter {
  switch (type.kind) {
    case 'integer':
      return integerCell(type.bytes);
    case 'year':
      return integerCell(2);
    case 'float':
      return type.bytes === 4 ? writeFloat : writeDouble;
    case 'date':
      return (writer, value) => writeDateTime(writer, value as number, 0);
    case 'datetime':
    case 'timestamp':
      return (writer, value) => writeDateTime(writer, (value as DateTime).date, (value as DateTime).time);
    case 'time':
      return writeTime;
    default:
      return textCell(type, results);
  }
}

function integerCell(bytes: number): CellWriter {
  if (bytes === 1) return (writer, value) => writer.uint8(value as number);
  if (bytes === 2) return (writer, value) => writer.uint16(value as number);
  if (bytes === 8) return (writer, value) => writer.uint64(value as number | bigint);
  return (writer, value) => writer.uint32(value as number);
}

function writeFloat(writer: PacketWriter, value: Value): void {
  const at = writer.reserve(4);
  writer.buffer.writeFloatLE(value as number, at);
}

function writeDouble(writer: PacketWriter, value: Value): void {
  const at = writer.reserve(8);
  writer.buffer.writeDoubleLE(value as number, at);
}

/** Fields that are zero are left off the end, and the first byte says how many bytes remain. */
function writeDateTime(writer: PacketWriter, date: number, timeMicros: number): void {
  if (date === 0 && timeMicros === 0) return void writer.uint8(0);
  const { hour, minute, second, microsecond } = timeFields(timeMicros);
  const timeBytes = microsecond === 0 ? 3 : 7;
  writer.uint8(timeMicros === 0 ? 4 : 4 + timeBytes);
  writer.uint16(yearOf(date)).uint8(monthOf(date)).uint8(dayOf(date));
  if (timeMicros !== 0) writer.uint8(hour).uint8(minute).uint8(second);
  if (microsecond !== 0) writer.uint32(microsecond);
}

function writeTime(writer: PacketWriter, value: Value): void {
  if (value === 0) return void writer.uint8(0);
  const { negative, hour, minute, second, microsecond } = timeFields(value as number);
  writer.uint8(microsecond === 0 ? 8 : 12).uint8(Number(negative));
  writer.uint32(Math.floor(hour / HOURS_PER_DAY)).uint8(hour % HOURS_PER_DAY);
  writer.uint8(minute).uint8(second);
  if (microsecond !== 0) writer.uint32(microsecond);
}
