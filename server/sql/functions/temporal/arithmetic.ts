/** Differences and sums of dates and times, and making them from numbers. */
import type { Frame } from '../../context.js';
import { temporalOverflow } from '../../errors/functions.js';
import { wrongArguments } from '../../errors/query.js';
import {
  converter,
  dateOfDayNumber,
  DateTime,
  dateTimeReader,
  dateTimeType,
  dayNumber,
  type Decimal,
  formatter,
  formatTime,
  fractionOf,
  fullYear,
  isCompleteDate,
  isTemporal,
  MAX_FRACTION,
  MICROS_PER_DAY,
  normalizeInteger,
  packTime,
  scaleOf,
  timeType,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, DATE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { applyOrNull, type Chapter, define, scalar, scalarOrNull, siteOf, type Typed } from '../define.js';
import { count, decimal, optional, time } from '../parameters.js';
import { integerType, newText } from '../results.js';
import type { Call } from '../types.js';
import { moment, realMoment, shownFraction, withinTimeRange } from './arguments.js';
import { MOMENT_TEXT_LENGTH, UNIT_MICROS, UNIT_MONTHS } from './interval.js';
import { newYearsDay } from './week.js';

/** Text is a date and a time, not a time alone, if it has a date and then more, or twelve digits together. */
const HAS_DATE = /^\s*(?:\d+[^\d\s:]\d+[^\d\s]\d+[\sT]+\d|\d{12}|\d{8}T)/;

const greatestFraction = ({ args }: Call) => Math.max(...args.map(fractionOf));
const timeOfSeconds =
  (position: number) =>
  ({ args }: Call) =>
    timeType(Math.min(scaleOf(args[position].type), MAX_FRACTION));

export const TEMPORAL_ARITHMETIC: Chapter = {
  datediff: scalarOrNull([realMoment, realMoment], integerType(8), (a, b) => dayNumber(a.date) - dayNumber(b.date)),
  timestampdiff: scalarOrNull([realMoment, realMoment], BIGINT, (from, to, _frame, { keyword: unit = 'day' }) => {
    const months = UNIT_MONTHS[unit];
    if (months) return Math.trunc(monthsBetween(from, to) / months) + 0;
    const days = dayNumber(to.date) - dayNumber(from.date);
    return normalizeInteger(
      (BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(to.time - from.time)) / BigInt(UNIT_MICROS[unit]),
    );
  }),
  timediff: define(2, 2, timeDifference),
  addtime: define(2, 2, (call) => addTime(call, 1)),
  subtime: define(2, 2, (call) => addTime(call, -1)),
  timestamp: scalarOrNull(
    [moment, optional(time)],
    (call) => dateTimeType(greatestFraction(call)),
    (value, added, frame) => (added === undefined ? value : later(value, added, frame)),
  ),

  from_days: scalar([count], DATE, (days) => (days < newYearsDay(1) ? 0 : dateOfDayNumber(days))),
  makedate: scalarOrNull([count, count], DATE, (year, day) => {
    if (year < 0 || year > 9999 || day < 1) return null;
    return dateOfDayNumber(newYearsDay(year < 100 ? fullYear(year) : year) + day - 1) || null;
  }),
  maketime: scalarOrNull([count, count, decimal], timeOfSeconds(2), (hour, minute, seconds, frame) => {
    if (minute < 0 || minute > 59 || seconds.sign < 0 || seconds.toNumber() >= 60) return null;
    return withinTimeRange((hour < 0 ? -1 : 1) * packTime(Math.abs(hour), minute, 0, microsOf(seconds)), frame);
  }),
  sec_to_time: scalar([decimal], timeOfSeconds(0), (seconds, frame) => withinTimeRange(microsOf(seconds), frame)),

  period_add: scalar([count, count], BIGINT, (period, months, _frame, { name }) => {
    const total = monthsOfPeriod(period, name) + months;
    if (!Number.isSafeInteger(total * 100) || total < 0) throw wrongArguments(name);
    return Math.floor(total / 12) * 100 + (total % 12) + 1;
  }),
  period_diff: scalar(
    [count, count],
    BIGINT,
    (a, b, _frame, { name }) => monthsOfPeriod(a, name) - monthsOfPeriod(b, name),
  ),
};

/** Whole months, so a month has not passed until its day and time have come round. */
function monthsBetween(from: DateTime, to: DateTime): number {
  if (from.compare(to) > 0) return -monthsBetween(to, from);
  const short = (to.day - from.day || to.time - from.time) < 0;
  return (to.year - from.year) * 12 + to.month - from.month - Number(short);
}

/** NULL unless both have a date or neither has. */
function timeDifference(call: Call): Operand {
  const [readA, readB] = call.args.map(timeOrMomentReader);
  const [first, second] = call.args as Typed<Value>[];
  return applyOrNull([first, second], timeType(greatestFraction(call)), (x, y, frame) => {
    const a = readA(x, frame);
    const b = readB(y, frame);
    if (typeof a === 'number' && typeof b === 'number') return withinTimeRange(a - b, frame);
    if (!(a instanceof DateTime && b instanceof DateTime)) return null;
    return withinTimeRange((dayNumber(a.date) - dayNumber(b.date)) * MICROS_PER_DAY + a.time - b.time, frame);
  });
}

/** The result is of the first argument's kind, and text if that is. */
function addTime(call: Call, sign: 1 | -1): Operand {
  const [start, added] = call.args as Typed<Value>[];
  const [readStart, readAdded] = call.args.map(timeOrMomentReader);
  const sum = (x: Value, y: Value, frame: Frame) => {
    const from = readStart(x, frame);
    const span = readAdded(y, frame);
    if (from === null || typeof span !== 'number') return null;
    return typeof from === 'number' ? withinTimeRange(from + sign * span, frame) : later(from, sign * span, frame);
  };
  if (isTemporal(start.type)) {
    return applyOrNull(
      [start, added],
      (start.type.kind === 'time' ? timeType : dateTimeType)(greatestFraction(call)),
      sum,
    );
  }
  return applyOrNull([start, added], newText(MOMENT_TEXT_LENGTH)(siteOf(call, [])), (x, y, frame) => {
    const result = sum(x, y, frame);
    if (typeof result === 'number') return formatTime(result, shownFraction(result));
    return result && result.format(shownFraction(result.time));
  });
}

function timeOrMomentReader({ type }: Operand): (value: Value, frame: Frame) => DateTime | number | null {
  const toTime = converter(type, timeType(MAX_FRACTION));
  const readMoment = dateTimeReader(type);
  const format = formatter(type);
  return (value, frame) => {
    const dated = isTemporal(type) ? type.kind !== 'time' : HAS_DATE.test(format(value));
    return (dated ? readMoment(value, frame)?.value : undefined) ?? (toTime(value, frame) as number | null);
  };
}

function later(value: DateTime, micros: number, frame: Frame): DateTime | null {
  if (!isCompleteDate(value.date)) return null;
  const moved = value.addMicros(micros);
  if (!moved) frame.complain(temporalOverflow('datetime'));
  return moved ?? null;
}

function microsOf(seconds: Decimal): number {
  return Number(seconds.round(MAX_FRACTION).unscaled);
}

/** A period is YYMM or YYYYMM. */
function monthsOfPeriod(period: number, name: string): number {
  const year = Math.floor(period / 100);
  const month = period % 100;
  if (month < 1 || month > 12 || !Number.isSafeInteger(period)) throw wrongArguments(name);
  return (year < 100 ? fullYear(year) : year) * 12 + month - 1;
}
