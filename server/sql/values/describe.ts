/** Questions about types, and ways to make them. */
import { integerRange } from './integer.js';
import { characterCount } from './text/characters.js';
import { collationOf } from './text/collation.js';
import {
  type CollationName,
  type DecimalType,
  DOUBLE,
  type EnumType,
  type FloatType,
  type IntegerType,
  type SqlType,
  type StringType,
  type TimeType,
  UNSIGNED_BIGINT,
} from './type.js';

export type NumericType = IntegerType | DecimalType | FloatType;

export const MAX_PRECISION = 65;
export const MAX_SCALE = 30;
/** The bytes that TINYTEXT, TEXT, MEDIUMTEXT and LONGTEXT hold. */
export const TEXT_SIZES = [0xff, 0xffff, 0xff_ffff, 0xffff_ffff] as const;

const MAX_VARCHAR_BYTES = 0xffff;
const INTEGER_WIDTHS = { 1: 4, 2: 6, 3: 9, 4: 11, 8: 20 };
const UNSIGNED_WIDTHS = { 1: 3, 2: 5, 3: 8, 4: 10, 8: 20 };
const FLOAT_WIDTHS = { 4: 12, 8: 22 };
const TEMPORAL_WIDTHS = { time: 10, datetime: 19, timestamp: 19 };
const TEMPORAL_DIGITS = { time: 7, datetime: 14, timestamp: 14 };

/** A VARCHAR of `length` characters, or the least TEXT that holds them if no VARCHAR does. */
export function stringType(length: number, collation: CollationName, coercibility?: number): StringType {
  const bytes = length * collationOf(collation).charset.maxBytes;
  if (bytes <= MAX_VARCHAR_BYTES) return { kind: 'string', form: 'varchar', length, collation, coercibility };
  return textType(bytes, collation, coercibility);
}

export function textType(bytes: number, collation: CollationName, coercibility?: number): StringType {
  const length = TEXT_SIZES.find((size) => bytes <= size) ?? TEXT_SIZES[3];
  return { kind: 'string', form: 'text', length, collation, coercibility };
}

export function decimalType(precision: number, scale: number): DecimalType {
  const kept = Math.min(scale, MAX_SCALE);
  const digits = Math.max(precision - (scale - kept), kept, 1);
  return { kind: 'decimal', precision: Math.min(digits, MAX_PRECISION), scale: kept, unsigned: false };
}

export function timeType(fraction: number): TimeType {
  return { kind: 'time', fraction };
}

export function dateTimeType(fraction: number): TimeType {
  return { kind: 'datetime', fraction };
}

export function isText(type: SqlType): type is StringType | EnumType {
  return type.kind === 'string' || type.kind === 'enum' || type.kind === 'set';
}

export function isBinary(type: SqlType): boolean {
  return isText(type) ? type.collation === 'binary' : type.kind === 'geometry';
}

export function isTemporal({ kind }: SqlType): boolean {
  return kind === 'date' || kind === 'time' || kind === 'datetime' || kind === 'timestamp';
}

export function isNumeric(type: SqlType): boolean {
  return isIntegral(type) || type.kind === 'decimal' || type.kind === 'float';
}

/** Whether its values are `Integer`s that mean themselves. */
export function isIntegral({ kind }: SqlType): boolean {
  return kind === 'integer' || kind === 'bit' || kind === 'year';
}

/** A column made from such a literal has no coercibility, and is plain bytes. */
export function isHexLiteral(type: SqlType): boolean {
  return type.kind === 'string' && type.numeric === true && type.coercibility !== undefined;
}

/** What a value of this type is in arithmetic. */
export function numericType(type: SqlType): NumericType {
  switch (type.kind) {
    case 'integer':
    case 'decimal':
    case 'float':
      return type;
    case 'bit':
      return { ...UNSIGNED_BIGINT, width: String(2n ** BigInt(type.bits) - 1n).length };
    case 'year':
      return { ...UNSIGNED_BIGINT, width: 4 };
    case 'date':
      return { kind: 'integer', bytes: 8, unsigned: false, width: 8 };
    case 'time':
    case 'datetime':
    case 'timestamp': {
      const digits = TEMPORAL_DIGITS[type.kind];
      if (type.fraction > 0) return decimalType(digits + type.fraction, type.fraction);
      return { kind: 'integer', bytes: 8, unsigned: false, width: digits };
    }
    default:
      return isHexLiteral(type) ? UNSIGNED_BIGINT : DOUBLE;
  }
}

/** How many digits it has as a DECIMAL. */
export function precisionOf(type: SqlType): number {
  const numeric = numericType(type);
  if (numeric.kind === 'decimal') return numeric.precision;
  if (numeric.kind === 'float') return numeric.precision ?? Math.min(displayLength(type), MAX_PRECISION);
  const digits = String(integerRange(numeric).max).length;
  return numeric.bytes === 8 ? Math.min(numeric.width ?? digits, digits) : digits;
}

/** How many digits follow the point; the most that a DECIMAL has, where that is not fixed. */
export function scaleOf(type: SqlType): number {
  const numeric = numericType(type);
  if (numeric.kind === 'integer' || type.kind === 'null') return 0;
  return numeric.scale ?? MAX_SCALE;
}

/** The most characters that a value takes as text. */
export function displayLength(type: SqlType): number {
  switch (type.kind) {
    case 'integer': {
      const full = (type.unsigned ? UNSIGNED_WIDTHS : INTEGER_WIDTHS)[type.bytes];
      if (type.width === undefined) return full;
      return type.bytes === 8 ? Math.min(type.width + Number(!type.unsigned), full) : Math.max(type.width, full);
    }
    case 'decimal':
      return type.precision + Number(type.scale > 0) + Number(!type.unsigned);
    case 'float':
      return type.precision ?? FLOAT_WIDTHS[type.bytes];
    case 'string':
      return type.length;
    case 'enum':
      return type.members.reduce((longest, member) => Math.max(longest, characterCount(member)), 0);
    case 'set':
      return characterCount(type.members.join());
    case 'time':
    case 'datetime':
    case 'timestamp':
      return TEMPORAL_WIDTHS[type.kind] + (type.fraction > 0 ? type.fraction + 1 : 0);
    case 'bit':
      return Math.ceil(type.bits / 8);
    case 'date':
      return 10;
    case 'year':
      return 4;
    case 'null':
      return 0;
    case 'json':
    case 'geometry':
      return TEXT_SIZES[3];
  }
}
