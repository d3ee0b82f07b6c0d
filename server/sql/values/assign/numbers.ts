/** Storing into numeric columns. */
import { dataTooLong, dataTruncated, incorrectValueForColumn, outOfRange } from '../../errors/values.js';
import { YEAR_RANGE } from '../convert/cast.js';
import { exactNumber, leadingNumber, toDecimal, toDouble, toInteger } from '../convert/to-number.js';
import { toDate } from '../convert/to-temporal.js';
import { toText } from '../convert/to-text.js';
import { Decimal } from '../decimal.js';
import { isIntegral, isNumeric, isTemporal } from '../describe.js';
import type { Environment } from '../environment.js';
import { MAX_FLOAT, roundHalfEven } from '../float.js';
import { clamp, type Integer, integerOfBytes, integerOfDouble, integerRange, normalizeInteger } from '../integer.js';
import { fullYear, yearOf } from '../temporal/calendar.js';
import { charsetOf } from '../text/charset.js';
import type { DecimalType, FloatType, IntegerType, SqlType } from '../type.js';
import type { Value } from '../value.js';
import type { Assign } from './assign.js';

/** Fits a number to a column, and says so if it is out of range. */
type Fit<T> = (number: T, environment: Environment, row: number) => Value;

/** Text that is a safe integer and nothing else. */
const PLAIN_INTEGER = /^\d{1,15}$/;

export function integerAssigner(from: SqlType, to: IntegerType, column: string): Assign {
  const range = integerRange(to);
  const fit: Fit<Integer> = (value, environment, row) => {
    if (value >= range.min && value <= range.max) return value;
    environment.complain(outOfRange(column, row));
    return clamp(value, range);
  };
  return wholeNumberAssigner(from, column, fit);
}

export function decimalAssigner(from: SqlType, to: DecimalType, column: string): Assign {
  const largest = Decimal.largest(to.precision, to.scale);
  const least = to.unsigned ? new Decimal(0, to.scale) : largest.negate();
  const fit: Fit<Decimal> = (value, environment, row) => {
    const rounded = value.round(to.scale);
    if (rounded.unscaled > largest.unscaled || rounded.unscaled < least.unscaled || (to.unsigned && value.sign < 0)) {
      environment.complain(outOfRange(column, row));
      return value.sign < 0 ? least : largest;
    }
    if (value.scale > to.scale && rounded.compare(value) !== 0) environment.warn(dataTruncated(column, row), 'Note');
    return rounded;
  };
  if (isRead(from)) return textAssigner(column, 'decimal', (digits) => Decimal.parse(digits) ?? Decimal.ZERO, fit);
  if (from.kind === 'float') {
    return (value, environment, row) => {
      const exact = Decimal.fromDouble(value as number);
      if (exact.isZero && value !== 0) environment.warn(dataTruncated(column, row), 'Note');
      return fit(exact, environment, row);
    };
  }
  const read = toDecimal(from);
  return (value, environment, row) => fit(read(value, environment), environment, row);
}

export function floatAssigner(from: SqlType, to: FloatType, column: string): Assign {
  const { precision, scale, bytes, unsigned } = to;
  const declared = precision === undefined ? Infinity : 10 ** (precision - (scale ?? 0)) - 10 ** -(scale ?? 0);
  const max = Math.min(declared, bytes === 4 ? MAX_FLOAT : Number.MAX_VALUE);
  const min = unsigned ? 0 : -max;
  const fit: Fit<number> = (value, environment, row) => {
    const rounded = scale === undefined || !Number.isFinite(value) ? value : roundToScale(value, scale);
    if (rounded < min || rounded > max) environment.complain(outOfRange(column, row));
    const kept = rounded < min ? min : Math.min(rounded, max);
    return bytes === 4 ? Math.fround(kept) : kept;
  };
  if (isRead(from)) return textAssigner(column, undefined, Number, fit);
  const read = toDouble(from);
  return (value, environment, row) => fit(read(value, environment), environment, row);
}

export function bitAssigner(from: SqlType, bits: number, column: string): Assign {
  const max = normalizeInteger(2n ** BigInt(bits) - 1n);
  const fit: Fit<Integer> = (value, environment, row) => {
    const pattern = value < 0 && value >= -(2n ** 63n) ? BigInt.asUintN(64, BigInt(value)) : value;
    if (pattern >= 0 && pattern <= max) return pattern;
    environment.complain(environment.strict ? dataTooLong(column, row) : outOfRange(column, row));
    return max;
  };
  if (isNumeric(from)) return wholeNumberAssigner(from, column, fit);
  const bytesOf = toText(from, charsetOf('binary'));
  return (value, environment, row) => {
    const significant = (bytesOf(value, environment) as string).replace(/^\0+/, '');
    return fit(integerOfBytes(significant.slice(0, 9)), environment, row);
  };
}

export function yearAssigner(from: SqlType, column: string): Assign {
  const fit: Fit<Integer> = (value, environment, row) => {
    if (value === 0 || (value >= YEAR_RANGE.min && value <= YEAR_RANGE.max)) return value;
    if (value > 0 && value < 100) return fullYear(Number(value));
    environment.complain(outOfRange(column, row));
    return 0;
  };
  if (isTemporal(from)) {
    const date = toDate(from);
    return (value, environment, row) => fit(yearOf(date(value, environment) ?? 0), environment, row);
  }
  const assign = wholeNumberAssigner(from, column, fit);
  // As text, 0 and 00 are the year 2000.
  return (value, environment, row) => (value === '0' || value === '00' ? 2000 : assign(value, environment, row));
}

function wholeNumberAssigner(from: SqlType, column: string, fit: Fit<Integer>): Assign {
  if (isIntegral(from)) return fit as Assign;
  if (isRead(from)) {
    const assign = textAssigner(column, 'integer', (digits) => Decimal.parse(digits)?.toInteger() ?? 0, fit);
    return (value, environment, row) =>
      PLAIN_INTEGER.test(value as string) ? fit(Number(value), environment, row) : assign(value, environment, row);
  }
  if (from.kind === 'float') {
    return (value, environment, row) => fit(integerOfDouble(roundHalfEven(value as number)), environment, row);
  }
  if (isTemporal(from)) {
    const digits = toInteger(from);
    return (value, environment, row) => fit(digits(value, environment), environment, row);
  }
  const read = toDecimal(from);
  return (value, environment, row) => fit(read(value, environment).toInteger(), environment, row);
}

/** Whether its values are text from which a number has to be read. */
function isRead(type: SqlType): boolean {
  return (type.kind === 'string' || type.kind === 'geometry') && exactNumber(type) === undefined;
}

/** Text with no number in it is an incorrect value of `typeName`, or without one is merely truncated. */
function textAssigner<T>(
  column: string,
  typeName: string | undefined,
  read: (digits: string) => T,
  fit: Fit<T>,
): Assign {
  return (value, environment, row) => {
    const { digits, truncated } = leadingNumber(value as string);
    if (digits === '' && typeName)
      environment.complain(incorrectValueForColumn(typeName, value as string, column, row));
    const number = read(digits);
    const stored = fit(number, environment, row);
    // An integer that is out of range gets no second complaint.
    if (typeName === 'integer' && stored !== number) return stored;
    if (digits === '' ? !typeName : truncated) environment.complain(dataTruncated(column, row));
    return stored;
  };
}

function roundToScale(value: number, scale: number): number {
  const whole = Math.floor(value);
  return whole + roundHalfEven((value - whole) * 10 ** scale) / 10 ** scale;
}
