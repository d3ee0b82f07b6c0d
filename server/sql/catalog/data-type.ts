/** From a type as it is written to the type that it means, within MySQL's limits. */
import {
  columnTooLong,
  duplicateMember,
  illegalSetMember,
  invalidFieldSize,
  precisionTooBig,
  scaleOverPrecision,
  scaleTooBig,
  tooManySetMembers,
  widthTooBig,
  wrongColumnSpecifier,
  wrongYearWidth,
} from '../errors/schema.js';
import type { DataType } from '../syntax/index.js';
import { collationOf, isVector, MAX_ENTRIES, resolveCollation, vectorType } from '../values/index.js';
import type { CollationName, EnumType, FloatType, SqlType, StringType } from '../values/type.js';

const INTEGER_BYTES = { tinyint: 1, smallint: 2, mediumint: 3, int: 4, bigint: 8 } as const;
const TEXT_BYTES = { tiny: 2 ** 8 - 1, plain: 2 ** 16 - 1, medium: 2 ** 24 - 1, long: 2 ** 32 - 1 };

const MAX_WIDTH = 255;
export const MAX_CHAR_LENGTH = 255;
export const MAX_VARCHAR_BYTES = 65535;
const MAX_PRECISION = 65;
const MAX_SCALE = 30;
const MAX_FRACTION = 6;
const MAX_BITS = 64;
const MAX_SET_MEMBERS = 64;
const DEFAULT_VECTOR_ENTRIES = 2048;

/** `column` is for messages. */
export function resolveDataType(type: DataType, defaultCollation: CollationName, column: string): SqlType {
  const { name, length, unsigned = false } = type;
  switch (name) {
    case 'tinyint':
    case 'smallint':
    case 'mediumint':
    case 'int':
    case 'bigint':
      if (length !== undefined && length > MAX_WIDTH) throw widthTooBig(column, MAX_WIDTH);
      return {
        kind: 'integer',
        bytes: INTEGER_BYTES[name],
        unsigned,
        width: length || undefined,
        zerofill: type.zerofill,
      };
    case 'decimal': {
      const scale = type.scale ?? 0;
      const precision = length || (scale > 0 ? 0 : 10);
      checkDigits(precision, scale, column);
      if (precision > MAX_PRECISION) throw precisionTooBig(precision, column, MAX_PRECISION);
      return { kind: 'decimal', precision, scale, unsigned };
    }
    case 'float':
    case 'double':
      return floatType(type, column);
    case 'bit':
      if (length === 0) throw invalidFieldSize(column);
      if (length !== undefined && length > MAX_BITS) throw widthTooBig(column, MAX_BITS);
      return { kind: 'bit', bits: length ?? 1 };
    case 'time':
    case 'datetime':
    case 'timestamp':
      if (length !== undefined && length > MAX_FRACTION) throw precisionTooBig(length, column, MAX_FRACTION);
      return { kind: name, fraction: length ?? 0 };
    case 'year':
      if (length !== undefined && length !== 4) throw wrongYearWidth();
      return { kind: name };
    case 'vector':
      if (length === 0) throw invalidFieldSize(column);
      if (length !== undefined && length > MAX_ENTRIES) throw columnTooLong(column, MAX_ENTRIES);
      return vectorType(length ?? DEFAULT_VECTOR_ENTRIES);
    case 'date':
    case 'json':
      return { kind: name };
    case 'enum':
    case 'set':
      return enumType(name, type.members ?? [], declaredCollation(type, defaultCollation), column);
    default:
      if (/(binary|blob)$/.test(name)) return stringType(type, 'binary', column);
      if (/(char|text)$/.test(name)) return stringType(type, declaredCollation(type, defaultCollation), column);
      return { kind: 'geometry', shape: name };
  }
}

function checkDigits(precision: number, scale: number, column: string): void {
  if (scale > MAX_SCALE) throw scaleTooBig(scale, column, MAX_SCALE);
  if (scale > precision) throw scaleOverPrecision(column);
}

function floatType({ name, length, scale, unsigned = false }: DataType, column: string): FloatType {
  const bytes = name === 'float' ? 4 : 8;
  if (length === undefined) return { kind: 'float', bytes, unsigned };
  if (scale === undefined) {
    // A single number counts the bits of the mantissa.
    if (length > 53 || name === 'double') throw wrongColumnSpecifier(column);
    return { kind: 'float', bytes: length > 24 ? 8 : 4, unsigned };
  }
  checkDigits(length, scale, column);
  if (length > MAX_WIDTH) throw widthTooBig(column, MAX_WIDTH);
  return { kind: 'float', bytes, unsigned, precision: length, scale };
}

function declaredCollation({ charset, collation, binaryCollation }: DataType, fallback: CollationName): CollationName {
  const resolved = resolveCollation(charset, collation, fallback);
  return binaryCollation && collation === undefined ? collationOf(resolved).charset.binaryCollation : resolved;
}

function stringType({ name, length }: DataType, collation: CollationName, column: string): StringType {
  if (name === 'text' || name === 'blob') {
    if (length !== undefined && length > TEXT_BYTES.long) throw widthTooBig(column, TEXT_BYTES.long);
    return length
      ? textTypeHolding(length, collation)
      : { kind: 'string', form: 'text', length: TEXT_BYTES.plain, collation };
  }
  const size = (['tiny', 'medium', 'long'] as const).find((prefix) => name.startsWith(prefix));
  if (size) return { kind: 'string', form: 'text', length: TEXT_BYTES[size], collation };
  const form = name.startsWith('var') ? 'varchar' : 'char';
  const limit = form === 'char' ? MAX_CHAR_LENGTH : Math.floor(MAX_VARCHAR_BYTES / bytesPerCharacter(collation));
  if (length !== undefined && length > limit) throw columnTooLong(column, limit);
  return { kind: 'string', form, length: length ?? 1, collation };
}

/** The smallest TEXT or BLOB with room for so many characters. */
export function textTypeHolding(characters: number, collation: CollationName): StringType {
  const bytes = characters * bytesPerCharacter(collation);
  return {
    kind: 'string',
    form: 'text',
    length: Object.values(TEXT_BYTES).find((size) => size >= bytes) ?? TEXT_BYTES.long,
    collation,
  };
}

function enumType(
  kind: EnumType['kind'],
  written: readonly string[],
  collation: CollationName,
  column: string,
): EnumType {
  const members = collation === 'binary' ? written : written.map((member) => member.replace(/ +$/, ''));
  if (kind === 'set' && members.length > MAX_SET_MEMBERS) throw tooManySetMembers(column);
  const seen = new Set<string>();
  for (const member of members) {
    if (kind === 'set' && member.includes(',')) throw illegalSetMember(member);
    const key = collationOf(collation).key(member);
    if (seen.has(key)) throw duplicateMember(column, member, kind.toUpperCase());
    seen.add(key);
  }
  return { kind, members, collation };
}

export const bytesPerCharacter = (collation: CollationName): number => collationOf(collation).charset.maxBytes;

/** Whether the type is one of those whose values MySQL keeps outside the row. */
export function isLargeObject(type: SqlType): boolean {
  if (type.kind === 'string') return type.form === 'text' || isVector(type);
  return type.kind === 'json' || type.kind === 'geometry';
}

/** Roughly what a value counts for against MySQL's limits on keys and rows. Only strings come near them. */
export function maxBytes(type: SqlType): number {
  if (type.kind === 'string' && !isLargeObject(type)) return type.length * bytesPerCharacter(type.collation);
  if (type.kind === 'decimal') return Math.ceil((type.precision * 4) / 9);
  return 'bytes' in type ? type.bytes : 3;
}
