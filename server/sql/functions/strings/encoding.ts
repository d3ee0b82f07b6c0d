/** Strings as codes, and codes as strings. */
import { wrongValueForFunction } from '../../errors/functions.js';
import { invalidCharacters } from '../../errors/values.js';
import { changeInPieces, TextBuilder } from '../../text-builder.js';
import {
  bytesOfInteger,
  charsetOf,
  COERCIBILITY,
  firstCharacters,
  type Integer,
  integerOfBytes,
  isNumeric,
  stringType,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT } from '../../values/type.js';
import { apply, applyOrNull, type Chapter, define, scalar, scalarOrNull, siteOf } from '../define.js';
import { bits, bytes, text } from '../parameters.js';
import { fitsPacket, integerType, newBytes, newText, sameText } from '../results.js';
import type { Call } from '../types.js';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
/** The sound of each letter from A to Z. */
const SOUNDEX_CODES = '01230120022455012623010202';

export const ENCODING: Chapter = {
  ascii: scalar([bytes], integerType(3), (value) => value.charCodeAt(0) || 0),
  ord: scalar([text], BIGINT, (value, _frame, { shared }) =>
    integerOfBytes(shared.charset.toBytes(firstCharacters(value, 1))),
  ),
  char: define(1, Infinity, characters),
  hex: define(1, 1, hex),
  unhex: scalarOrNull(
    [bytes],
    newBytes(([length]) => length / 2),
    (digits, frame) => {
      if (!/[^0-9a-f]/i.test(digits)) return bytesOfHex(digits.length % 2 === 0 ? digits : `0${digits}`);
      frame.complain(wrongValueForFunction('string', digits, 'unhex'));
      return null;
    },
  ),
  to_base64: scalarOrNull(
    [bytes],
    newText(([length]) => length * 6 + 4),
    (value, frame) => {
      if (!fitsPacket((value.length * 4) / 3, frame, 'to_base64')) return null;
      return bufferOf(value)
        .toString('base64')
        .replace(/.{76}(?!$)/g, '$&\n');
    },
  ),
  from_base64: scalarOrNull(
    [bytes],
    newBytes(([length]) => length),
    (value) => {
      const digits = value.replace(/\s/g, '');
      return digits.length % 4 === 0 && BASE64.test(digits) ? Buffer.from(digits, 'base64').toString('latin1') : null;
    },
  ),
  quote: define(1, 1, quote),
  soundex: scalar(
    [text],
    sameText(([length]) => Math.max(length, 4)),
    (value) => soundex(value),
  ),
};

export function bufferOf(byteString: string): Buffer {
  return Buffer.from(byteString, 'latin1');
}

export function hexOf(byteString: string): string {
  return bufferOf(byteString).toString('hex');
}

export function bytesOfHex(digits: string): string {
  return Buffer.from(digits, 'hex').toString('latin1');
}

/** Each number gives up to four bytes; a NULL gives none. */
function characters({ args, keyword = 'binary' }: Call): Operand {
  const charset = charsetOf(keyword);
  const codes = args.map((argument) => bits.read(argument));
  const bytesOf = (code: Integer) => bytesOfInteger(BigInt.asUintN(32, BigInt(code)), 4).replace(/^\0{1,3}/, '');
  return {
    type: stringType(4 * args.length, charset.defaultCollation, COERCIBILITY.coercible),
    nullable: true,
    evaluate(row, frame) {
      const values = codes.map((code) => code.evaluate(row, frame) as Integer | null);
      const encoded = values.map((code) => (code === null ? '' : bytesOf(code))).join('');
      const decoded = charset.fromBytes(encoded);
      if (decoded === undefined) frame.complain(invalidCharacters(charset.name, hexOf(encoded).toUpperCase()));
      return decoded ?? null;
    },
  };
}

function hex(call: Call): Operand {
  const [given] = call.args;
  const site = siteOf(call, call.args);
  if (isNumeric(given.type))
    return apply([bits.read(given)], newText(16)(site), (value) => value.toString(16).toUpperCase());
  const type = newText(([length]) => 2 * length * site.shared.charset.maxBytes)(site);
  return applyOrNull([bytes.read(given)], type, (value, frame) =>
    fitsPacket(2 * value.length, frame, 'hex') ? hexOf(value).toUpperCase() : null,
  );
}

function quote(call: Call): Operand {
  const site = siteOf(call, call.args);
  const { evaluate } = text.read(call.args[0], site);
  return {
    type: sameText(([length]) => 2 * length + 4)(site),
    nullable: true,
    evaluate(row, frame) {
      const value = evaluate(row, frame) as string | null;
      if (value === null) return 'NULL';
      const quoted = `'${changeInPieces(value, escape)}'`;
      return fitsPacket(quoted.length, frame, 'quote') ? quoted : null;
    },
  };
}

function escape(text: string): string {
  return text.replace(/[\\']/g, '\\$&').split('\0').join('\\0').split('\x1a').join('\\Z');
}

/** MySQL's variant: as long as it needs to be, and vowels do not separate equal sounds. */
function soundex(value: string): string {
  const start = value.search(/[a-z\u00c0-\u{10ffff}]/iu);
  if (start < 0) return '';
  const first = String.fromCodePoint(value.codePointAt(start) as number);
  const codeAt = (at: number) => {
    const letter = (value.charCodeAt(at) | 0x20) - 0x61;
    return letter >= 0 && letter < 26 ? SOUNDEX_CODES[letter] : '0';
  };
  const sounds = new TextBuilder();
  for (let at = start + 1, last = codeAt(start); at < value.length; at++) {
    const code = codeAt(at);
    if (code !== '0' && code !== last) sounds.add((last = code));
  }
  return (first < '\x80' ? first.toUpperCase() : first) + sounds.toString().padEnd(3, '0');
}
