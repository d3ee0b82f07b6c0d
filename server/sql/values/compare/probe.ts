/** Where a value of one type falls among the values of a column of another, so that an index can find it. */
import { Decimal } from '../decimal.js';
import type { Environment } from '../environment.js';
import { clamp, type Integer, integerOfDouble, type IntegerRange, integerRange } from '../integer.js';
import { daysInMonth, isCompleteDate } from '../temporal/calendar.js';
import type { DateTime } from '../temporal/date-time.js';
import { truncateTime } from '../temporal/time.js';
import { collationOf } from '../text/collation.js';
import { type DecimalType, type EnumType, type SqlType, type TimeType, UNSIGNED_BIGINT } from '../type.js';
import type { Value } from '../value.js';

/** No value of the column lies strictly between `value` and the operand. `side` is the sign of their difference. */
export interface Nearest {
  readonly value: Value;
  readonly side: -1 | 0 | 1;
}

/** Takes a value that is not NULL. Undefined means that it cannot tell, and that every row has to be looked at. */
export type Probe = (value: Value, environment: Environment) => Nearest | undefined;

/** A double tells apart all decimals of this many digits. */
const DOUBLE_DIGITS = 15;

const exactly: Probe = (value) => ({ value, side: 0 });

/**
 * `compared` is the type that `comparable` chose, and the probe takes the operand as that converted it. Undefined if the
 * comparison does not follow the order of the column's index. With `equalityOnly`, a `side` tells only whether it is 0.
 */
export function keyProbe(column: SqlType, compared: SqlType, equalityOnly = false): Probe | undefined {
  switch (column.kind) {
    case 'enum':
      return equalityOnly ? memberProbe(column, compared) : undefined;
    case 'integer':
      return integerProbe(integerRange(column), compared);
    case 'bit':
    case 'year':
      return integerProbe(integerRange(UNSIGNED_BIGINT), compared);
    case 'decimal':
      return decimalProbe(column, compared);
    case 'float':
      return compared.kind === 'float' ? exactly : undefined;
    case 'string':
      return compared.kind === 'string' && compared.collation === column.collation ? exactly : undefined;
    case 'date':
      if (compared.kind === 'date') return exactly;
      if (compared.kind !== 'datetime') return undefined;
      return (value) => ({ value: (value as DateTime).date, side: (value as DateTime).time > 0 ? 1 : 0 });
    case 'time':
      if (compared.kind !== 'time') return undefined;
      return (value) => nearest(truncateTime(value as number, column.fraction), value as number);
    case 'datetime':
    case 'timestamp':
      return compared.kind === 'datetime' ? dateTimeProbe(column) : undefined;
    default:
      return undefined;
  }
}

function integerProbe(range: IntegerRange, compared: SqlType): Probe | undefined {
  switch (compared.kind) {
    case 'integer':
      return (value) => nearest(clamp(value as Integer, range), value as Integer);
    case 'decimal':
      return (value) => {
        const whole = clamp((value as Decimal).round(0, 'floor').unscaled, range);
        return { value: whole, side: signOf((value as Decimal).compare(Decimal.fromInteger(whole))) };
      };
    case 'float':
      return (value) => {
        const whole = clamp(integerOfDouble(Math.floor(value as number)), range);
        // Beyond the safe integers, many of them equal one double.
        return typeof whole === 'number' ? nearest(whole, value as number) : undefined;
      };
    default:
      return undefined;
  }
}

function decimalProbe({ precision, scale }: DecimalType, compared: SqlType): Probe | undefined {
  const largest = Decimal.largest(precision, scale);
  const range = { min: -largest.unscaled, max: largest.unscaled };
  const fit = (value: Decimal) => new Decimal(clamp(value.round(scale).unscaled, range), scale);
  if (compared.kind === 'decimal') {
    return (value) => {
      const fitted = fit(value as Decimal);
      return { value: fitted, side: signOf((value as Decimal).compare(fitted)) };
    };
  }
  if (compared.kind !== 'float' || precision > DOUBLE_DIGITS) return undefined;
  return (value) => {
    const fitted = fit(Decimal.fromDouble(value as number));
    return { value: fitted, side: signOf((value as number) - fitted.toNumber()) };
  };
}

function dateTimeProbe({ kind, fraction }: TimeType): Probe {
  return (operand, { timeZone }) => {
    const exact = operand as DateTime;
    // A TIMESTAMP is compared in local time but indexed in UTC.
    if (kind === 'timestamp' && exact.date !== 0) {
      const isReal = isCompleteDate(exact.date) && exact.day <= daysInMonth(exact.year, exact.month);
      if (!isReal || !timeZone.isSteadyAround(exact)) return undefined;
    }
    const value = exact.truncate(fraction);
    return { value, side: value === exact ? 0 : 1 };
  };
}

function memberProbe({ members, collation }: EnumType, compared: SqlType): Probe | undefined {
  if (compared.kind !== 'string' || compared.collation !== collation) return undefined;
  const { order } = collationOf(collation);
  const values = [...members, ''];
  return (value) => {
    const equal = values.filter((member) => order.compare(member, value as string) === 0);
    return equal.length > 1 ? undefined : { value: equal[0] ?? '', side: equal.length === 1 ? 0 : 1 };
  };
}

function nearest(value: Integer, operand: Integer): Nearest {
  return { value, side: operand < value ? -1 : operand > value ? 1 : 0 };
}

function signOf(difference: number): Nearest['side'] {
  return difference < 0 ? -1 : difference > 0 ? 1 : 0;
}
