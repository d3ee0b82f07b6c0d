/** A result's column as MySQL describes it. Drivers choose their own types from these numbers. */
import type { ResultColumn } from '../sql/context.js';
import { collationOf, displayLength, isText, type Collation } from '../sql/values/index.js';
import { BOOLEAN, type SqlType } from '../sql/values/type.js';
import { ColumnFlag, FieldType } from './constants.js';
import type { PacketWriter } from './packet-writer.js';

const BINARY_COLLATION_ID = 63;
const MAX_LENGTH = 2 ** 32 - 1;
/** The count of decimals that means "as many as it needs". */
const FLOATING_DECIMALS = 31;
const FIXED_FIELDS_BYTES = 12;

const INTEGER_FIELDS = {
  1: FieldType.tiny,
  2: FieldType.short,
  3: FieldType.int24,
  4: FieldType.long,
  8: FieldType.longLong,
};
const STRING_FIELDS = { char: FieldType.string, varchar: FieldType.varString, text: FieldType.blob };
const KEY_FLAGS = { primary: ColumnFlag.primaryKey, unique: ColumnFlag.uniqueKey, multiple: ColumnFlag.multipleKey };

/** The collation in whose character set a column's text is sent. Nothing if its values are not text. */
export function sentCollation(type: SqlType, results: Collation | undefined): Collation | undefined {
  if (!isText(type) || type.collation === 'binary') return undefined;
  return results ?? collationOf(type.collation);
}

export function writeColumnDefinition(
  writer: PacketWriter,
  column: ResultColumn,
  results: Collation | undefined,
): void {
  const { type, origin } = column;
  for (const name of ['def', origin?.database, origin?.tableAlias, origin?.table, column.name, origin?.column]) {
    writeText(writer, name ?? '', results);
  }
  const sent = sentCollation(type, results);
  writer
    .length(FIXED_FIELDS_BYTES)
    .uint16(sent?.id ?? BINARY_COLLATION_ID)
    .uint32(Math.min(lengthOf(column) * (sent?.charset.maxBytes ?? 1), MAX_LENGTH))
    .uint8(fieldTypeOf(type))
    .uint16(typeFlags(type) | columnFlags(column))
    .uint8(decimalsOf(column))
    .zeros(2);
}

export function writeText(writer: PacketWriter, text: string, collation: Collation | undefined): void {
  const charset = collation?.charset;
  if (!charset || charset.name === 'utf8mb4') writer.sizedUtf8(text);
  else if (charset.name === 'utf8mb3') writer.sizedUtf8(charset.restrict(text));
  else writer.sizedByteString(charset.toBytes(charset.restrict(text)));
}

function fieldTypeOf(type: SqlType): number {
  switch (type.kind) {
    case 'integer':
      return INTEGER_FIELDS[type.bytes];
    case 'float':
      return type.bytes === 4 ? FieldType.float : FieldType.double;
    case 'string':
      return type.isVector ? FieldType.vector : STRING_FIELDS[type.form];
    case 'enum':
    case 'set':
      return FieldType.string;
    default:
      return FieldType[type.kind];
  }
}

function lengthOf({ type, origin }: ResultColumn): number {
  // A declared width is sent as it is: drivers take TINYINT(1) for a boolean.
  if (type.kind === 'integer' && type.width && (origin || type.bytes < 8 || type === BOOLEAN)) return type.width;
  if (type.kind === 'json' || type.kind === 'geometry') return MAX_LENGTH;
  if (type.kind === 'bit') return type.bits;
  return type.kind === 'string' ? type.length : displayLength(type);
}

function decimalsOf({ type, origin }: ResultColumn): number {
  if (type.kind === 'decimal') return type.scale;
  if (type.kind === 'float') return type.scale ?? FLOATING_DECIMALS;
  if (type.kind === 'string' && !origin) return FLOATING_DECIMALS;
  return 'fraction' in type ? type.fraction : 0;
}

function typeFlags(type: SqlType): number {
  switch (type.kind) {
    case 'integer':
      return (type.unsigned ? ColumnFlag.unsigned : 0) | (type.zerofill ? ColumnFlag.zerofill : 0);
    case 'decimal':
    case 'float':
      return type.unsigned ? ColumnFlag.unsigned : 0;
    case 'bit':
      return ColumnFlag.unsigned;
    case 'year':
      return ColumnFlag.unsigned | ColumnFlag.zerofill;
    case 'string':
      return (type.form === 'text' ? ColumnFlag.blob : 0) | binaryFlag(type.collation);
    case 'enum':
    case 'set':
      return ColumnFlag[type.kind] | binaryFlag(type.collation);
    case 'json':
    case 'geometry':
      return ColumnFlag.blob | ColumnFlag.binary;
    default:
      return ColumnFlag.binary;
  }
}

function binaryFlag(collation: string): number {
  return collation === 'binary' || collation.endsWith('_bin') ? ColumnFlag.binary : 0;
}

function columnFlags({ type, nullable, origin }: ResultColumn): number {
  let flags = nullable ? 0 : ColumnFlag.notNull;
  if (!origin) return isText(type) ? flags : flags | ColumnFlag.binary;
  if (origin.key) flags |= KEY_FLAGS[origin.key] | ColumnFlag.partOfKey;
  if (origin.autoIncrement) flags |= ColumnFlag.autoIncrement;
  else if (!nullable && !origin.hasDefault) flags |= ColumnFlag.noDefault;
  return flags;
}
