/** Any value as a number. Text gives the number that it starts with, and a complaint if anything else follows. */
import { invalidJsonCast, truncatedValue } from '../../errors/values.js';
import { Decimal } from '../decimal.js';
import { isHexLiteral, MAX_PRECISION } from '../describe.js';
import type { Environment } from '../environment.js';
import { roundHalfEven } from '../float.js';
import { clamp, type Integer, integerOfBytes, integerOfDouble, integerRange, normalizeInteger } from '../integer.js';
import type { Json } from '../json/json.js';
import { memberNumbering } from '../members.js';
import type { DateTime } from '../temporal/date-time.js';
import { MAX_FRACTION, roundTime, timeFields } from '../temporal/time.js';
import { BIGINT, type SqlType, UNSIGNED_BIGINT } from '../type.js';
import { type Conversion, unchanged } from './fold.js';

export interface LeadingNumber {
  /** Empty if the text starts with no number. */
  readonly digits: string;
  /** Whether anything but white space is left over. */
  readonly truncated: boolean;
}

export const SIGNED_RANGE = integerRange(BIGINT);
/** What a signed or an unsigned BIGINT holds. */
export const WIDEST_RANGE = { min: SIGNED_RANGE.min, max: integerRange(UNSIGNED_BIGINT).max };

const LARGEST_DECIMAL = Decimal.largest(MAX_PRECISION, 0);
const NUMBER = /^[ \t-\r]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)?[ \t-\r]*/i;
const INTEGER = /^[ \t-\r]*([+-]?\d+)?[ \t-\r]*/;

export function leadingNumber(text: string, pattern = NUMBER): LeadingNumber {
  const [matched, digits = ''] = pattern.exec(text) as RegExpExecArray;
  return { digits, truncated: matched.length < text.length };
}

/** For a type whose values are exact numbers, or stand for them: the value as a `Decimal` or as an `Integer`. */
export function exactNumber(type: SqlType): Conversion<Integer | Decimal> | undefined {
  switch (type.kind) {
    case 'integer':
    case 'decimal':
    case 'bit':
    case 'year':
    case 'date':
    case 'null':
      return unchanged;
    case 'time':
      return (value) => numberOfClock(0, value as number, type.fraction);
    case 'datetime':
    case 'timestamp':
      return (value) => numberOfClock((value as DateTime).date, (value as DateTime).time, type.fraction);
    case 'enum':
    case 'set': {
      const numbering = memberNumbering(type);
      return (value) => numbering.numberOf(value as string);
    }
    default:
      return isHexLiteral(type) ? (value) => integerOfBytes((value as string).slice(-8)) : undefined;
  }
}

export function toDouble(type: SqlType): Conversion<number> {
  if (type.kind === 'float' || (type.kind === 'integer' && type.bytes < 8)) return unchanged;
  if (type.kind === 'json') return fromJson('DOUBLE', doubleOfExact, (value) => value, doubleOfText);
  const exact = exactNumber(type);
  if (!exact) return (value, environment) => doubleOfText(value as string, environment);
  return (value, environment) => doubleOfExact(exact(value, environment));
}

export function toDecimal(type: SqlType): Conversion<Decimal> {
  if (type.kind === 'decimal') return unchanged;
  if (type.kind === 'float') return (value, environment) => decimalOfDouble(value as number, environment);
  if (type.kind === 'json') return fromJson('DECIMAL', decimalOfExact, decimalOfDouble, decimalOfText);
  const exact = exactNumber(type);
  if (!exact) return (value, environment) => decimalOfText(value as string, environment);
  return (value, environment) => decimalOfExact(exact(value, environment));
}

