/** Taking dates and times apart. */
import {
  type DateTime,
  dayNumber,
  daysInMonth,
  fractionOf,
  isTemporal,
  MICROS_PER_SECOND,
  packDate,
  SECONDS_PER_DAY,
  timeFields,
  timeType,
  dateTimeReader,
  MICROS_PER_DAY,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, DATE } from '../../values/type.js';
import type { Frame } from '../../context.js';
import { applyOrNull, type Chapter, define, scalarOrNull } from '../define.js';
import { count, ifNull, optional, time } from '../parameters.js';
import { integerType, newText } from '../results.js';
import type { Call } from '../types.js';
import { moment, realMoment } from './arguments.js';
import { MONTH_NAMES, WEEKDAY_NAMES } from './format.js';
import { fieldsOf, isClockField } from './interval.js';
import { dayOfYear, ISO_WEEKS, NO_WEEK_ZERO, weekdayOf, weekOf } from './week.js';

type ClockField = 'hour' | 'minute' | 'second' | 'microsecond';

const DATE_FIELDS: Readonly<Record<string, (value: DateTime, frame: Frame) => number>> = {
  year: (value) => value.year,
  quarter: (value) => Math.ceil(value.month / 3),
  month: (value) => value.month,
  year_month: (value) => value.year * 100 + value.month,
  day: (value) => value.day,
  week: (value, frame) => weekOf(value.date, defaultWeekMode(frame)).week,
};

const day = scalarOrNull([moment], integerType(2), DATE_FIELDS.day);

export const PARTS: Chapter = {
  date: scalarOrNull([moment], DATE, (value) => value.date),
  time: scalarOrNull(
    [time],
    ({ args }) => timeType(fractionOf(args[0])),
    (value) => value,
  ),
  year: scalarOrNull([moment], integerType(4), DATE_FIELDS.year),
  quarter: scalarOrNull([moment], integerType(1), DATE_FIELDS.quarter),
  month: scalarOrNull([moment], integerType(2), DATE_FIELDS.month),
  day,
  dayofmonth: day,
  hour: clockField('hour', 3),
  minute: clockField('minute', 2),
  second: clockField('second', 2),
  microsecond: clockField('microsecond', 6),
  extract: define(1, 1, extract),

  monthname: scalarOrNull([moment], newText(9), (value) => MONTH_NAMES[value.month - 1] ?? null),
  dayname: scalarOrNull([realMoment], newText(9), ({ date }) => WEEKDAY_NAMES[weekdayOf(dayNumber(date))]),
  weekday: scalarOrNull([realMoment], integerType(1), ({ date }) => weekdayOf(dayNumber(date))),
  dayofweek: scalarOrNull([realMoment], integerType(1), ({ date }) => weekdayOf(dayNumber(date) + 1) + 1),
  dayofyear: scalarOrNull([realMoment], integerType(3), ({ date }) => dayOfYear(date)),
  weekofyear: scalarOrNull([realMoment], integerType(2), ({ date }) => weekOf(date, ISO_WEEKS).week),
  week: scalarOrNull(
    [realMoment, optional(ifNull(count, 0))],
    integerType(2),
    ({ date }, mode, frame) => weekOf(date, mode ?? defaultWeekMode(frame)).week,
  ),
  yearweek: scalarOrNull([realMoment, optional(ifNull(count, 0), 0)], integerType(6), ({ date }, mode) => {
    const { year, week } = weekOf(date, mode | NO_WEEK_ZERO);
    return year * 100 + week;
  }),
  last_day: scalarOrNull([moment], DATE, ({ year, month }) =>
    month === 0 ? null : packDate(year, month, daysInMonth(year, month)),
  ),

  to_days: scalarOrNull([realMoment], integerType(7), ({ date }) => dayNumber(date)),
  to_seconds: scalarOrNull(
    [realMoment],
    BIGINT,
    (value) => dayNumber(value.date) * SECONDS_PER_DAY + wholeSeconds(value.time),
  ),
  time_to_sec: scalarOrNull([time], integerType(10), wholeSeconds),
};

function clockField(field: ClockField, digits: number) {
  return scalarOrNull([time], integerType(digits), (value) => timeFields(value)[field]);
}

/** A compound unit gives the digits of its fields side by side. */
function extract({ args: [source], keyword: unit = 'day' }: Call): Operand {
  const fields = fieldsOf(unit);
  if (!fields.some(isClockField)) {
    return applyOrNull([(unit === 'week' ? realMoment : moment).read(source)], integerType(6), DATE_FIELDS[unit]);
  }
  const clockFields = fields.filter(isClockField) as ClockField[];
  const digitsOf = (days: number, micros: number) => {
    const parts = timeFields(micros);
    const digits = clockFields.reduce((sum, field) => sum * (field === 'microsecond' ? 1e6 : 100) + parts[field], days);
    return parts.negative ? 0 - digits : digits;
  };
  if (fields[0] !== 'day' || source.type.kind === 'time')
    return applyOrNull([time.read(source)], BIGINT, (value) => digitsOf(0, value));
  if (isTemporal(source.type))
    return applyOrNull([moment.read(source)], BIGINT, (value) => digitsOf(value.day, value.time));
  const readDate = dateTimeReader(source.type);
  return applyOrNull([source, time.read(source)], BIGINT, (given, micros, frame) => {
    const dated = readDate(given as string, frame);
    return dated?.hasTime ? digitsOf(dated.value.day, micros % MICROS_PER_DAY) : digitsOf(0, micros);
  });
}

function defaultWeekMode(frame: Frame): number {
  return Number(frame.session.variable('default_week_format'));
}

function wholeSeconds(micros: number): number {
  return Math.trunc(micros / MICROS_PER_SECOND) + 0;
}
