/** Dates and times as text, by a format of `%` specifiers. */
import { type DateTime, dayNumber, isCompleteDate, mapOperand, timeFields, twoDigits } from '../../values/index.js';
import type { Value } from '../../values/value.js';
import { type Chapter, define, scalarOrNull, siteOf } from '../define.js';
import { time, word } from '../parameters.js';
import { fitsPacket, newText } from '../results.js';
import type { Frame } from '../../context.js';
import { moment } from './arguments.js';
import { dayOfYear, ISO_WEEKS, NO_WEEK_ZERO, weekdayOf, weekOf } from './week.js';

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** The most characters that a specifier gives for each of its own. */
const GROWTH = 6;

type Fields = Pick<DateTime, 'date' | 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'microsecond'>;
/** Undefined if the value has no such part, which makes the whole result NULL. */
type Specifier = (value: Fields) => string | number | undefined;

const digits = (value: number, length: number) => String(value).padStart(length, '0');
const clockHour = ({ hour }: Fields) => hour % 12 || 12;
const meridiem = ({ hour }: Fields) => (hour % 24 < 12 ? 'AM' : 'PM');
const minutesAndSeconds = ({ minute, second }: Fields) => `${twoDigits(minute)}:${twoDigits(second)}`;
const ofRealDate =
  (write: (date: number) => string | number): Specifier =>
  ({ date }) =>
    isCompleteDate(date) ? write(date) : undefined;
const week = (mode: number) => ofRealDate((date) => twoDigits(weekOf(date, mode).week));
const weekYear = (mode: number) => ofRealDate((date) => digits(weekOf(date, mode).year, 4));

const SPECIFIERS: Readonly<Partial<Record<string, Specifier>>> = {
  Y: ({ year }) => digits(year, 4),
  y: ({ year }) => twoDigits(year % 100),
  M: ({ month }) => MONTH_NAMES[month - 1],
  b: ({ month }) => (month === 0 ? undefined : MONTH_NAMES[month - 1].slice(0, 3)),
  m: ({ month }) => twoDigits(month),
  c: ({ month }) => month,
  D: ({ day }) => day + (day >= 10 && day <= 19 ? 'th' : (['th', 'st', 'nd', 'rd'][day % 10] ?? 'th')),
  d: ({ day }) => twoDigits(day),
  e: ({ day }) => day,
  j: ofRealDate((date) => digits(dayOfYear(date), 3)),
  W: ofRealDate((date) => WEEKDAY_NAMES[weekdayOf(dayNumber(date))]),
  a: ofRealDate((date) => WEEKDAY_NAMES[weekdayOf(dayNumber(date))].slice(0, 3)),
  w: ofRealDate((date) => weekdayOf(dayNumber(date) + 1)),
  U: week(0),
  u: week(1),
  V: week(NO_WEEK_ZERO),
  v: week(ISO_WEEKS),
  X: weekYear(NO_WEEK_ZERO),
  x: weekYear(ISO_WEEKS),
  H: ({ hour }) => twoDigits(hour),
  k: ({ hour }) => hour,
  h: (value) => twoDigits(clockHour(value)),
  I: (value) => twoDigits(clockHour(value)),
  l: clockHour,
  p: meridiem,
  i: ({ minute }) => twoDigits(minute),
  S: ({ second }) => twoDigits(second),
  s: ({ second }) => twoDigits(second),
  f: ({ microsecond }) => digits(microsecond, 6),
  T: (value) => `${twoDigits(value.hour)}:${minutesAndSeconds(value)}`,
  r: (value) => `${twoDigits(clockHour(value))}:${minutesAndSeconds(value)} ${meridiem(value)}`,
};

const STANDARD_FORMATS = new Map([
  ['usa', { date: '%m.%d.%Y', datetime: '%Y-%m-%d %H.%i.%s', time: '%h:%i:%s %p' }],
  ['jis', { date: '%Y-%m-%d', datetime: '%Y-%m-%d %H:%i:%s', time: '%H:%i:%s' }],
  ['iso', { date: '%Y-%m-%d', datetime: '%Y-%m-%d %H:%i:%s', time: '%H:%i:%s' }],
  ['eur', { date: '%d.%m.%Y', datetime: '%Y-%m-%d %H.%i.%s', time: '%H.%i.%s' }],
  ['internal', { date: '%Y%m%d', datetime: '%Y%m%d%H%i%s', time: '%H%i%s' }],
]);

const FORMATTED = newText(([, format]) => format * GROWTH);

export const formatMoment = scalarOrNull([moment, word], FORMATTED, (value, format, frame) =>
  formatFields(value, format, frame),
);

export const FORMAT: Chapter = {
  date_format: formatMoment,
  time_format: scalarOrNull([time, word], FORMATTED, (value, format, frame) => {
    const formatted = formatFields({ date: 0, year: 0, month: 0, day: 0, ...timeFields(value) }, format, frame);
    return formatted !== null && value < 0 ? `-${formatted}` : formatted;
  }),
  get_format: define(1, 1, (call) => {
    const kind = call.keyword === 'date' || call.keyword === 'time' ? call.keyword : 'datetime';
    const formatOf = (standard: Value) => STANDARD_FORMATS.get((standard as string).toLowerCase())?.[kind] ?? null;
    // A literal stays one, from which STR_TO_DATE can take its type.
    return mapOperand(word.read(call.args[0]), newText(17)(siteOf(call, [])), formatOf, true);
  }),
};

function formatFields(value: Fields, format: string, frame: Frame): string | null {
  if (format === '' || !fitsPacket(format.length * GROWTH, frame, 'date_format')) return null;
  let result = '';
  for (let i = 0; i < format.length; i++) {
    const specified = format[i] === '%' && i + 1 < format.length;
    const specifier = specified ? SPECIFIERS[format[++i]] : undefined;
    const part = specifier ? specifier(value) : format[i];
    if (part === undefined) return null;
    result += String(part);
  }
  return result;
}
