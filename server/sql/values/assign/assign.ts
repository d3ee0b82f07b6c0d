/**
 * Storing a value into a column or a variable. What does not fit is a complaint: a strict write fails on it, and any
 * other goes on with the nearest value that does fit.
 */
import { Decimal } from '../decimal.js';
import type { Environment } from '../environment.js';
import { Json } from '../json/json.js';
import { DateTime } from '../temporal/date-time.js';
import type { SqlType } from '../type.js';
import type { Value } from '../value.js';
import { bitAssigner, decimalAssigner, floatAssigner, integerAssigner, yearAssigner } from './numbers.js';
import {
  enumAssigner,
  geometryAssigner,
  jsonAssigner,
  setAssigner,
  stringAssigner,
  vectorAssigner,
} from './strings.js';
import { dateAssigner, timeAssigner } from './times.js';

export type Assign = (value: Value, environment: Environment, rowNumber: number) => Value;

/** NULL passes through: whether the column takes it is for the caller to say. */
export function assigner(from: SqlType, to: SqlType, column: string): Assign {
  const assign = assignerOfValues(from, to, column);
  return (value, environment, rowNumber) => (value === null ? null : assign(value, environment, rowNumber));
}

/** What a NOT NULL column holds when it is given nothing. */
export function zeroValue(type: SqlType): Value {
  switch (type.kind) {
    case 'decimal':
      return new Decimal(0, type.scale);
    case 'string':
      return type.form === 'char' && type.collation === 'binary' ? '\0'.repeat(type.length) : '';
    case 'enum':
      return type.members[0];
    case 'set':
    case 'geometry':
      return '';
    case 'datetime':
    case 'timestamp':
      return DateTime.ZERO;
    case 'json':
      return new Json(null);
    case 'null':
      return null;
    default:
      return 0;
  }
}

function assignerOfValues(from: SqlType, to: SqlType, column: string): Assign {
  switch (to.kind) {
    case 'integer':
      return integerAssigner(from, to, column);
    case 'decimal':
      return decimalAssigner(from, to, column);
    case 'float':
      return floatAssigner(from, to, column);
    case 'bit':
      return bitAssigner(from, to.bits, column);
    case 'year':
      return yearAssigner(from, column);
    case 'string':
      return (to.isVector ? vectorAssigner : stringAssigner)(from, to, column);
    case 'enum':
      return enumAssigner(from, to, column);
    case 'set':
      return setAssigner(from, to, column);
    case 'json':
      return jsonAssigner(from, column);
    case 'geometry':
      return geometryAssigner(from, to.shape);
    case 'time':
      return timeAssigner(from, to, column);
    case 'date':
    case 'datetime':
    case 'timestamp':
      return dateAssigner(from, to, column);
    case 'null':
      return () => null;
  }
}
