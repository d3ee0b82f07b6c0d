/** Putting strings together. No result is built before it is known to fit `max_allowed_packet`. */
import type { Frame } from '../../context.js';
import { reserveHeap } from '../../heap.js';
import { changeInPieces, TextBuilder } from '../../text-builder.js';
import { characterCount, firstCharacters, type Integer, isAscii } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import type { Row } from '../../values/value.js';
import { type Chapter, define, scalar, scalarOrNull, type Site, siteOf } from '../define.js';
import { bits, count, knownCount, optional, text } from '../parameters.js';
import { fitsPacket, newText, sameText, UNBOUNDED_LENGTH } from '../results.js';
import type { Call } from '../types.js';
import { afterCharacters, countOccurrences } from './slices.js';

/** So few UTF-16 units fit the least packet in any character set. */
const SHORT_UNITS = 256;

const upper = changeCase((value) => value.toUpperCase());
const lower = changeCase((value) => value.toLowerCase());

export const COMPOSE: Chapter = {
  concat: define(1, Infinity, concat),
  concat_ws: define(2, Infinity, concatWithSeparator),
  elt: define(2, Infinity, element),
  make_set: define(2, Infinity, makeSet),
  repeat: scalarOrNull(
    [text, count],
    sameText(([length], { args }) => length * (knownCount(args[1]) ?? UNBOUNDED_LENGTH)),
    (value, times, frame, site) => {
      if (times <= 0 || value === '') return '';
      return fitsPacket(sizeOf(value, site) * times, frame, site.name) ? value.repeat(times) : null;
    },
  ),
  space: scalarOrNull(
    [count],
    newText((_, { args }) => knownCount(args[0]) ?? UNBOUNDED_LENGTH),
    (length, frame) => (fitsPacket(length, frame, 'space') ? ' '.repeat(Math.max(length, 0)) : null),
  ),
  lpad: pad((value, padding) => padding + value),
  rpad: pad((value, padding) => value + padding),
  insert: scalarOrNull(
    [text, count, count, text],
    sameText(([a, , , b]) => a + b),
    (value, position, length, inserted, frame, site) => {
      if (position < 1 || position > characterCount(value)) return value;
      const after = length < 0 ? '' : afterCharacters(value, position - 1 + length);
      return joined([firstCharacters(value, position - 1), inserted, after], '', frame, site);
    },
  ),
  replace: scalarOrNull(
    [text, text, text],
    sameText(([length, , to]) => length * Math.max(to, 1)),
    (value, from, to, frame, site) => {
      if (from === '') return value;
      const growthBytes = countOccurrences(value, from) * (sizeOf(to, site) - sizeOf(from, site));
      return fitsPacket(sizeOf(value, site) + growthBytes, frame, site.name) ? replaceAll(value, from, to) : null;
    },
  ),
  reverse: scalar([text], sameText(), reverse),
  upper,
  ucase: upper,
  lower,
  lcase: lower,
  export_set: scalarOrNull(
    [bits, text, text, optional(text, ','), optional(count, 64)],
    sameText(([, on, off, separator = 1]) => 64 * (Math.max(on, off) + separator)),
    (mask, on, off, separator, wanted, frame, site) => {
      const length = wanted < 0 || wanted > 64 ? 64 : wanted;
      return joined(
        Array.from({ length }, (_, bit) => (hasBit(mask, bit) ? on : off)),
        separator,
        frame,
        site,
      );
    },
  ),
};

function concat(call: Call): Operand {
  const { site, operands } = textsOf(call, call.args);
  return {
    type: sameText(total)(site),
    nullable: true,
    evaluate(row, frame) {
      const parts: string[] = [];
      for (const operand of operands) {
        const part = operand.evaluate(row, frame);
        if (part === null) return null;
        parts.push(part as string);
      }
      return joined(parts, '', frame, site);
    },
  };
}

function concatWithSeparator(call: Call): Operand {
  const {
    site,
    operands: [separator, ...parts],
  } = textsOf(call, call.args);
  return {
    type: sameText(([between, ...lengths]) => total(lengths) + between * (lengths.length - 1))(site),
    nullable: true,
    evaluate(row, frame) {
      const between = separator.evaluate(row, frame) as string | null;
      return between === null ? null : joined(presentTexts(parts, row, frame), between, frame, site);
    },
  };
}

