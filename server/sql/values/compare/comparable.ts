/** MySQL's rules for the type in which values of different types are compared. */
import { incorrectValue, truncatedValue, wrongValue } from '../../errors/values.js';
import { convert } from '../convert/convert.js';
import { type Conversion, isConstant, mapOperand } from '../convert/fold.js';
import { leadingNumber } from '../convert/to-number.js';
import { dateTimeReader, textOf, toTime } from '../convert/to-temporal.js';
import { charsetOfType, toJsonScalar } from '../convert/to-text.js';
import { Decimal } from '../decimal.js';
import {
  dateTimeType,
  decimalType,
  isHexLiteral,
  isIntegral,
  isNumeric,
  isTemporal,
  isText,
  MAX_PRECISION,
  MAX_SCALE,
  TEXT_SIZES,
  textType,
  timeType,
} from '../describe.js';
import type { Environment } from '../environment.js';
import type { Operand } from '../operand.js';
import { fullYear } from '../temporal/calendar.js';
import { DateTime } from '../temporal/date-time.js';
import { parseDateTime } from '../temporal/parse.js';
import { MAX_FRACTION } from '../temporal/time.js';
import { comparisonCollation } from '../text/coercibility.js';
import { BIGINT, DATE, DOUBLE, JSON_TYPE, NULL_TYPE, type SqlType } from '../type.js';
import type { Value } from '../value.js';

export interface Comparable {
  readonly type: SqlType;
  readonly operands: Operand[];
}

const ANY_DECIMAL = decimalType(MAX_PRECISION, MAX_SCALE);
const ANY_DATE_TIME = dateTimeType(MAX_FRACTION);
const ANY_TIME = timeType(MAX_FRACTION);

/** An operand whose values need no conversion comes back as the same object. `operation` is for messages. */
export function comparable(operands: readonly Operand[], operation: string): Comparable {
  const known = operands.filter(({ type }) => type.kind !== 'null');
  const type = comparisonType(known, operation);
  const isPair = operands.length === 2;
  const againstYear = known.some((operand) => operand.type.kind === 'year' && !isConstant(operand));
  const adapt = (operand: Operand) => {
    const converted = operand.type.kind === 'null' ? operand : convertForComparison(operand, type, isPair);
    return againstYear && type === BIGINT && isConstant(operand) ? withFullYear(converted) : converted;
  };
  return { type, operands: operands.map(adapt) };
}

function comparisonType(operands: readonly Operand[], operation: string): SqlType {
  const types = operands.map(({ type }) => type);
  if (types.length === 0) return NULL_TYPE;
  if (types.some(({ kind }) => kind === 'json')) return JSON_TYPE;
  if (types.every(isString)) return stringComparison(types, operation);
  if (types.some(isTemporal)) return temporalComparison(operands, operation);
  return numericComparison(operands);
}

function stringComparison(types: readonly SqlType[], operation: string): SqlType {
  const { collation, coercibility } = comparisonCollation(types, operation);
  return textType(TEXT_SIZES[3], collation, coercibility);
}

/** A constant is read as a time if the time that it meets is not constant too. */
function temporalComparison(operands: readonly Operand[], operation: string): SqlType {
  const times = operands.filter(({ type }) => isTemporal(type));
  const others = operands.filter(({ type }) => !isTemporal(type));
  const adapts = (operand: Operand) => isConstant(operand) && !times.every(isConstant);
  if (others.some((operand) => !isString(operand.type) && !adapts(operand))) return DOUBLE;
  if (times.every(({ type }) => type.kind === 'time')) {
    const types = operands.map(({ type }) => type);
    return others.every(adapts) ? ANY_TIME : stringComparison(types, operation);
  }
  return operands.every(isWholeDay) ? DATE : ANY_DATE_TIME;
}

function isWholeDay({ type, literal }: Operand): boolean {
  return type.kind === 'date' || (typeof literal?.value === 'string' && parseDateTime(literal.value)?.value.time === 0);
}

/** Text and numbers meet as doubles, except that constant text is read exactly where a double would lose digits. */
function numericComparison(operands: readonly Operand[]): SqlType {
  const inexact = operands.filter(({ type }) => !isIntegral(type) && !isHexLiteral(type));
  if (inexact.length === 0) return BIGINT;
  if (inexact.every(({ type }) => type.kind === 'decimal')) return ANY_DECIMAL;
  const columns = operands.filter((operand) => !isConstant(operand)).map(({ type }) => type);
  if (columns.length === 0 || !columns.every(isNumeric) || operands.some(({ type }) => type.kind === 'float')) {
    return DOUBLE;
  }
  if (columns.every(({ kind }) => kind === 'year')) return BIGINT;
  return columns.every((type) => type.kind === 'integer' && type.bytes < 8) ? DOUBLE : ANY_DECIMAL;
}

function convertForComparison(operand: Operand, type: SqlType, isPair: boolean): Operand {
  const from = operand.type;
  switch (type.kind) {
    case 'integer':
      return isIntegral(from) ? operand : convert(operand, { ...BIGINT, unsigned: true });
    case 'string':
      // Text keeps the characters that the collation's set lacks, so that they match nothing rather than a `?`.
      return isText(from) && (charsetOfType(from).name === 'binary') === (type.collation === 'binary')
        ? operand
        : convert(operand, type);
    case 'json':
      return from.kind === 'json' ? operand : mapOperand(operand, type, toJsonScalar(from));
    case 'time': {
      const read = toTime(from);
      return from.kind === 'time' ? operand : mapOperand(operand, type, (value, frame) => read(value, frame) ?? 0);
    }
    case 'date':
    case 'datetime': {
      if (from.kind === type.kind || from.kind === 'timestamp') return operand;
      if (isTemporal(from)) return convert(operand, type);
      const read = comparedDateTime(from, isPair && isConstant(operand) && isText(from));
      return mapOperand(operand, type, type === DATE ? (value, frame) => read(value, frame).date : read);
    }
    case 'decimal':
      if (from.kind === 'string' && !isHexLiteral(from)) return mapOperand(operand, type, comparedText);
      return from.kind === 'decimal' ? operand : convert(operand, type);
    default:
      return from.kind === type.kind ? operand : convert(operand, type);
  }
}

/** Complains as a comparison of doubles would, since that is what it stands in for. */
function comparedText(text: Value, environment: Environment): Decimal {
  const { digits, truncated } = leadingNumber(text as string);
  if (truncated) environment.complain(truncatedValue('DOUBLE', text as string));
  return Decimal.parse(digits) ?? Decimal.ZERO;
}

/** What is no date counts as the zero date, unless it `mustBeValid`. */
function comparedDateTime(type: SqlType, mustBeValid: boolean): Conversion<DateTime> {
  const read = dateTimeReader(type);
  const text = textOf(type);
  return (value, environment) => {
    const parsed = read(value, environment);
    if (!parsed && mustBeValid) throw wrongValue('DATETIME', text(value));
    if (!parsed) environment.complain(incorrectValue('datetime', text(value)));
    else if (parsed.truncated) environment.complain(truncatedValue('datetime', text(value)));
    return parsed?.value ?? DateTime.ZERO;
  };
}

function withFullYear(operand: Operand): Operand {
  const expand = (year: Value) => (typeof year === 'number' && year > 0 && year < 100 ? fullYear(year) : year);
  return mapOperand(operand, BIGINT, expand);
}

function isString(type: SqlType): boolean {
  return isText(type) || type.kind === 'geometry';
}
