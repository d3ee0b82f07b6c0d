/** STR_TO_DATE: text as a date or a time, by a format. A format that is known while planning decides the result's type. */
import { wrongValueForFunction } from '../../errors/functions.js';
import { wrongArguments } from '../../errors/query.js';
import { truncatedValue } from '../../errors/values.js';
import {
  dateOfDayNumber,
  DateTime,
  dateTimeType,
  daysInMonth,
  fullYear,
  isCompleteDate,
  MAX_FRACTION,
  MICROS_PER_DAY,
  packDate,
  packTime,
  timeType,
} from '../../values/index.js';
import type { SqlMode } from '../../values/environment.js';
import type { Operand } from '../../values/operand.js';
import { DATE, type SqlType } from '../../values/type.js';
import { applyOrNull, type Chapter, define } from '../define.js';
import { word } from '../parameters.js';
import type { Call } from '../types.js';
import { MONTH_NAMES, WEEKDAY_NAMES } from './format.js';
import { firstWeekStart, newYearsDay, weekdayOf } from './week.js';

type Field =
  | 'year'
  | 'month'
  | 'day'
  | 'yearDay'
  | 'weekday'
  | 'week'
  | 'weekMode'
  | 'weekYear'
  | 'hour'
  | 'clockHour'
  | 'afternoon'
  | 'minute'
  | 'second'
  | 'microsecond';
type Found = Partial<Record<Field, number>>;

interface Specifier {
  readonly pattern: RegExp;
  /** Undefined if the text is not acceptable. */
  read(text: string): Found | undefined;
}

const number = (maxDigits: number, read: (value: number, text: string) => Found | undefined): Specifier => ({
  pattern: new RegExp(`\\d{1,${maxDigits}}`, 'y'),
  read: (text) => read(Number(text), text),
});
const named = (names: readonly string[], read: (position: number) => Found): Specifier => ({
  pattern: /[a-z]+/iy,
  read(text) {
    const position = names.findIndex((name) => name.toLowerCase() === text.toLowerCase());
    return position < 0 ? undefined : read(position);
  },
});
const skipped = (pattern: RegExp): Specifier => ({ pattern, read: () => ({}) });
const abbreviated = (names: readonly string[]) => names.map((name) => name.slice(0, 3));
const week = (weekMode: number) => number(2, (value) => (value <= 53 ? { week: value, weekMode } : undefined));