/** Rounds, and keeps the result within `range`, except that a value which is an integer already stays as it is. */
export function toInteger(type: SqlType, range = SIGNED_RANGE): Conversion<Integer> {
  const ofDouble = (value: number) => clamp(integerOfDouble(roundHalfEven(value)), SIGNED_RANGE);
  const within = (value: Integer, type: string, text: string | Decimal, environment: Environment) => {
    if (value < range.min || value > range.max) environment.complain(truncatedValue(type, text.toString()));
    return clamp(value, range);
  };
  const ofExact = (value: Integer | Decimal, environment: Environment) =>
    value instanceof Decimal ? within(value.toInteger(), 'DECIMAL', value, environment) : value;
  const ofText = (text: string, environment: Environment) => {
    const { digits, truncated } = leadingNumber(text, INTEGER);
    const value = Decimal.parse(digits)?.unscaled ?? 0;
    if (!truncated && digits !== '') return within(value, 'INTEGER', text, environment);
    environment.complain(truncatedValue('INTEGER', text));
    return clamp(value, range);
  };

  if (type.kind === 'float') return (value) => ofDouble(value as number);
  if (type.kind === 'json') return fromJson('INTEGER', ofExact, ofDouble, ofText);
  // The time rounds, not its number, which would give a sixtieth second.
  if (type.kind === 'time') return (value) => numberOfClock(0, roundTime(value as number, 0), 0) as Integer;
  if (type.kind === 'datetime' || type.kind === 'timestamp') {
    return (value) => {
      const { date, time } = (value as DateTime).round(0);
      return numberOfClock(date, time, 0) as Integer;
    };
  }
  const exact = exactNumber(type);
  if (!exact) return (value, environment) => ofText(value as string, environment);
  if (type.kind !== 'decimal') return exact as Conversion<Integer>;
  return (value, environment) => ofExact(exact(value, environment), environment);
}

export function decimalOfExact(value: Integer | Decimal): Decimal {
  return value instanceof Decimal ? value : Decimal.fromInteger(value);
}

function doubleOfExact(value: Integer | Decimal): number {
  return value instanceof Decimal ? value.toNumber() : Number(value);
}

function doubleOfText(text: string, environment: Environment): number {
  const { digits, truncated } = leadingNumber(text);
  const value = Number(digits);
  if (truncated || !Number.isFinite(value)) environment.complain(truncatedValue('DOUBLE', text));
  return Number.isFinite(value) ? value : Math.sign(value) * Number.MAX_VALUE;
}

function decimalOfText(text: string, environment: Environment): Decimal {
  const { digits, truncated } = leadingNumber(text);
  const value = Decimal.parse(digits);
  if (value && !truncated) return withinDecimalRange(value, text, environment);
  environment.complain(truncatedValue('DECIMAL', text));
  return value ?? Decimal.ZERO;
}

function decimalOfDouble(value: number, environment: Environment): Decimal {
  return withinDecimalRange(Decimal.fromDouble(value), String(value), environment);
}

function withinDecimalRange(value: Decimal, text: string, environment: Environment): Decimal {
  if (typeof value.unscaled === 'number' || value.integerDigits <= MAX_PRECISION) return value;
  environment.complain(truncatedValue('DECIMAL', text));
  return value.sign < 0 ? LARGEST_DECIMAL.negate() : LARGEST_DECIMAL;
}

/** The number yyyymmddhhmmss.ffffff. */
function numberOfClock(date: number, time: number, fraction: number): Integer | Decimal {
  const { negative, hour, minute, second, microsecond } = timeFields(time);
  const whole = date * 1_000_000 + hour * 10_000 + minute * 100 + second;
  if (fraction === 0) return negative ? 0 - whole : whole;
  const number = new Decimal(whole, 0).add(new Decimal(microsecond, MAX_FRACTION)).round(fraction);
  return negative ? number.negate() : number;
}

function fromJson<T extends Integer | Decimal>(
  target: string,
  ofExact: (value: Integer | Decimal, environment: Environment) => T,
  ofDouble: (value: number, environment: Environment) => T,
  ofText: (text: string, environment: Environment) => T,
): Conversion<T> {
  return (value, environment) => {
    const { node } = value as Json;
    if (typeof node === 'number') return ofDouble(node, environment);
    if (typeof node === 'string') return ofText(node, environment);
    if (typeof node === 'bigint') return ofExact(normalizeInteger(node), environment);
    if (node instanceof Decimal) return ofExact(node, environment);
    if (typeof node !== 'boolean') environment.complain(invalidJsonCast(target));
    return ofExact(node === true ? 1 : 0, environment);
  };
}
