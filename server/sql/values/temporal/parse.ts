/** Reads dates and times from text and from numbers, in all of MySQL's relaxed forms. */
import type { Decimal } from '../decimal.js';
import { daysInMonth, fullYear } from './calendar.js';
import { DateTime } from './date-time.js';
import { clampTime, MAX_FRACTION, MICROS_PER_SECOND, packTime } from './time.js';
import { parseOffset } from './time-zone.js';

export interface ParsedTime<T = number> {
  readonly value: T;
  /** How many digits of a second were written, at most 6. */
  readonly fraction: number;
  /** Something was left over, or a time was out of range. */
  readonly truncated: boolean;
}

export interface ParsedDateTime extends ParsedTime<DateTime> {
  readonly hasTime: boolean;
  /** The offset from UTC that followed it. */
  readonly offsetSeconds?: number;
}

const MARK = '[!-/:-@[-`{-~]';
const DELIMITED = new RegExp(
  String.raw`^(\d{1,4})${MARK}+(\d{1,2})${MARK}+(\d{1,2})(?!\d)` +
    String.raw`(?:(?:T|(?:\s|${MARK})+)(\d{1,2})(?:${MARK}+(\d{1,2})(?:${MARK}+(\d{1,2})(?:\.(\d*))?)?)?(?!\d))?`,
);
const UNDELIMITED = /^(\d{5,})(?:T(\d+))?(?:\.(\d*))?/;
const LONG_FIELD = new RegExp(String.raw`^(?:\s|${MARK})+\d{3}`);
const ONLY_MARKS = new RegExp(String.raw`^(?:\s|${MARK})*$`);
const CLOCK = /^(?:(\d+)\s+(?=\d\d|\d:))?(\d+)(?::(\d+)(?::(\d+))?)?(?:\.(\d*))?/;
/** Text shorter than this is never a date and a time. */
const MIN_DATE_TIME_LENGTH = 12;
const MAX_TEXT_LENGTH = 256;

/** Zero months and days pass. With `anyDay`, as under ALLOW_INVALID_DATES, every month has 31 days. */
export function parseDateTime(input: string, anyDay = false): ParsedDateTime | undefined {
  const text = input.trim().slice(0, MAX_TEXT_LENGTH);
  const split = splitDelimited(text) ?? splitUndelimited(text);
  if (!split) return undefined;
  const { fields, digits, rest } = split;
  const [writtenYear, month, day = 0, hour = 0, minute = 0, second = 0] = fields.map(Number);
  const isZero = fields.every((field) => Number(field) === 0);
  const year = fields[0].length === 2 && !isZero ? fullYear(writtenYear) : writtenYear;
  if (fields.length < 3 || month > 12 || hour > 23 || minute > 59 || second > 59) return undefined;
  if (day > (anyDay || month === 0 ? 31 : daysInMonth(year, month))) return undefined;

  const micros = microsOf(digits);
  const whole = DateTime.of(year, month, day, hour, minute, second);
  const value = micros < MICROS_PER_SECOND ? new DateTime(whole.date, whole.time + micros) : whole.addMicros(micros);
  const offsetSeconds = fields.length === 6 && rest.length === 6 ? parseOffset(rest) : undefined;
  const truncated = offsetSeconds === undefined && (fields.length === 6 ? rest !== '' : !ONLY_MARKS.test(rest));
  const fraction = Math.min(digits.length, MAX_FRACTION);
  return value && { value, hasTime: fields.length > 3, fraction, truncated, offsetSeconds };
}

