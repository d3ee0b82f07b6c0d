/** The type and value of a literal. */
import { illegalDouble, invalidCharacters, wrongValue } from '../errors/values.js';
import type { Literal } from '../syntax/index.js';
import { Decimal } from './decimal.js';
import { dateTimeType, decimalType, MAX_PRECISION, stringType, timeType } from './describe.js';
import { bytesOfInteger, integerRange, parseInteger } from './integer.js';
import type { TypedValue } from './operand.js';
import { parseDateTime, parseTime } from './temporal/parse.js';
import { characterCount } from './text/characters.js';
import { charsetOf } from './text/charset.js';
import { COERCIBILITY } from './text/coercibility.js';
import { collationOf } from './text/collation.js';
import { BIGINT, BOOLEAN, type CollationName, DATE, DOUBLE, NULL_TYPE, UNSIGNED_BIGINT } from './type.js';

const MAX_SIGNED = integerRange(BIGINT).max;
const MAX_UNSIGNED = integerRange(UNSIGNED_BIGINT).max;

/** `collation` is the connection's. */
export function literalValue({ type, text, charset }: Literal, collation: CollationName): TypedValue {
  switch (type) {
    case 'null':
      return { type: NULL_TYPE, value: null };
    case 'boolean':
      return { type: BOOLEAN, value: Number(text) };
    case 'integer':
      return integerLiteral(text);
    case 'decimal':
      return decimalLiteral(text);
    case 'float':
      return doubleLiteral(text);
    case 'string':
      return stringLiteral(text, charset, collation);
    case 'hex':
      return bytesLiteral(Buffer.from(text, 'hex').toString('latin1'), charset);
    case 'bit':
      return bytesLiteral(text && bytesOfInteger(BigInt(`0b${text}`), Math.ceil(text.length / 8)), charset);
    case 'time':
      return timeLiteral(text);
    case 'date':
    case 'timestamp':
      return dateLiteral(text, type === 'timestamp');
  }
}

function integerLiteral(text: string): TypedValue {
  const value = text.length <= MAX_PRECISION ? parseInteger(text) : Infinity;
  if (value > MAX_UNSIGNED) return decimalLiteral(text);
  return { type: { kind: 'integer', bytes: 8, unsigned: value > MAX_SIGNED, width: text.length }, value };
}

function decimalLiteral(text: string): TypedValue {
  const value = Decimal.parse(text) ?? Decimal.ZERO;
  if (value.integerDigits > MAX_PRECISION) return doubleLiteral(text);
  return { type: decimalType(Math.max(value.integerDigits, 1) + value.scale, value.scale), value };
}

function doubleLiteral(text: string): TypedValue {
  const value = Number(text);
  if (!Number.isFinite(value)) throw illegalDouble(text);
  return { type: DOUBLE, value };
}

function stringLiteral(text: string, introducer: string | undefined, collation: CollationName): TypedValue {
  if (introducer === undefined && collation !== 'binary') return textValue(text, collation);
  const written = collation === 'binary' ? charsetOf('utf8mb4') : collationOf(collation).charset;
  return bytesLiteral(written.toBytes(text), introducer ?? 'binary');
}

function bytesLiteral(bytes: string, introducer: string | undefined): TypedValue {
  if (introducer === undefined) {
    return { type: { ...stringType(bytes.length, 'binary', COERCIBILITY.coercible), numeric: true }, value: bytes };
  }
  const charset = charsetOf(introducer);
  const text = charset.fromBytes(bytes);
  if (text !== undefined) return textValue(text, charset.defaultCollation);
  throw invalidCharacters(charset.name, Buffer.from(bytes.slice(0, 32), 'latin1').toString('hex').toUpperCase());
}

function textValue(value: string, collation: CollationName): TypedValue {
  return { type: stringType(characterCount(value), collation, COERCIBILITY.coercible), value };
}

function timeLiteral(text: string): TypedValue {
  const parsed = parseTime(text);
  if (!parsed || parsed.truncated) throw wrongValue('TIME', text);
  return { type: timeType(parsed.fraction), value: parsed.value };
}

function dateLiteral(text: string, withTime: boolean): TypedValue {
  const parsed = parseDateTime(text);
  if (!parsed || parsed.truncated || parsed.hasTime !== withTime || parsed.offsetSeconds !== undefined) {
    throw wrongValue(withTime ? 'DATETIME' : 'DATE', text);
  }
  const { value, fraction } = parsed;
  return withTime ? { type: dateTimeType(fraction), value } : { type: DATE, value: value.date };
}
