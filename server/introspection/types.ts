/** How the catalog tables describe a data type. */
import { collationOf, isText, precisionOf, typeName } from '../sql/values/index.js';
import type { SqlType } from '../sql/values/type.js';
import { count, type Shape, word } from './shape.js';

const INTEGER_DIGITS = { 1: 3, 2: 5, 3: 7, 4: 10, 8: 19 };

export function charsetName(collation: string): string {
  return collationOf(collation).charset.name;
}

/** Absent for bytes, and for what is no string. */
export function textCollation(type: SqlType): string | undefined {
  return isText(type) && 'collation' in type && type.collation !== 'binary' ? type.collation : undefined;
}

export function dataType(type: SqlType): string {
  return typeName(type).split(/[( ]/)[0];
}

function characters(type: SqlType): number | undefined {
  if (type.kind === 'string') return type.length;
  if (type.kind === 'enum') return Math.max(...type.members.map((member) => [...member].length));
  return type.kind === 'set' ? [...type.members.join()].length : undefined;
}

function bytes(type: SqlType): number | undefined {
  const length = characters(type);
  if (length === undefined || !('collation' in type)) return undefined;
  return type.kind === 'string' && type.form === 'text'
    ? length
    : length * collationOf(type.collation).charset.maxBytes;
}

function digits(type: SqlType): number | undefined {
  if (type.kind === 'integer') return INTEGER_DIGITS[type.bytes] + Number(type.bytes === 8 && type.unsigned);
  if (type.kind === 'float') return type.precision ?? (type.bytes === 4 ? 12 : 22);
  return type.kind === 'bit' ? type.bits : type.kind === 'decimal' ? precisionOf(type) : undefined;
}

/** The run of columns that COLUMNS, ROUTINES and PARAMETERS share. */
export function typeShape<T>(typeOf: (thing: T) => SqlType | undefined) {
  const ofType =
    <V>(read: (type: SqlType) => V) =>
    (thing: T) => {
      const type = typeOf(thing);
      return type && read(type);
    };
  return {
    DATA_TYPE: word((thing: T) => ofType(dataType)(thing) ?? ''),
    CHARACTER_MAXIMUM_LENGTH: count(ofType(characters)),
    CHARACTER_OCTET_LENGTH: count(ofType(bytes)),
    NUMERIC_PRECISION: count(ofType(digits)),
    NUMERIC_SCALE: count(ofType((type) => (type.kind === 'integer' ? 0 : 'scale' in type ? type.scale : undefined))),
    DATETIME_PRECISION: count(ofType((type) => ('fraction' in type ? type.fraction : undefined))),
    CHARACTER_SET_NAME: word(ofType((type) => textCollation(type) && charsetName(textCollation(type) ?? ''))),
    COLLATION_NAME: word(ofType(textCollation)),
  } satisfies Shape<T>;
}
