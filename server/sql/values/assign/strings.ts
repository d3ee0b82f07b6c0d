/** Storing into columns of text, bytes, ENUM, SET, JSON, VECTOR and GEOMETRY. */
import {
  binaryJson,
  dataTooLong,
  dataTruncated,
  incorrectValueForColumn,
  invalidJsonText,
  notGeometry,
  notVector,
} from '../../errors/values.js';
import { toInteger, WIDEST_RANGE } from '../convert/to-number.js';
import { charsetOfType } from '../convert/to-text.js';
import { Decimal } from '../decimal.js';
import { isBinary, isNumeric, isText } from '../describe.js';
import type { Environment } from '../environment.js';
import { formatDouble } from '../float.js';
import { formatter } from '../format.js';
import { type Integer, parseInteger } from '../integer.js';
import { Json } from '../json/json.js';
import { JsonSyntaxError } from '../json/parse.js';
import { memberNumbering } from '../members.js';
import { firstCharacters, withoutTrailingSpaces } from '../text/characters.js';
import type { Charset } from '../text/charset.js';
import { collationOf } from '../text/collation.js';
import { SHAPES, type EnumType, type SqlType, type StringType } from '../type.js';
import type { Value } from '../value.js';
import { entriesOf } from '../vector.js';
import type { Assign } from './assign.js';

type Encode = (value: Value, environment: Environment, row: number) => string;

/** A reference system's id, a byte order and a shape's number. */
const GEOMETRY_HEADER_BYTES = 9;
const QUOTED_BYTES = 6;

export function stringAssigner(from: SqlType, to: StringType, column: string): Assign {
  const { form, length } = to;
  const charset = charsetOfType(to);
  const binary = isBinary(to);
  const encode = from.kind === 'float' ? doubleFitter(from, length) : encoder(from, charset, column);
  const cut = (text: string) => (form === 'text' ? firstBytes(text, length, charset) : firstCharacters(text, length));
  return (value, environment, row) => {
    const text = encode(value, environment, row);
    const kept = cut(text);
    if (kept.length < text.length) {
      const lostData = binary || withoutTrailingSpaces(text).length > kept.length;
      if (lostData) environment.complain(environment.strict ? dataTooLong(column, row) : dataTruncated(column, row));
      else if (form !== 'char') environment.warn(dataTruncated(column, row), 'Note');
    }
    if (form !== 'char') return kept;
    return binary ? kept.padEnd(length, '\0') : withoutTrailingSpaces(kept);
  };
}

/** Part of a vector is no use, so nothing is cut, whatever the mode. */
export function vectorAssigner(from: SqlType, to: StringType, column: string): Assign {
  const format = formatter(from);
  return (value, _environment, row) => {
    const bytes = format(value);
    if (!isBinary(from) || !entriesOf(bytes)) throw notVector(isBinary(from) ? 'binary' : from.kind, bytes.length);
    if (bytes.length > to.length) throw dataTooLong(column, row);
    return bytes;
  };
}

export function enumAssigner(from: SqlType, to: EnumType, column: string): Assign {
  const ofNumber = (number: Integer, environment: Environment, row: number) => {
    if (number >= 1 && number <= to.members.length) return to.members[Number(number) - 1];
    environment.complain(dataTruncated(column, row));
    return '';
  };
  if (isNumeric(from)) return numberAssigner(from, ofNumber);
  const encode = encoder(from, charsetOfType(to), column);
  const find = memberFinder(to);
  return (value, environment, row) => {
    const text = withoutTrailingSpaces(encode(value, environment, row));
    // What a bad value once became is copied from another ENUM without a second complaint.
    if (text === '' && from.kind === 'enum') return '';
    return find(text) ?? ofNumber(numberIn(text) ?? 0, environment, row);
  };
}

export function setAssigner(from: SqlType, to: EnumType, column: string): Assign {
  const numbering = memberNumbering(to);
  const ofNumber = (number: Integer, environment: Environment, row: number) => {
    if (number < 0 || number >= 2n ** BigInt(to.members.length)) environment.complain(dataTruncated(column, row));
    return numbering.textOf(number);
  };
  if (isNumeric(from)) return numberAssigner(from, ofNumber);
  const encode = encoder(from, charsetOfType(to), column);
  const find = memberFinder(to);
  return (value, environment, row) => {
    const text = withoutTrailingSpaces(encode(value, environment, row));
    if (text === '') return '';
    const found = new Set(text.split(',').map(find));
    const number = found.size === 1 && found.has(undefined) ? numberIn(text) : undefined;
    if (number !== undefined && number < 2n ** BigInt(to.members.length)) return numbering.textOf(number);
    if (found.has(undefined)) environment.complain(dataTruncated(column, row));
    return to.members.filter((member) => found.has(member)).join();
  };
}

