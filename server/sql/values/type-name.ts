/** Types as SHOW CREATE TABLE prints them, without their character set. */
import { TEXT_SIZES } from './describe.js';
import { integerRange } from './integer.js';
import type { IntegerType, SqlType, StringType } from './type.js';
import { ENTRY_BYTES } from './vector.js';

const INTEGER_NAMES = { 1: 'tinyint', 2: 'smallint', 3: 'mediumint', 4: 'int', 8: 'bigint' };
const SIZE_PREFIXES = ['tiny', '', 'medium', 'long'];

export function typeName(type: SqlType): string {
  const sign = 'unsigned' in type && type.unsigned ? ' unsigned' : '';
  switch (type.kind) {
    case 'integer':
      return INTEGER_NAMES[type.bytes] + shownWidth(type) + sign + (type.zerofill ? ' zerofill' : '');
    case 'decimal':
      return `decimal(${type.precision},${type.scale})${sign}`;
    case 'float': {
      const digits = type.precision === undefined ? '' : `(${type.precision},${type.scale ?? 0})`;
      return (type.bytes === 4 ? 'float' : 'double') + digits + sign;
    }
    case 'string':
      return type.isVector ? `vector(${type.length / ENTRY_BYTES})` : stringName(type);
    case 'enum':
    case 'set':
      return `${type.kind}(${type.members.map((member) => `'${member.replace(/['\\]/g, '$&$&')}'`).join()})`;
    case 'time':
    case 'datetime':
    case 'timestamp':
      return type.fraction > 0 ? `${type.kind}(${type.fraction})` : type.kind;
    case 'bit':
      return `bit(${type.bits})`;
    case 'geometry':
      return type.shape;
    case 'null':
      return 'binary(0)';
    default:
      return type.kind;
  }
}

export function zerofillWidth(type: IntegerType): number {
  return type.width ?? String(integerRange(type).max).length;
}

/** A width shows only where it means something: with ZEROFILL, and in BOOLEAN's `tinyint(1)`. */
function shownWidth(type: IntegerType): string {
  if (type.zerofill) return `(${zerofillWidth(type)})`;
  return type.bytes === 1 && type.width === 1 && !type.unsigned ? '(1)' : '';
}

function stringName({ form, length, collation }: StringType): string {
  const binary = collation === 'binary';
  if (form !== 'text') return `${binary ? form.replace('char', 'binary') : form}(${length})`;
  return (SIZE_PREFIXES[TEXT_SIZES.findIndex((size) => length <= size)] ?? 'long') + (binary ? 'blob' : 'text');
}
