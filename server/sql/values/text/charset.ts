/**
 * Character sets. Text is always a JavaScript string, whatever its set; the set says which characters it may hold, and
 * which bytes stand for them. A byte string has one byte in each char.
 *
 * Clients put binary data into quoted strings, so a statement need not be valid UTF-8. Each stray byte is kept as a
 * lone surrogate, U+DC80 to U+DCFF, which turns back into that byte and which no text column accepts.
 */
import { isUtf8 } from 'node:buffer';
import { notSupported } from '../../errors/define.js';
import { unknownCharset } from '../../errors/values.js';
import { changeInPieces } from '../../text-builder.js';
import type { CollationName } from '../type.js';
import { isAscii } from './characters.js';
import { decodeWithStrays, encodeWithStrays, STRAY_BASE } from './stray-bytes.js';

export interface Charset {
  readonly name: string;
  readonly description: string;
  readonly maxBytes: number;
  readonly defaultCollation: CollationName;
  readonly binaryCollation: CollationName;
  toBytes(text: string): string;
  /** Undefined if the bytes are not valid in this set. */
  fromBytes(bytes: string): string | undefined;
  encode(text: string): Buffer;
  /** Never fails: stray bytes become lone surrogates. */
  decode(buffer: Buffer, start?: number, end?: number): string;
  byteLength(text: string): number;
  /** Where the first character that the set lacks is, or -1. */
  findForeign(text: string): number;
  /** Puts `?` for each character that the set lacks. */
  restrict(text: string): string;
}

type Coding = Pick<Charset, 'toBytes' | 'decode' | 'byteLength'>;
type Naming = Pick<Charset, 'name' | 'description' | 'maxBytes' | 'defaultCollation'>;

/** From this length on it pays to check bytes before decoding them. */
const LONG_BYTES = 65_536;
const STRAY = /[\udc80-\udcff]/u;
/** MySQL's latin1 is Windows-1252, which has these at 0x80 to 0x9F. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UNSUPPORTED = `armscii8 big5 cp1250 cp1251 cp1256 cp1257 cp850 cp852 cp866 cp932 dec8 eucjpms euckr gb18030 gb2312
  gbk geostd8 greek hebrew hp8 keybcs2 koi8r koi8u latin2 latin5 latin7 macce macroman sjis swe7 tis620 ucs2 ujis utf16
  utf16le utf32`.split(/\s+/);

const stray = (byte: string) => String.fromCharCode(STRAY_BASE + byte.charCodeAt(0));

const UTF8: Coding = {
  toBytes(text) {
    if (isAscii(text)) return text;
    return STRAY.test(text) ? encodeWithStrays(text) : Buffer.from(text).toString('latin1');
  },
  decode(buffer, start, end) {
    if ((end ?? buffer.length) - (start ?? 0) > LONG_BYTES) {
      const bytes = buffer.subarray(start, end);
      return isUtf8(bytes) ? bytes.toString() : decodeWithStrays(bytes);
    }
    const text = buffer.toString('utf8', start, end);
    if (!text.includes('\ufffd') || isUtf8(buffer.subarray(start, end))) return text;
    return decodeWithStrays(buffer.subarray(start, end));
  },
  byteLength: (text) => (STRAY.test(text) ? UTF8.toBytes(text).length : Buffer.byteLength(text)),
};

const LATIN1: Coding = {
  toBytes: (text) =>
    replaceEach(text, /[^\0-\xff]/gu, (character) => String.fromCharCode(latin1Byte(character) ?? 0x3f)),
  decode: (buffer, start, end) =>
    replaceEach(
      buffer.toString('latin1', start, end),
      /[\x80-\x9f]/g,
      (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80],
    ),
  byteLength: (text) => text.length,
};

const ASCII: Coding = {
  toBytes: (text) => UTF8.toBytes(text.replace(/[^\0-\x7f\udc80-\udcff]/gu, '?')),
  decode: (buffer, start, end) => replaceEach(buffer.toString('latin1', start, end), /[\x80-\xff]/g, stray),
  byteLength: (text) => text.length,
};

const BYTES: Coding = {
  toBytes: (bytes) => bytes,
  decode: (buffer, start, end) => buffer.toString('latin1', start, end),
  byteLength: (bytes) => bytes.length,
};

export const CHARSETS: readonly Charset[] = [
  defineCharset(
    { name: 'ascii', description: 'US ASCII', maxBytes: 1, defaultCollation: 'ascii_general_ci' },
    ASCII,
    /[^\0-\x7f]/gu,
  ),
  defineCharset(
    { name: 'binary', description: 'Binary pseudo charset', maxBytes: 1, defaultCollation: 'binary' },
    BYTES,
    /[^\0-\xff]/gu,
  ),
  defineCharset(
    { name: 'latin1', description: 'cp1252 West European', maxBytes: 1, defaultCollation: 'latin1_swedish_ci' },
    LATIN1,
    new RegExp(String.raw`[^\0-\x7f\xa0-\xff${WINDOWS_1252}]`, 'gu'),
  ),
  defineCharset(
    { name: 'utf8mb3', description: 'UTF-8 Unicode', maxBytes: 3, defaultCollation: 'utf8mb3_general_ci' },
    UTF8,
    /[\p{Cs}\u{10000}-\u{10ffff}]/gu,
  ),
  defineCharset(
    { name: 'utf8mb4', description: 'UTF-8 Unicode', maxBytes: 4, defaultCollation: 'utf8mb4_0900_ai_ci' },
    UTF8,
    /\p{Cs}/gu,
  ),
];

const BY_NAME = new Map(CHARSETS.map((charset) => [charset.name, charset]));

function findCharset(name: string): Charset | undefined {
  return BY_NAME.get(name) ?? BY_NAME.get(name.toLowerCase().replace(/^utf8$/, 'utf8mb3'));
}

export function charsetOf(name: string): Charset {
  const charset = findCharset(name);
  if (charset) return charset;
  throw isMySqlCharset(name.toLowerCase()) ? notSupported(`character set ${name}`) : unknownCharset(name);
}

export function isMySqlCharset(name: string): boolean {
  return findCharset(name) !== undefined || UNSUPPORTED.includes(name);
}

/** A client that says `binary` still writes its names in UTF-8, so that is how its statements are read. */
export function decodeStatement(bytes: Buffer, charset: string): string {
  return charsetOf(charset === 'binary' ? 'utf8mb4' : charset).decode(bytes);
}

export function latin1Byte(character: string): number | undefined {
  const special = WINDOWS_1252.indexOf(character);
  if (special >= 0) return 0x80 + special;
  const code = character.charCodeAt(0);
  return code < 0x80 || (code >= 0xa0 && code <= 0xff) ? code : undefined;
}

function replaceEach(text: string, characters: RegExp, replacement: (character: string) => string): string {
  return changeInPieces(text, (piece) => piece.replace(characters, replacement));
}

function defineCharset(naming: Naming, coding: Coding, foreign: RegExp): Charset {
  const findForeign = (text: string) => text.search(foreign);
  return {
    ...naming,
    ...coding,
    binaryCollation: naming.name === 'binary' ? 'binary' : `${naming.name}_bin`,
    findForeign,
    restrict: (text) => text.replace(foreign, '?'),
    encode: (text) => Buffer.from(coding.toBytes(text), 'latin1'),
    fromBytes(bytes) {
      if (isAscii(bytes)) return bytes;
      const text = coding.decode(Buffer.from(bytes, 'latin1'));
      return findForeign(text) < 0 ? text : undefined;
    },
  };
}
