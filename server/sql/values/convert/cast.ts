/** CAST, CONVERT and COLLATE. */
import { precisionTooBig, scaleOverPrecision, scaleTooBig } from '../../errors/schema.js';
import { collationMismatch, incorrectValue, outOfRange, truncatedValue, valueOutOfRange } from '../../errors/values.js';
import type { CastType } from '../../syntax/index.js';
import { Decimal } from '../decimal.js';
import { isBinary, isTemporal, isText, MAX_PRECISION, MAX_SCALE, stringType } from '../describe.js';
import type { Environment } from '../environment.js';
import { MAX_FLOAT } from '../float.js';
import { type Integer, normalizeInteger } from '../integer.js';
import type { Operand } from '../operand.js';
import { fullYear, yearOf } from '../temporal/calendar.js';
import type { DateTime } from '../temporal/date-time.js';
import { clampTime, MAX_FRACTION, roundTime, truncateTime } from '../temporal/time.js';
import { firstCharacters } from '../text/characters.js';
import { charsetOf } from '../text/charset.js';
import { COERCIBILITY } from '../text/coercibility.js';
import { collationOf } from '../text/collation.js';
import {
  BIGINT,
  type CollationName,
  type DecimalType,
  DOUBLE,
  type SqlType,
  type StringType,
  type TimeType,
  UNSIGNED_BIGINT,
} from '../type.js';
import { typeName } from '../type-name.js';
import type { Value } from '../value.js';
import { asDate, asDecimal, asDouble, asInteger, asString, convert } from './convert.js';
import { type Conversion, mapOperand, unchanged } from './fold.js';
import { SIGNED_RANGE, toInteger, WIDEST_RANGE } from './to-number.js';
import { charsetOfType, lengthAsString, toJson, toJsonScalar } from './to-text.js';

export const YEAR_RANGE = { min: 1901, max: 2155 };

const MAX_FLOAT_BITS = 24;
const MAX_DOUBLE_BITS = 53;
/** BINARY(n) pads, so n needs a bound. This is MySQL's default `max_allowed_packet`. */
const MAX_CAST_LENGTH = 64 << 20;

/** `collation` is the connection's. */
export function castType({ name, length, scale, charset }: CastType, from: SqlType, collation: CollationName): SqlType {
  const checkLength = (most: number) => {
    if (length !== undefined && length > most) throw precisionTooBig(length, 'CAST', most);
  };
  switch (name) {
    case 'signed':
      return BIGINT;
    case 'unsigned':
      return UNSIGNED_BIGINT;
    case 'decimal': {
      const type = { kind: name, precision: length || 10, scale: scale ?? 0, unsigned: false };
      if (type.scale > type.precision) throw scaleOverPrecision('');
      checkLength(MAX_PRECISION);
      if (type.scale > MAX_SCALE) throw scaleTooBig(type.scale, 'CAST', MAX_SCALE);
      return type;
    }
    case 'float':
      checkLength(MAX_DOUBLE_BITS);
      return (length ?? 0) > MAX_FLOAT_BITS ? DOUBLE : { ...DOUBLE, bytes: 4 };
    case 'double':
      return DOUBLE;
    case 'char':
    case 'binary': {
      const target = name === 'binary' ? name : charset === undefined ? collation : charsetOf(charset).defaultCollation;
      if (length === undefined) return wholeString(from, target);
      checkLength(MAX_CAST_LENGTH);
      return { kind: 'string', form: 'char', length, collation: target };
    }
    case 'time':
    case 'datetime':
      checkLength(MAX_FRACTION);
      return { kind: name, fraction: length ?? 0 };
    default:
      return { kind: name };
  }
}

export function cast(operand: Operand, type: SqlType): Operand {
  switch (type.kind) {
    case 'integer':
      return castToInteger(operand, type.unsigned);
    case 'decimal':
      return castToDecimal(operand, type);
    case 'float':
      return type.bytes === 8 ? convert(operand, type) : mapOperand(asDouble(operand), type, narrowToFloat);
    case 'string':
      return castToString(operand, type);
    case 'time':
    case 'datetime':
      return mapOperand(convert(operand, type), type, fractionFitter(type), true);
    case 'year':
      return castToYear(operand, type);
    case 'json':
      return mapOperand(
        operand,
        type,
        isBinary(operand.type) ? toJsonScalar(operand.type) : toJson(operand.type),
        true,
      );
    default:
      return mapOperand(convert(operand, type), type, unchanged, true);
  }
}

