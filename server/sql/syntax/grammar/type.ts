/** The types of columns and of casts. */
import type { CastType, DataType, TypeName } from '../ast/type.js';
import type { Parser } from '../parser.js';
import type { Draft } from './nodes.js';

/** What may stand in parentheses after a type's name, and which attributes may follow. */
type Form = 'integer' | 'fraction' | 'text' | 'sized' | 'members' | 'bare';

const FORMS: Record<TypeName, Form> = {
  tinyint: 'integer',
  smallint: 'integer',
  mediumint: 'integer',
  int: 'integer',
  bigint: 'integer',
  year: 'integer',
  decimal: 'fraction',
  float: 'fraction',
  double: 'fraction',
  char: 'text',
  varchar: 'text',
  tinytext: 'text',
  text: 'text',
  mediumtext: 'text',
  longtext: 'text',
  bit: 'sized',
  binary: 'sized',
  varbinary: 'sized',
  blob: 'sized',
  vector: 'sized',
  time: 'sized',
  datetime: 'sized',
  timestamp: 'sized',
  enum: 'members',
  set: 'members',
  tinyblob: 'bare',
  mediumblob: 'bare',
  longblob: 'bare',
  json: 'bare',
  date: 'bare',
  geometry: 'bare',
  point: 'bare',
  linestring: 'bare',
  polygon: 'bare',
  multipoint: 'bare',
  multilinestring: 'bare',
  multipolygon: 'bare',
  geomcollection: 'bare',
};

const NATIONAL = 'utf8mb3';

/** A phrase comes before any that it starts with. */
const SYNONYMS = new Map<string, DataType>([
  ['int1', { name: 'tinyint' }],
  ['int2', { name: 'smallint' }],
  ['int3', { name: 'mediumint' }],
  ['middleint', { name: 'mediumint' }],
  ['int4', { name: 'int' }],
  ['integer', { name: 'int' }],
  ['int8', { name: 'bigint' }],
  ['bool', { name: 'tinyint', length: 1 }],
  ['boolean', { name: 'tinyint', length: 1 }],
  ['dec', { name: 'decimal' }],
  ['fixed', { name: 'decimal' }],
  ['numeric', { name: 'decimal' }],
  ['float4', { name: 'float' }],
  ['float8', { name: 'double' }],
  ['real', { name: 'double' }],
  ['double precision', { name: 'double' }],
  ['char varying', { name: 'varchar' }],
  ['character varying', { name: 'varchar' }],
  ['varcharacter', { name: 'varchar' }],
  ['character', { name: 'char' }],
  ['national char varying', { name: 'varchar', charset: NATIONAL }],
  ['national character varying', { name: 'varchar', charset: NATIONAL }],
  ['national varchar', { name: 'varchar', charset: NATIONAL }],
  ['nchar varchar', { name: 'varchar', charset: NATIONAL }],
  ['nchar varying', { name: 'varchar', charset: NATIONAL }],
  ['nvarchar', { name: 'varchar', charset: NATIONAL }],
  ['national char', { name: 'char', charset: NATIONAL }],
  ['national character', { name: 'char', charset: NATIONAL }],
  ['nchar', { name: 'char', charset: NATIONAL }],
  ['long varbinary', { name: 'mediumblob' }],
  ['long varchar', { name: 'mediumtext' }],
  ['long', { name: 'mediumtext' }],
  ['geometrycollection', { name: 'geomcollection' }],
]);

const TYPE_NAMES = Object.keys(FORMS) as TypeName[];

export function dataType(parser: Parser): DataType {
  const synonym = SYNONYMS.get(parser.acceptPhrase(...SYNONYMS.keys()) ?? '');
  const type: Draft<DataType> = synonym ? { ...synonym } : { name: parser.phrase(...TYPE_NAMES) };
  const form = FORMS[type.name];
  if (form === 'members') type.members = parser.parenthesised(() => parser.list(() => parser.bytes()));
  else if (form !== 'bare' && parser.at('(')) Object.assign(type, lengthAndScale(parser, form === 'fraction'));
  else if (type.name === 'varchar' || type.name === 'varbinary') parser.fail();
  if (form === 'integer' || form === 'fraction') numericAttributes(parser, type);
  if (form === 'text' || form === 'members') textAttributes(parser, type);
  return type;
}

function lengthAndScale(parser: Parser, allowsScale: boolean): { length: number; scale?: number } {
  return parser.parenthesised(() => {
    const length = parser.integer();
    return allowsScale && parser.accept(',') ? { length, scale: parser.integer() } : { length };
  });
}

function numericAttributes(parser: Parser, type: Draft<DataType>): void {
  for (;;) {
    if (parser.accept('ZEROFILL')) type.zerofill = type.unsigned = true;
    else if (parser.accept('UNSIGNED')) type.unsigned = true;
    else if (!parser.accept('SIGNED')) return;
  }
}

function textAttributes(parser: Parser, type: Draft<DataType>): void {
  for (;;) {
    const charset = optionalCharset(parser);
    if (charset) type.charset = charset;
    else if (parser.accept('COLLATE')) type.collation = charsetName(parser);
    else if (parser.accept('BINARY')) type.binaryCollation = true;
    else return;
  }
}

function optionalCharset(parser: Parser): string | undefined {
  if (acceptCharsetKeyword(parser)) return charsetName(parser);
  if (parser.accept('ASCII')) return 'latin1';
  if (parser.accept('UNICODE')) return 'ucs2';
  return parser.accept('BYTE') ? 'binary' : undefined;
}

export function acceptCharsetKeyword(parser: Parser): boolean {
  return parser.acceptPhrase('charset', 'character set', 'char set') !== undefined;
}

/** The name of a character set or of a collation. */
export function charsetName(parser: Parser): string {
  return (parser.at('BINARY') ? parser.take() : parser.nameOrString()).toLowerCase();
}

export function castType(parser: Parser): CastType {
  const sign = parser.acceptPhrase('signed', 'unsigned');
  if (sign) {
    parser.acceptAny('INTEGER', 'INT');
    return { name: sign };
  }
  if (parser.acceptPhrase('double precision', 'double', 'real')) return { name: 'double' };
  if (parser.acceptAny('DECIMAL', 'DEC'))
    return { name: 'decimal', ...(parser.at('(') && lengthAndScale(parser, true)) };
  if (parser.acceptPhrase('nchar', 'national char'))
    return { name: 'char', length: parser.optionalLength(), charset: NATIONAL };
  if (parser.acceptAny('CHAR', 'CHARACTER')) {
    return { name: 'char', length: parser.optionalLength(), charset: optionalCharset(parser) };
  }
  const sized = parser.acceptPhrase('binary', 'float', 'time', 'datetime');
  if (sized) return { name: sized, length: parser.optionalLength() };
  if (/^(MULTI)?(POINT|LINESTRING|POLYGON)$/.test(parser.key)) parser.refuse('casts to spatial types');
  return { name: parser.phrase('date', 'year', 'json') };
}
