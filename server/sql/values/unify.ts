/** The type that can hold the values of several others: that of a CASE, a COALESCE or a column of a UNION. */
import {
  dateTimeType,
  decimalType,
  displayLength,
  isNumeric,
  isTemporal,
  numericType,
  precisionOf,
  scaleOf,
  stringType,
  textType,
} from './describe.js';
import { mergeCollations } from './text/coercibility.js';
import { collationOf } from './text/collation.js';
import { DOUBLE, type IntegerType, NULL_TYPE, type SqlType } from './type.js';
import { ENTRY_BYTES, isVector, vectorType } from './vector.js';

const INTEGER_SIZES = [1, 2, 3, 4, 8] as const;

export function unify(allTypes: readonly SqlType[], operation = 'UNION'): SqlType {
  const types = allTypes.filter((type) => type.kind !== 'null');
  if (types.length === 0) return NULL_TYPE;
  const [first] = types;
  if (types.every(({ kind }) => kind === first.kind)) {
    if (first.kind === 'json' || first.kind === 'date' || first.kind === 'year') return first;
    if (types.every(isVector)) return vectorType(greatest(types, displayLength) / ENTRY_BYTES);
    if (first.kind === 'geometry') return { kind: 'geometry', shape: 'geometry' };
    if (first.kind === 'bit') return { kind: 'bit', bits: greatest(types, (type) => ('bits' in type ? type.bits : 0)) };
  }
  if (types.every(isNumeric)) return unifyNumbers(types);
  if (types.every(isTemporal)) return unifyTimes(types);
  return unifyStrings(types, operation);
}

function unifyNumbers(types: readonly SqlType[]): SqlType {
  const numbers = types.map(numericType);
  if (numbers.some(({ kind }) => kind === 'float')) {
    const fitFloat = numbers.every((type) => type.kind !== 'decimal' && type.bytes <= (type.kind === 'float' ? 4 : 3));
    const scale = numbers.every((type) => type.kind !== 'float' || type.scale !== undefined)
      ? greatest(numbers, scaleOf)
      : undefined;
    return { ...DOUBLE, bytes: fitFloat ? 4 : 8, scale };
  }
  const integer = numbers.every((type) => type.kind === 'integer') ? unifyIntegers(numbers) : undefined;
  if (integer) return integer;
  const scale = greatest(numbers, scaleOf);
  return decimalType(greatest(numbers, (type) => precisionOf(type) - scaleOf(type)) + scale, scale);
}

/** Undefined if no integer type holds them all. */
function unifyIntegers(types: readonly IntegerType[]): IntegerType | undefined {
  const unsigned = types.every((type) => type.unsigned);
  const needed = greatest(types, (type) => type.bytes + Number(type.unsigned && !unsigned));
  const fitsBigint = types.every((type) => !type.unsigned || precisionOf(type) < 19);
  const bytes = INTEGER_SIZES.find((size) => size >= needed) ?? (fitsBigint ? 8 : undefined);
  if (bytes === undefined) return undefined;
  if (bytes < 8) return { kind: 'integer', bytes, unsigned, width: commonWidth(types) };
  return { kind: 'integer', bytes, unsigned, width: greatest(types, precisionOf) };
}

/** Clients know a BOOLEAN by its width. */
function commonWidth(types: readonly IntegerType[]): number | undefined {
  return types.every(({ width }) => width === types[0].width) ? types[0].width : undefined;
}

function unifyTimes(types: readonly SqlType[]): SqlType {
  const [first] = types;
  const fraction = greatest(types, scaleOf);
  const alike = 'fraction' in first && types.every(({ kind }) => kind === first.kind);
  return alike ? { kind: first.kind, fraction } : dateTimeType(fraction);
}

function unifyStrings(types: readonly SqlType[], operation: string): SqlType {
  const { collation, coercibility } = mergeCollations(types, operation);
  const lengthOf = (type: SqlType) =>
    collation === 'binary' && 'collation' in type && !isLong(type)
      ? displayLength(type) * collationOf(type.collation).charset.maxBytes
      : displayLength(type);
  const length = greatest(types, lengthOf);
  if (types.some(isLong)) return textType(length, collation, coercibility);
  const type = stringType(length, collation, coercibility);
  const fixed = collation !== 'binary' && types.every((each) => each.kind === 'string' && each.form === 'char');
  return fixed ? { ...type, form: 'char' } : type;
}

function isLong(type: SqlType): boolean {
  return type.kind === 'string' ? type.form === 'text' : type.kind === 'json' || type.kind === 'geometry';
}

function greatest<T>(items: readonly T[], measure: (item: T) => number): number {
  return items.reduce((most, item) => Math.max(most, measure(item)), 0);
}