/** `CONVERT(operand USING charset)`. */
export function convertUsing(operand: Operand, charset: string): Operand {
  return convert(operand, wholeString(operand.type, charsetOf(charset).defaultCollation));
}

export function collate(operand: Operand, name: string): Operand {
  const collation = collationOf(name);
  const { type } = operand;
  const source = charsetOfType(type);
  if ((isText(type) || type.kind === 'json') && source !== collation.charset) {
    throw collationMismatch(collation.name, source.name);
  }
  const text = asString(operand, collation.name);
  return convert(text, { ...(text.type as StringType), coercibility: COERCIBILITY.explicit, numeric: false });
}

/** Brings a TIME or a DATETIME to its type's digits of a second. */
export function fractionFitter({ kind, fraction }: TimeType): Conversion {
  if (kind === 'time') {
    return (value, environment) => {
      const truncated = truncateTime(value as number, fraction);
      if (truncated === value || environment.mode.truncateFractions) return truncated;
      return clampTime(roundTime(value as number, fraction));
    };
  }
  return (value, environment) => {
    const truncated = (value as DateTime).truncate(fraction);
    return truncated === value || environment.mode.truncateFractions ? truncated : (value as DateTime).round(fraction);
  };
}

function wholeString(from: SqlType, collation: CollationName): StringType {
  return stringType(lengthAsString(from, collation), collation);
}

/** The 64 bits stay, and are read with the other sign. */
function castToInteger(operand: Operand, unsigned: boolean): Operand {
  const range = unsigned || operand.type.kind !== 'decimal' ? WIDEST_RANGE : SIGNED_RANGE;
  const read = toInteger(operand.type, range);
  const wrap = (value: Integer): Integer => {
    if (typeof value === 'number' && (value >= 0 || !unsigned)) return value;
    return normalizeInteger(unsigned ? BigInt.asUintN(64, BigInt(value)) : BigInt.asIntN(64, BigInt(value)));
  };
  return mapOperand(operand, unsigned ? UNSIGNED_BIGINT : BIGINT, (value, frame) => wrap(read(value, frame)));
}

function castToDecimal(operand: Operand, type: DecimalType): Operand {
  const largest = Decimal.largest(type.precision, type.scale);
  return mapOperand(asDecimal(operand), type, (value, frame) => {
    const rounded = (value as Decimal).round(type.scale);
    if (rounded.abs().compare(largest) <= 0) return rounded;
    frame.complain(outOfRange(`cast(${(value as Decimal).toString()} as ${typeName(type)})`, 1));
    return rounded.sign < 0 ? largest.negate() : largest;
  });
}

function narrowToFloat(value: Value): number {
  if (Math.abs(value as number) > MAX_FLOAT) throw valueOutOfRange('FLOAT', `cast(${value as number} as float)`);
  return Math.fround(value as number);
}

/** The form `char` says that a length was written. The result is a VARCHAR either way. */
function castToString(operand: Operand, target: StringType): Operand {
  const { length, form, collation } = target;
  const text = convert(operand, target);
  if (form !== 'char') return mapOperand(text, target, unchanged, true);
  const binary = collation === 'binary';
  const fit = (value: Value, environment: Environment) => {
    const kept = firstCharacters(value as string, length);
    if (kept !== value)
      environment.complain(truncatedValue(`${binary ? 'BINARY' : 'CHAR'}(${length})`, value as string));
    return binary ? kept.padEnd(length, '\0') : kept;
  };
  return mapOperand(text, stringType(length, collation), fit, true);
}

function castToYear(operand: Operand, type: SqlType): Operand {
  if (isTemporal(operand.type)) return mapOperand(asDate(operand), type, (date) => yearOf(date as number), true);
  const zeroIsShort = isText(operand.type);
  const toYear = (value: Value, environment: Environment) => {
    const year = Number(value);
    if (year >= 0 && year < 100) return year === 0 && !zeroIsShort ? 0 : fullYear(year);
    if (year >= YEAR_RANGE.min && year <= YEAR_RANGE.max) return year;
    environment.complain(incorrectValue('YEAR', String(year)));
    return null;
  };
  return mapOperand(asInteger(operand), type, toYear, true);
}
