/** Any value as a date or a time. */
import { incorrectValue, truncatedValue } from '../../errors/values.js';
import { Decimal } from '../decimal.js';
import { isNumeric, isTemporal, scaleOf } from '../describe.js';
import type { Environment } from '../environment.js';
import { formatter } from '../format.js';
import type { Integer } from '../integer.js';
import type { Json } from '../json/json.js';
import { JsonOpaque } from '../json/node.js';
import type { Operand } from '../operand.js';
import { isCompleteDate } from '../temporal/calendar.js';
import { DateTime } from '../temporal/date-time.js';
import {
  dateTimeOfNumber,
  parseDateTime,
  type ParsedDateTime,
  type ParsedTime,
  parseTime,
  timeOfNumber,
} from '../temporal/parse.js';
import { MAX_FRACTION, MICROS_PER_SECOND } from '../temporal/time.js';
import type { SqlType } from '../type.js';
import type { Value } from '../value.js';
import { type Conversion, unchanged } from './fold.js';
import { decimalOfExact } from './to-number.js';

/** Reads without complaint, and gives undefined for what is no date at all. */
export type DateTimeReader = (value: Value, environment: Environment) => ParsedDateTime | undefined;

export function dateTimeReader(type: SqlType): DateTimeReader {
  if (isTemporal(type)) {
    const convert = toDateTime(type) as Conversion<DateTime>;
    const shape = { hasTime: type.kind !== 'date', fraction: scaleOf(type), truncated: false };
    return (value, environment) => ({ ...shape, value: convert(value, environment) });
  }
  const text = textOf(type);
  const read = isNumeric(type)
    ? (value: Value, anyDay: boolean) => dateTimeOfNumber(numberOf(value, type), anyDay)
    : (value: Value, anyDay: boolean) => parseDateTime(text(value), anyDay);
  return (value, environment) => {
    const parsed = read(value, false) ?? (environment.mode.allowInvalidDates ? read(value, true) : undefined);
    if (parsed?.offsetSeconds === undefined) return parsed;
    const utc = isCompleteDate(parsed.value.date) && parsed.value.addMicros(-parsed.offsetSeconds * MICROS_PER_SECOND);
    return utc ? { ...parsed, value: environment.timeZone.fromUtc(utc) } : undefined;
  };
}

export function timeReader(type: SqlType): (value: Value) => ParsedTime | undefined {
  if (isNumeric(type)) return (value) => timeOfNumber(numberOf(value, type));
  if (isTemporal(type)) {
    const convert = timeOfTemporal(type);
    return (value) => ({ value: convert(value), fraction: scaleOf(type), truncated: false });
  }
  const text = textOf(type);
  return (value) => parseTime(text(value));
}

/** Whether the mode forbids the zeros in this date. */
export function hasForbiddenZero(date: number, environment: Environment): boolean {
  return !isCompleteDate(date) && (date === 0 ? environment.mode.noZeroDate : environment.mode.noZeroInDate);
}

/** What is no date becomes NULL, with a complaint. */
export function toDateTime(type: SqlType): Conversion<DateTime | null> {
  if (type.kind === 'datetime' || type.kind === 'timestamp') return unchanged;
  if (type.kind === 'date') return (value) => new DateTime(value as number, 0);
  if (type.kind === 'time') {
    return (value, { timeZone, startMicros }) =>
      new DateTime(timeZone.at(startMicros).date, 0).addMicros(value as number) ?? null;
  }
  const read = dateTimeReader(type);
  const text = textOf(type);
  return (value, environment) => {
    const parsed = read(value, environment);
    if (!parsed || hasForbiddenZero(parsed.value.date, environment)) {
      environment.complain(incorrectValue('datetime', text(value)));
      return null;
    }
    if (parsed.truncated) environment.complain(truncatedValue(parsed.hasTime ? 'datetime' : 'date', text(value)));
    return parsed.value;
  };
}

export function toDate(type: SqlType): Conversion<number | null> {
  if (type.kind === 'date') return unchanged;
  const convert = toDateTime(type);
  return (value, environment) => convert(value, environment)?.date ?? null;
}

export function toTime(type: SqlType): Conversion<number | null> {
  if (isTemporal(type)) return timeOfTemporal(type);
  const read = timeReader(type);
  const text = textOf(type);
  // Text out of range gives the nearest time, but a number gives NULL.
  const clamps = !isNumeric(type);
  return (value, environment) => {
    const parsed = read(value);
    if (parsed && !parsed.truncated) return parsed.value;
    environment.complain(truncatedValue('time', text(value)));
    return parsed && clamps ? parsed.value : null;
  };
}

/** How many digits of a second an operand has as a time. Only a literal tells that of a text. */
export function fractionOf({ type, literal }: Operand): number {
  const text = literal?.value;
  if (typeof text !== 'string') return Math.min(scaleOf(type), MAX_FRACTION);
  const date = parseDateTime(text);
  return (date?.hasTime ? date : (parseTime(text) ?? date))?.fraction ?? MAX_FRACTION;
}

/** The text that a date is read from, and that a complaint quotes. */
export function textOf(type: SqlType): (value: Value) => string {
  if (type.kind === 'bit') return String;
  if (type.kind !== 'json') return formatter(type);
  return (value) => {
    const { node } = value as Json;
    return typeof node === 'string' ? node : node instanceof JsonOpaque ? node.text : (value as Json).toString();
  };
}

function timeOfTemporal({ kind }: SqlType): (value: Value) => number {
  if (kind === 'time') return unchanged;
  return kind === 'date' ? () => 0 : (value) => (value as DateTime).time;
}

function numberOf(value: Value, { kind }: SqlType): Decimal {
  return kind === 'float' ? Decimal.fromDouble(value as number) : decimalOfExact(value as Integer | Decimal);
}