const SPECIFIERS: Readonly<Partial<Record<string, Specifier>>> = {
  Y: number(4, (year, text) => ({ year: text.length <= 2 ? fullYear(year) : year })),
  y: number(2, (year) => ({ year: fullYear(year) })),
  m: number(2, (month) => ({ month })),
  M: named(MONTH_NAMES, (position) => ({ month: position + 1 })),
  b: named(abbreviated(MONTH_NAMES), (position) => ({ month: position + 1 })),
  d: number(2, (day) => ({ day })),
  D: { pattern: /\d{1,2}.{0,2}/y, read: (text) => ({ day: parseInt(text) }) },
  j: number(3, (yearDay) => ({ yearDay })),
  W: named(WEEKDAY_NAMES, (weekday) => ({ weekday })),
  a: named(abbreviated(WEEKDAY_NAMES), (weekday) => ({ weekday })),
  w: number(1, (fromSunday) => (fromSunday < 7 ? { weekday: (fromSunday + 6) % 7 } : undefined)),
  U: week(0),
  u: week(1),
  V: week(2),
  v: week(3),
  X: number(4, (weekYear) => ({ weekYear })),
  H: number(2, (hour) => ({ hour })),
  h: number(2, (clockHour) => (clockHour >= 1 && clockHour <= 12 ? { clockHour } : undefined)),
  p: { pattern: /[ap]m/iy, read: (text) => ({ afternoon: Number(/p/i.test(text)) }) },
  i: number(2, (minute) => ({ minute })),
  s: number(2, (second) => ({ second })),
  f: number(MAX_FRACTION, (_, text) => ({ microsecond: Number(text.padEnd(MAX_FRACTION, '0')) })),
  '.': skipped(/[!-/:-@[-`{-~]*/y),
  '@': skipped(/[a-z]*/iy),
  '#': skipped(/\d*/y),
  '%': skipped(/%/y),
};

const SYNONYMS: Readonly<Partial<Record<string, string>>> = {
  '%c': '%m',
  '%e': '%d',
  '%k': '%H',
  '%I': '%h',
  '%l': '%h',
  '%S': '%s',
  '%x': '%X',
  '%T': '%H:%i:%s',
  '%r': '%h:%i:%s %p',
};

const MAX_FORMAT_LENGTH = 65_535;

export const SCAN: Chapter = { str_to_date: define(2, 2, stringToDate) };

function stringToDate({ args: [given, pattern] }: Call): Operand {
  const format = word.read(pattern);
  const known = format.literal?.value;
  const type = typeof known === 'string' ? typeOfFormat(tokensOf(known)) : dateTimeType(MAX_FRACTION);
  return applyOrNull([word.read(given), format], type, (text, layout, frame) => {
    const scanned = scan(text, tokensOf(layout));
    const value = scanned && assemble(scanned.found);
    if (!value || (type.kind !== 'time' && !isAllowed(value, frame.mode))) {
      frame.complain(wrongValueForFunction('datetime', text, 'str_to_date'));
      return null;
    }
    if (scanned.rest.trim() !== '') frame.complain(truncatedValue(type.kind, text));
    if (type.kind === 'time') return value.day * MICROS_PER_DAY + value.time;
    return type.kind === 'date' ? value.date : value;
  });
}

/** Specifiers and single characters. Spaces count for nothing, in the format as in the text. */
function tokensOf(format: string): string[] {
  if (format.length > MAX_FORMAT_LENGTH) throw wrongArguments('str_to_date');
  return format.replace(/%./gs, (token) => SYNONYMS[token] ?? token).match(/%.|\S/gs) ?? [];
}

/** A day of the month with a time, and no month or year, is a duration. */
function typeOfFormat(tokens: readonly string[]): SqlType {
  const has = (letters: string) => tokens.some((token) => token.length === 2 && letters.includes(token[1]));
  const fraction = has('f') ? MAX_FRACTION : 0;
  if (!has('Hhpisf')) return DATE;
  return has('YymMbjWawUuVvX') ? dateTimeType(fraction) : timeType(fraction);
}

/** The text may end before the format does. */
function scan(text: string, tokens: readonly string[]): { found: Found; rest: string } | undefined {
  const found: Found = {};
  let rest = text;
  for (const token of tokens) {
    rest = rest.trimStart();
    if (rest === '') break;
    const taken = token.length === 1 ? rest.startsWith(token) && token : take(SPECIFIERS[token[1]], rest, found);
    if (taken === false) return undefined;
    rest = rest.slice(taken.length);
  }
  return { found, rest };
}

function take(specifier: Specifier | undefined, text: string, found: Found): string | false {
  if (!specifier) return false;
  specifier.pattern.lastIndex = 0;
  const taken = specifier.pattern.exec(text)?.[0];
  const fields = taken === undefined ? undefined : specifier.read(taken);
  Object.assign(found, fields);
  return fields !== undefined && (taken as string);
}

function assemble(found: Found): DateTime | undefined {
  const { clockHour, afternoon, minute = 0, second = 0, microsecond } = found;
  const hour = clockHour === undefined ? (found.hour ?? 0) : (clockHour % 12) + 12 * (afternoon ?? 0);
  if (hour > 23 || minute > 59 || second > 59 || (afternoon !== undefined && clockHour === undefined)) return undefined;
  const date = dateOf(found);
  return date === undefined ? undefined : new DateTime(date, packTime(hour, minute, second, microsecond));
}

function dateOf({
  year = 0,
  month = 0,
  day = 0,
  yearDay,
  weekday,
  week,
  weekMode = 0,
  weekYear,
}: Found): number | undefined {
  if (week !== undefined && weekday !== undefined) {
    if (weekMode >= 2 !== (weekYear !== undefined)) return undefined;
    const start = firstWeekStart(weekYear ?? year, weekMode) + (week - 1) * 7;
    return dateOfDayNumber(start + ((weekday - weekdayOf(start) + 7) % 7)) || undefined;
  }
  if (yearDay) return dateOfDayNumber(newYearsDay(year) + yearDay - 1) || undefined;
  return month <= 12 && day <= 31 ? packDate(year, month, day) : undefined;
}

function isAllowed({ date, year, month, day }: DateTime, mode: SqlMode): boolean {
  if (!isCompleteDate(date)) return !mode.noZeroDate && (date === 0 || !mode.noZeroInDate);
  return mode.allowInvalidDates || day <= daysInMonth(year, month);
}
