/** `INTERVAL n unit`, and adding one to a date or a time. */
import type { Frame } from '../../context.js';
import { temporalOverflow } from '../../errors/functions.js';
import {
  type DateTime,
  dateTimeType,
  type Decimal,
  formatDate,
  isTemporal,
  MAX_FRACTION,
  MAX_TIME,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  scaleOf,
  stringType,
  timeType,
  COERCIBILITY,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { DATE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { applyOrNull, type Chapter, define, type Typed } from '../define.js';
import { decimal, integer, word } from '../parameters.js';
import type { Call } from '../types.js';
import { momentReader, realMoment, shownFraction } from './arguments.js';

/** Months have no fixed length. Days are apart from microseconds to keep both exact. */
interface Span {
  readonly months: number;
  readonly days: number;
  readonly micros: number;
}

/** The longest text of a date and time. */
export const MOMENT_TEXT_LENGTH = 29;

export const UNIT_MONTHS: Readonly<Partial<Record<string, number>>> = { year: 12, quarter: 3, month: 1 };
export const UNIT_MICROS: Readonly<Record<string, number>> = {
  week: 7 * MICROS_PER_DAY,
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
  microsecond: 1,
};

const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second', 'microsecond'];
const BIG_DAY = BigInt(MICROS_PER_DAY);

export const INTERVALS: Chapter = {
  date_add: define(2, 2, (call) => addInterval(call, 1)),
  date_sub: define(2, 2, (call) => addInterval(call, -1)),
};

/** The simple units that a unit consists of: `day_minute` has days, hours and minutes. */
export function fieldsOf(unit: string): string[] {
  const [first, last] = unit.split('_');
  return unit.includes('_') ? FIELDS.slice(FIELDS.indexOf(first), FIELDS.indexOf(last) + 1) : [unit];
}

export function isClockField(field: string): boolean {
  return FIELDS.indexOf(field) > FIELDS.indexOf('day');
}

function addInterval({ args: [start, amount], keyword: unit = 'day', collation }: Call, sign: 1 | -1): Operand {
  const fields = fieldsOf(unit);
  const hasClock = fields.some(isClockField);
  const { operand, spanOf } = spanReader(amount, unit);
  const shift = (from: DateTime, value: Value, frame: Frame) => {
    const span = spanOf(value);
    const moved =
      span &&
      (span.months === 0 ? from.addMicros(sign * span.micros, sign * span.days) : from.addMonths(sign * span.months));
    if (!moved) frame.complain(temporalOverflow('datetime'));
    return moved ?? null;
  };

  if (!isTemporal(start.type)) {
    const read = momentReader(start.type, true);
    const type = stringType(MOMENT_TEXT_LENGTH, collation, COERCIBILITY.coercible);
    return applyOrNull([start as Typed<Value>, operand], type, (given, value, frame) => {
      const from = read(given, frame);
      const moved = from && shift(from.value, value, frame);
      if (!moved) return null;
      return from.hasTime || hasClock ? moved.format(shownFraction(moved.time)) : formatDate(moved.date);
    });
  }
  if (start.type.kind === 'date' && !hasClock) {
    return applyOrNull(
      [realMoment.read(start), operand],
      DATE,
      (from, value, frame) => shift(from, value, frame)?.date ?? null,
    );
  }
  const fraction = Math.max(scaleOf(start.type), fractionOfSpan(amount, unit));
  if (start.type.kind !== 'time' || !fields.every(isClockField)) {
    return applyOrNull([realMoment.read(start), operand], dateTimeType(fraction), shift);
  }
  return applyOrNull([start as Typed<number>, operand], timeType(fraction), (from, value, frame) => {
    const span = spanOf(value);
    const moved = span ? from + sign * (span.days * MICROS_PER_DAY + span.micros) : Infinity;
    if (Math.abs(moved) <= MAX_TIME) return moved;
    frame.complain(temporalOverflow('time'));
    return null;
  });
}

function fractionOfSpan({ type }: Operand, unit: string): number {
  if (unit.endsWith('microsecond')) return MAX_FRACTION;
  return unit === 'second' ? Math.min(scaleOf(type), MAX_FRACTION) : 0;
}

function spanReader(
  amount: Operand,
  unit: string,
): { operand: Typed<Value>; spanOf: (value: Value) => Span | undefined } {
  const fields = fieldsOf(unit);
  if (fields.length > 1) return { operand: word.read(amount), spanOf: (value) => parseSpan(value as string, fields) };
  if (unit === 'second' && amount.type.kind !== 'integer') {
    const spanOf = (value: Value) => spanOfMicros(BigInt((value as Decimal).round(MAX_FRACTION, 'truncate').unscaled));
    return { operand: decimal.read(amount), spanOf };
  }
  const months = UNIT_MONTHS[unit];
  const spanOf = (value: Value): Span => {
    if (months) return { months: Number(value) * months, days: 0, micros: 0 };
    const micros = Number(value) * UNIT_MICROS[unit];
    if (Math.abs(micros) < Number.MAX_SAFE_INTEGER / 2) return { months: 0, days: 0, micros };
    return spanOfMicros(BigInt(value as number | bigint) * BigInt(UNIT_MICROS[unit]));
  };
  return { operand: integer.read(amount), spanOf };
}

/** Anything but a digit separates the fields. If there are too few, it is the leading ones that are left out. */
function parseSpan(text: string, fields: readonly string[]): Span | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  if (numbers.length > fields.length || numbers.some((digits) => digits.length > 20)) return undefined;
  const sign = text.trimStart().startsWith('-') ? -1 : 1;
  let months = 0;
  let micros = 0n;
  numbers.forEach((digits, position) => {
    const field = fields[fields.length - numbers.length + position];
    const inMonths = UNIT_MONTHS[field];
    if (inMonths) months += Number(digits) * inMonths;
    else
      micros +=
        BigInt(field === 'microsecond' ? digits.padEnd(MAX_FRACTION, '0') : digits) * BigInt(UNIT_MICROS[field]);
  });
  return { ...spanOfMicros(BigInt(sign) * micros), months: sign * months };
}

function spanOfMicros(micros: bigint): Span {
  return { months: 0, days: Number(micros / BIG_DAY), micros: Number(micros % BIG_DAY) };
}
