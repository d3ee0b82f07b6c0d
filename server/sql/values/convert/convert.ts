/** Implicit conversions: what happens to a value that is used as another type than its own. */
import type { Decimal } from '../decimal.js';
import {
  dateTimeType,
  decimalType,
  isIntegral,
  isTemporal,
  isText,
  MAX_PRECISION,
  numericType,
  precisionOf,
  scaleOf,
  stringType,
  timeType,
} from '../describe.js';
import type { Frame } from '../../context.js';
import type { Operand } from '../operand.js';
import { coercibilityOf, mergeCollations } from '../text/coercibility.js';
import { BIGINT, type CollationName, DATE, DOUBLE, JSON_TYPE, type SqlType } from '../type.js';
import type { Row } from '../value.js';
import { type Conversion, mapOperand, unchanged } from './fold.js';
import { toDecimal, toDouble, toInteger, WIDEST_RANGE } from './to-number.js';
import { fractionOf, toDate, toDateTime, toTime } from './to-temporal.js';
import { charsetOfType, lengthAsString, toJson, toText } from './to-text.js';

/** Changes how a value is held. It neither rounds to the target's digits nor cuts to its length: a cast does. */
export function converter(from: SqlType, to: SqlType): Conversion {
  switch (to.kind) {
    case 'integer':
      return toInteger(from, to.unsigned ? WIDEST_RANGE : undefined);
    case 'bit':
    case 'year':
      return toInteger(from, WIDEST_RANGE);
    case 'decimal':
      return toDecimal(from);
    case 'float':
      return toDouble(from);
    case 'date':
      return toDate(from);
    case 'time':
      return toTime(from);
    case 'datetime':
    case 'timestamp':
      return toDateTime(from);
    case 'json':
      return toJson(from);
    case 'null':
      return unchanged;
    default:
      return toText(from, charsetOfType(to));
  }
}

/** The result has exactly the type asked for. */
export function convert(operand: Operand, type: SqlType): Operand {
  if (operand.type === type) return operand;
  return mapOperand(operand, type, converter(operand.type, type), operand.nullable || mayFail(operand.type, type));
}

export function asInteger(operand: Operand): Operand {
  const { type } = operand;
  if (type.kind === 'integer') return operand;
  const numeric = numericType(type);
  return convert(operand, numeric.kind === 'integer' ? numeric : BIGINT);
}

export function asDouble(operand: Operand): Operand {
  return operand.type.kind === 'float' ? operand : convert(operand, DOUBLE);
}

export function asDecimal(operand: Operand): Operand {
  const { type } = operand;
  if (type.kind === 'decimal') return operand;
  const precision = numericType(type).kind === 'float' ? MAX_PRECISION : precisionOf(type);
  return convert(operand, decimalType(precision, scaleOf(type)));
}

/** As the kind of number that arithmetic takes it for. */
export function asNumber(operand: Operand): Operand {
  return convert(operand, numericType(operand.type));
}

export function asString(operand: Operand, collation: CollationName): Operand {
  const { type } = operand;
  if (type.kind === 'string' && type.collation === collation) return operand;
  return convert(operand, stringType(lengthAsString(type, collation), collation, coercibilityOf(type)));
}

/** Text keeps its own collation; a number or a time takes `fallback`. */
export function asText(operand: Operand, fallback: CollationName): Operand {
  return asString(operand, mergeCollations([operand.type], 'convert', fallback).collation);
}

export function asBytes(operand: Operand): Operand {
  return asString(operand, 'binary');
}

export function asDate(operand: Operand): Operand {
  return operand.type.kind === 'date' ? operand : convert(operand, DATE);
}

export function asDateTime(operand: Operand): Operand {
  const { kind } = operand.type;
  return kind === 'datetime' || kind === 'timestamp' ? operand : convert(operand, dateTimeType(fractionOf(operand)));
}

export function asTime(operand: Operand): Operand {
  return operand.type.kind === 'time' ? operand : convert(operand, timeType(fractionOf(operand)));
}

/** Text is parsed. An error names the function and the position of the argument. */
export function asJson(operand: Operand, name?: string, argument?: number): Operand {
  return operand.type.kind === 'json' ? operand : mapOperand(operand, JSON_TYPE, toJson(operand.type, name, argument));
}

/** The operand as a condition: any number but zero is true. */
export function truth(operand: Operand): (row: Row, frame: Frame) => boolean | null {
  const { evaluate, type } = isIntegral(operand.type) || operand.type.kind === 'decimal' ? operand : asDouble(operand);
  if (type.kind === 'decimal') {
    return (row, frame) => {
      const value = evaluate(row, frame) as Decimal | null;
      return value === null ? null : !value.isZero;
    };
  }
  return (row, frame) => {
    const value = evaluate(row, frame);
    return value === null ? null : value !== 0;
  };
}

function mayFail(from: SqlType, to: SqlType): boolean {
  if (isText(to)) return charsetOfType(from).name === 'binary' && to.collation !== 'binary';
  return isTemporal(to) && !isTemporal(from);
}
