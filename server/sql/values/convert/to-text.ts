/** Any value as text in a given character set, or as JSON. */
import { binaryJson, invalidCharacters, invalidJsonArgument } from '../../errors/values.js';
import type { Decimal } from '../decimal.js';
import { displayLength, isBinary, isText } from '../describe.js';
import { formatter } from '../format.js';
import type { Integer } from '../integer.js';
import { Json } from '../json/json.js';
import { type JsonNode, JsonOpaque } from '../json/node.js';
import { JsonSyntaxError } from '../json/parse.js';
import { MAX_FRACTION } from '../temporal/time.js';
import { type Charset, charsetOf } from '../text/charset.js';
import { collationOf } from '../text/collation.js';
import { BOOLEAN, type CollationName, type SqlType } from '../type.js';
import type { Value } from '../value.js';
import { type Conversion, unchanged } from './fold.js';

const BINARY = charsetOf('binary');
const ASCII = charsetOf('ascii');
const UTF8MB4 = charsetOf('utf8mb4');

/** The character set of the text that `formatter` makes. */
export function charsetOfType(type: SqlType): Charset {
  if (isText(type)) return collationOf(type.collation).charset;
  if (type.kind === 'json') return UTF8MB4;
  return type.kind === 'bit' || type.kind === 'geometry' ? BINARY : ASCII;
}

/** The most characters that a value has under `collation`. */
export function lengthAsString(type: SqlType, collation: CollationName): number {
  return displayLength(type) * (collation === 'binary' ? charsetOfType(type).maxBytes : 1);
}

/** A character that `target` lacks becomes `?`, and bytes that are not valid in it become NULL. */
export function toText(type: SqlType, target: Charset): Conversion<string | null> {
  const format = isText(type) ? unchanged<string> : formatter(type);
  const source = charsetOfType(type);
  if (source === target || source === ASCII) return format;
  if (target === BINARY) return (value) => source.toBytes(format(value));
  if (source !== BINARY) return target === UTF8MB4 ? format : (value) => target.restrict(format(value));
  return (value, environment) => {
    const bytes = format(value);
    const text = target.fromBytes(bytes);
    if (text === undefined) environment.complain(invalidCharacters(target.name, strayBytesInHex(bytes, target)));
    return text ?? null;
  };
}

function strayBytesInHex(bytes: string, charset: Charset): string {
  const text = charset.decode(Buffer.from(bytes, 'latin1'));
  return charset
    .encode(text.slice(charset.findForeign(text)))
    .toString('hex', 0, 3)
    .toUpperCase();
}

/** A SQL value as a value in a document. Text becomes a JSON string, and is not parsed. */
export function jsonScalar(type: SqlType): (value: Value) => JsonNode {
  const convert = scalarConversion(type);
  return (value) => (value === null ? null : convert(value));
}

function scalarConversion(type: SqlType): (value: Value) => JsonNode {
  const opaque = (kind: JsonOpaque['kind'], shown = type) => {
    const format = formatter(shown);
    return (value: Value) => new JsonOpaque(kind, format(value));
  };
  switch (type.kind) {
    case 'json':
      return (value) => (value as Json).node;
    case 'integer':
    case 'year':
      // A condition's type is this very object, which an integer of one digit is not.
      return type === BOOLEAN ? (value) => value !== 0 : (value) => BigInt(value as Integer);
    case 'decimal':
      return (value) => (value as Decimal).round(type.scale);
    case 'date':
    case 'bit':
      return opaque(type.kind);
    case 'time':
    case 'datetime':
    case 'timestamp':
      return opaque(type.kind === 'time' ? 'time' : 'datetime', { kind: type.kind, fraction: MAX_FRACTION });
    default:
      return isBinary(type) ? opaque('blob') : (value) => value as string | number;
  }
}

export function toJsonScalar(type: SqlType): Conversion<Json> {
  const scalar = scalarConversion(type);
  return type.kind === 'json' ? unchanged : (value) => new Json(scalar(value));
}

/** Text is parsed. An error names the function and the argument that it came from. */
export function toJson(type: SqlType, name = 'cast_as_json', argument = 1): Conversion<Json> {
  if (!isText(type)) return toJsonScalar(type);
  return (value) => {
    if (isBinary(type)) throw binaryJson();
    try {
      return Json.parse(value as string);
    } catch (error) {
      throw error instanceof JsonSyntaxError
        ? invalidJsonArgument(argument, name, error.reason, error.position)
        : error;
    }
  };
}