function element(call: Call): Operand {
  const index = count.read(call.args[0]);
  const { site, operands } = textsOf(call, call.args.slice(1));
  return {
    type: sameText((lengths) => Math.max(...lengths.slice(1)))(site),
    nullable: true,
    evaluate(row, frame) {
      const position = (index.evaluate(row, frame) as number | null) ?? 0;
      return position >= 1 && position <= operands.length ? operands[position - 1].evaluate(row, frame) : null;
    },
  };
}

function makeSet(call: Call): Operand {
  const selector = bits.read(call.args[0]);
  const { site, operands } = textsOf(call, call.args.slice(1));
  return {
    type: sameText((lengths) => total(lengths.slice(1)) + operands.length - 1)(site),
    nullable: true,
    evaluate(row, frame) {
      const mask = selector.evaluate(row, frame) as Integer | null;
      if (mask === null) return null;
      const chosen = operands.filter((_, bit) => hasBit(mask, bit));
      return joined(presentTexts(chosen, row, frame), ',', frame, site);
    },
  };
}

function pad(attach: (value: string, padding: string) => string) {
  const type = sameText((_, { args }) => knownCount(args[1]) ?? UNBOUNDED_LENGTH);
  return scalarOrNull([text, count, text], type, (value, length, filler, frame, site) => {
    if (length < 0) return null;
    const missing = length - characterCount(value);
    if (missing <= 0) return firstCharacters(value, length);
    if (filler === '') return '';
    const copies = missing / characterCount(filler);
    if (!fitsPacket(sizeOf(value, site) + sizeOf(filler, site) * copies, frame, site.name)) return null;
    return attach(value, firstCharacters(filler.repeat(Math.ceil(copies)), missing));
  });
}

/** Each character changes alone, and only into one character that its character set has. Bytes have no case. */
function changeCase(change: (value: string) => string) {
  return scalar([text], sameText(), (value, _frame, { shared: { charset } }) => {
    if (charset.name === 'binary') return value;
    reserveHeap(value.length);
    if (isAscii(value)) return change(value);
    const changeOne = (character: string) => {
      const changed = change(character);
      return changed.length === character.length && (charset.maxBytes > 1 || changed <= '\xff') ? changed : character;
    };
    return changeInPieces(value, (piece) => {
      // A capital sigma is the one letter whose lower case depends on its neighbours.
      const changed = charset.maxBytes > 1 && !piece.includes('Σ') ? change(piece) : undefined;
      return changed?.length === piece.length ? changed : piece.replace(/\p{Cased}/gu, changeOne);
    });
  });
}

function replaceAll(value: string, from: string, to: string): string {
  const result = new TextBuilder();
  let copied = 0;
  for (let found = value.indexOf(from); found >= 0; found = value.indexOf(from, copied)) {
    result.add(value.slice(copied, found));
    result.add(to);
    copied = found + from.length;
  }
  result.add(value.slice(copied));
  return result.toString();
}

/** Reverses the UTF-16 units, and then mends the surrogate pairs. */
function reverse(value: string): string {
  const units = Buffer.from(value, 'utf16le').reverse().swap16().toString('utf16le');
  return units.replace(/([\udc00-\udfff])([\ud800-\udbff])/g, '$2$1');
}

function textsOf(call: Call, args: readonly Operand[]) {
  const site = siteOf(call, args);
  return { site, operands: args.map((argument) => text.read(argument, site)) };
}

function presentTexts(operands: readonly Operand[], row: Row, frame: Frame): string[] {
  return operands.map((operand) => operand.evaluate(row, frame) as string | null).filter((part) => part !== null);
}

function joined(parts: readonly string[], separator: string, frame: Frame, site: Site): string | null {
  let units = separator.length * parts.length;
  for (const part of parts) units += part.length;
  if (units <= SHORT_UNITS) return parts.join(separator);
  const sizeBytes = total(parts.map((part) => sizeOf(part, site))) + sizeOf(separator, site) * (parts.length - 1);
  return fitsPacket(sizeBytes, frame, site.name) ? parts.join(separator) : null;
}

function sizeOf(value: string, { shared }: Site): number {
  return shared.charset.byteLength(value);
}

function total(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}

function hasBit(mask: Integer, bit: number): boolean {
  return ((BigInt(mask) >> BigInt(bit)) & 1n) === 1n;
}