/** A date and time gives its time of day. */
export function parseTime(input: string): ParsedTime | undefined {
  const trimmed = input.trim();
  const negative = trimmed.startsWith('-');
  const text = negative ? trimmed.slice(1) : trimmed;
  if (text.length >= MIN_DATE_TIME_LENGTH && /^(?:\d{12}|\d+\D\d+\D\d+[\sT]+\d)/.test(text)) {
    const parsed = parseDateTime(text);
    return parsed && { value: parsed.value.time, fraction: parsed.fraction, truncated: parsed.truncated };
  }
  const match = CLOCK.exec(text.startsWith('.') ? `0${text}` : text);
  // A number with an exponent is not a time that has something left over.
  if (!match || /^e[+-]?\d/i.test(text.slice(match[0].length))) return undefined;
  const [matched, days, first, minutes, seconds, digits = ''] = match;
  const [hour, minute, second] =
    days === undefined && minutes === undefined
      ? splitHundreds(Number(first))
      : [Number(days ?? 0) * 24 + Number(first), Number(minutes ?? 0), Number(seconds ?? 0)];
  if (minute > 59 || second > 59 || hour >= 2 ** 32) return undefined;
  const micros = packTime(hour, minute, second, microsOf(digits));
  const value = clampTime(negative ? 0 - micros : micros);
  const truncated = matched.length < text.length || Math.abs(value) < micros;
  return { value, fraction: Math.min(digits.length, MAX_FRACTION), truncated };
}

/** Reads YYMMDD, YYYYMMDD, YYMMDDhhmmss or YYYYMMDDhhmmss, whose leading zeros a number has lost. */
export function dateTimeOfNumber(number: Decimal, anyDay = false): ParsedDateTime | undefined {
  const [whole, digits = ''] = number.toString().split('.');
  const length = [6, 8, 12, 14].find((candidate) => whole.length <= candidate);
  if (number.sign < 0 || length === undefined || (whole !== '0' && whole.length < 3)) return undefined;
  return parseDateTime(whole.padStart(length, '0') + (length > 8 ? `.${digits}` : ''), anyDay);
}

/** Reads hhmmss, or a date and time. */
export function timeOfNumber(number: Decimal): ParsedTime | undefined {
  const dateTime = number.integerDigits > 10 ? dateTimeOfNumber(number) : undefined;
  if (dateTime) return { value: dateTime.value.time, fraction: dateTime.fraction, truncated: false };
  if (number.integerDigits > 7) return { value: clampTime(number.sign * Infinity), fraction: 0, truncated: true };
  return parseTime(number.toString());
}

interface Split {
  /** The year, month, day, hour, minute and second, as far as they are written. */
  readonly fields: string[];
  /** Of a second. */
  readonly digits: string;
  readonly rest: string;
}

function splitDelimited(text: string): Split | undefined {
  const match = DELIMITED.exec(text);
  if (!match) return undefined;
  const fields = match.slice(1, 7).filter((field) => field !== undefined);
  const rest = text.slice(match[0].length);
  return fields.length < 6 && LONG_FIELD.test(rest) ? undefined : { fields, digits: match[7] ?? '', rest };
}

function splitUndelimited(text: string): Split | undefined {
  const match = UNDELIMITED.exec(text);
  if (!match) return undefined;
  const all = match[1] + (match[2] ?? '');
  const yearLength = all.length === 8 || all.length >= 14 ? 4 : 2;
  const fields = [all.slice(0, yearLength), ...(all.slice(yearLength).match(/\d\d?/g) ?? [])];
  if (fields.length > 6) return undefined;
  if (fields.length < 6) return { fields, digits: '', rest: text.slice(match[0].length - (match[3]?.length ?? 0)) };
  return { fields, digits: match[3] ?? '', rest: text.slice(match[0].length) };
}

/** Rounds at the seventh digit, so the result may be a whole second. */
function microsOf(digits: string): number {
  return Number(digits.slice(0, MAX_FRACTION).padEnd(MAX_FRACTION, '0')) + (digits[MAX_FRACTION] >= '5' ? 1 : 0);
}

function splitHundreds(hhmmss: number): number[] {
  return [Math.floor(hhmmss / 10_000), Math.floor(hhmmss / 100) % 100, hhmmss % 100];
}