/** Bad JSON is an error in any mode. */
export function jsonAssigner(from: SqlType, column: string): Assign {
  if (from.kind === 'json') return (value) => value;
  return (value) => {
    if (!isText(from)) throw invalidJsonText('not a JSON text, may need CAST', 0, column);
    if (isBinary(from)) throw binaryJson();
    try {
      return Json.parse(value as string);
    } catch (error) {
      throw error instanceof JsonSyntaxError ? invalidJsonText(error.reason, error.position, column) : error;
    }
  };
}

export function geometryAssigner(from: SqlType, shape: string): Assign {
  const source = charsetOfType(from);
  return (value) => {
    const bytes = typeof value === 'string' ? source.encode(value) : Buffer.alloc(0);
    if (bytes.length <= GEOMETRY_HEADER_BYTES || bytes[4] > 1) throw notGeometry();
    const actual = SHAPES[(bytes[4] === 1 ? bytes.readUInt32LE(5) : bytes.readUInt32BE(5)) - 1];
    const fits = shape === 'geometry' || shape === actual || (shape === 'geomcollection' && /^multi/.test(actual));
    if (!actual || !fits) throw notGeometry();
    return bytes.toString('latin1');
  };
}

/** Makes text that `target` can hold. Invalid bytes end it; a valid character that the set lacks becomes `?`. */
function encoder(from: SqlType, target: Charset, column: string): Encode {
  const format = formatter(from);
  const source = charsetOfType(from);
  if (target.name === 'binary') return (value) => source.toBytes(format(value));
  const fromBytes = source.name === 'binary';
  return (value, environment, row) => {
    const text = fromBytes ? target.decode(Buffer.from(format(value), 'latin1')) : format(value);
    const foreign = target.findForeign(text);
    if (foreign < 0) return text;
    const rest = (fromBytes ? target : source).toBytes(text.slice(foreign, foreign + QUOTED_BYTES + 2));
    environment.complain(incorrectValueForColumn('string', quoteBytes(rest), column, row));
    return fromBytes || source === target ? text.slice(0, foreign) : target.restrict(text);
  };
}

function quoteBytes(bytes: string): string {
  const escape = (byte: string) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return bytes.slice(0, QUOTED_BYTES).replace(/[^ -~]/g, escape) + (bytes.length > QUOTED_BYTES ? '...' : '');
}

/** A double gives up digits to fit a short column, which is not thought a loss. */
function doubleFitter(from: SqlType, length: number): Encode {
  const format = formatter(from);
  return (value) => {
    const full = format(value);
    for (let digits = Math.min(length, 17); full.length > length && digits > 0; digits--) {
      const scientific = (value as number).toExponential(digits - 1);
      const forms = [formatDouble(Number(scientific)), Number(scientific).toExponential().replace('+', '')];
      const fitting = forms.find((text) => text.length <= length);
      if (fitting) return fitting;
    }
    return full;
  };
}

function firstBytes(text: string, bytes: number, charset: Charset): string {
  if (text.length * charset.maxBytes <= bytes || charset.byteLength(text) <= bytes) return text;
  if (charset.maxBytes === 1) return text.slice(0, bytes);
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

function numberAssigner(
  from: SqlType,
  store: (number: Integer, environment: Environment, row: number) => string,
): Assign {
  const read = toInteger(from, WIDEST_RANGE);
  const whole = (value: Value) =>
    value instanceof Decimal ? value.round(0, 'truncate') : from.kind === 'float' ? Math.trunc(value as number) : value;
  return (value, environment, row) => store(read(whole(value), environment), environment, row);
}

function memberFinder({ members, collation }: EnumType): (text: string) => string | undefined {
  const { order } = collationOf(collation);
  const byHash = new Map(members.toReversed().map((member) => [order.hash(member), member]));
  return (text) => byHash.get(order.hash(text));
}

function numberIn(text: string): Integer | undefined {
  return /^\s*\+?\d{1,20}$/.test(text) ? parseInteger(text.trim()) : undefined;
}
