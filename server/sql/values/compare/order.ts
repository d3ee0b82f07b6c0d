/** The order and the equality of the values of one type. None of these takes NULL. */
import type { Decimal } from '../decimal.js';
import type { Integer } from '../integer.js';
import { jsonIdentity } from '../json/compare.js';
import type { Json } from '../json/json.js';
import { memberNumbering } from '../members.js';
import type { DateTime } from '../temporal/date-time.js';
import { collationOf } from '../text/collation.js';
import type { SqlType } from '../type.js';
import type { Value } from '../value.js';

export type Compare = (a: Value, b: Value) => number;
export type Hash = (value: Value) => string | number | bigint;

/** Also right for byte strings, and for a number and a bigint. */
const compareNatively: Compare = (a, b) => ((a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0);

/** The order of ORDER BY and of indexes, in which an ENUM or a SET counts as its number. */
export function comparator(type: SqlType): Compare {
  switch (type.kind) {
    case 'string': {
      const { order } = collationOf(type.collation);
      return (a, b) => order.compare(a as string, b as string);
    }
    case 'enum':
    case 'set': {
      const numbering = memberNumbering(type);
      return (a, b) => compareNatively(numbering.numberOf(a as string), numbering.numberOf(b as string));
    }
    case 'decimal':
      return (a, b) => (a as Decimal).compare(b as Decimal);
    case 'datetime':
    case 'timestamp':
      return (a, b) => (a as DateTime).compare(b as DateTime);
    case 'json':
      return (a, b) => (a as Json).compare(b as Json);
    default:
      return compareNatively;
  }
}

/** Gives numbers that may tie where the comparator does not, but never contradict it. Not every type has them. */
export function abbreviator(type: SqlType): ((value: Value) => number) | undefined {
  switch (type.kind) {
    case 'string': {
      const { order } = collationOf(type.collation);
      return (value) => order.abbreviate(value as string);
    }
    case 'integer':
    case 'float':
    case 'year':
    case 'date':
    case 'time':
      return (value) => Number(value);
    case 'datetime':
    case 'timestamp':
      return (value) => (value as DateTime).packedSeconds;
    default:
      return undefined;
  }
}

/** Gives keys for a `Map` that are equal exactly when the comparator says that the values are. */
export function hasher(type: SqlType): Hash {
  switch (type.kind) {
    case 'string': {
      const { order } = collationOf(type.collation);
      return (value) => order.hash(value as string);
    }
    case 'decimal':
      return (value) => {
        const trimmed = (value as Decimal).trimmed();
        return trimmed.scale === 0 ? trimmed.unscaled : trimmed.toString();
      };
    case 'datetime':
    case 'timestamp':
      return (value) => {
        const { packedSeconds, microsecond } = value as DateTime;
        return microsecond === 0 ? packedSeconds : `${packedSeconds}.${microsecond}`;
      };
    case 'json':
      return (value) => jsonIdentity((value as Json).node);
    default:
      return (value) => value as Integer | string;
  }
}
