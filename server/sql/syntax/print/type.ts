import type { CastType, DataType } from '../ast/type.js';
import { quoteString, words } from './quote.js';

export function printType(type: DataType | CastType): string {
  const declared: Partial<Omit<DataType, 'name'>> = type;
  const sizes = declared.members?.map(quoteString) ?? [type.length, type.scale].filter((size) => size !== undefined);
  return words(
    sizes.length > 0 ? `${type.name}(${sizes.join(',')})` : type.name,
    declared.unsigned && 'unsigned',
    declared.zerofill && 'zerofill',
    type.charset && `charset ${printCharset(type.charset)}`,
    declared.binaryCollation && 'binary',
    declared.collation && `collate ${printCharset(declared.collation)}`,
  );
}

/** The name of a character set or collation, which the parser has not checked. */
export function printCharset(name: string): string {
  return /^[a-z]\w*$/.test(name) ? name : quoteString(name);
}
