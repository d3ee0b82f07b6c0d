/**
 * What each collation makes of a character: a list of weights, which is empty for one that it ignores and longer for
 * one such as `ß`. Indexes are stored in the order of these weights, so they must never change.
 */
import { inflateRawSync } from 'node:zlib';
import { latin1Byte } from './charset.js';
import { GENERAL_TABLE, SWEDISH_TABLE, UNICODE_400_TABLE, UNICODE_520_TABLE, UNICODE_TABLE } from './weight-tables.js';

export type Weights = (codePoint: number) => readonly number[];

/** A character that Unicode's table leaves out weighs its code point, plus the base of its class. */
const CORE_HAN_BASE = 0x10000;
const OTHER_HAN_BASE = 0x20000;
const UNLISTED_BASE = 0x60000;
const REPLACEMENT_CHARACTER = 0xfffd;
/** No weight is greater. */
export const MAX_WEIGHT = UNLISTED_BASE + 0x110000;

const HANGUL = { first: 0xac00, last: 0xd7a3, lead: 0x1100, vowel: 0x1161, tail: 0x11a7, vowels: 21, tails: 28 };

const unicodeTable = lazyTable(UNICODE_TABLE);
const unicode520Table = lazyTable(UNICODE_520_TABLE);
const unicode400Table = lazyTable(UNICODE_400_TABLE);
const generalTable = lazyTable(GENERAL_TABLE);
const swedishTable = lazyTable(SWEDISH_TABLE);

export const codePointWeights: Weights = (codePoint) => [codePoint];

/** The primary weights of the Unicode Collation Algorithm, which see neither accents nor case. */
export const unicodeWeights: Weights = (codePoint) => {
  if (codePoint === REPLACEMENT_CHARACTER) return [MAX_WEIGHT];
  if (codePoint >= HANGUL.first && codePoint <= HANGUL.last) return jamoOf(codePoint).flatMap(unicodeWeights);
  return unicodeTable(codePoint) ?? [implicitWeight(codePoint)];
};

export const unicode520Weights: Weights = (codePoint) => unicode520Table(codePoint) ?? [implicitWeight(codePoint)];

/** All characters beyond the first plane are equal. */
export const unicode400Weights: Weights = (codePoint) =>
  codePoint > 0xffff ? [MAX_WEIGHT] : (unicode400Table(codePoint) ?? [implicitWeight(codePoint)]);

export const generalWeights: Weights = (codePoint) =>
  codePoint > 0xffff ? [REPLACEMENT_CHARACTER] : (generalTable(codePoint) ?? [codePoint]);

export const asciiWeights: Weights = (codePoint) => (codePoint < 0x80 ? generalWeights(codePoint) : [codePoint]);

/** A character that latin1 lacks, which only the other side of a comparison can hold, equals none that it has. */
export const latin1Weights: Weights = (codePoint) => [latin1Byte(String.fromCodePoint(codePoint)) ?? 0x100 + codePoint];

export const swedishWeights: Weights = (codePoint) => {
  const [byte] = latin1Weights(codePoint);
  return swedishTable(byte) ?? [byte];
};

export function implicitWeight(codePoint: number): number {
  if (codePoint >= 0x4e00 && codePoint <= 0x9fff) return CORE_HAN_BASE + codePoint;
  const isHan = (codePoint >= 0x3400 && codePoint <= 0x4dbf) || (codePoint >= 0x20000 && codePoint <= 0x3134f);
  return (isHan ? OTHER_HAN_BASE : UNLISTED_BASE) + codePoint;
}

function jamoOf(syllable: number): number[] {
  const index = syllable - HANGUL.first;
  const tail = index % HANGUL.tails;
  const open = (index - tail) / HANGUL.tails;
  const jamo = [HANGUL.lead + Math.floor(open / HANGUL.vowels), HANGUL.vowel + (open % HANGUL.vowels)];
  return tail === 0 ? jamo : [...jamo, HANGUL.tail + tail];
}

/**
 * A table is a deflated list of numbers. Each entry is the step from the last code point, a count, and that many
 * weights, each as the step from the last weight.
 */
function lazyTable(packed: string): (codePoint: number) => number[] | undefined {
  let numbers: Int32Array | undefined;
  const entries = new Map<number, number>();
  return (codePoint) => {
    numbers ??= unpack(packed, entries);
    const start = entries.get(codePoint);
    return start === undefined ? undefined : [...numbers.subarray(start + 1, start + 1 + numbers[start])];
  };
}

/** Makes the weights absolute, and notes in `entries` where each code point's count is. */
function unpack(packed: string, entries: Map<number, number>): Int32Array {
  const numbers = new Int32Array(JSON.parse(inflateRawSync(Buffer.from(packed, 'base64')).toString()) as number[]);
  let codePoint = 0;
  let weight = 0;
  for (let i = 0; i < numbers.length;) {
    codePoint += numbers[i++];
    entries.set(codePoint, i);
    for (let count = numbers[i++]; count > 0; count--, i++) numbers[i] = weight += numbers[i];
  }
  return numbers;
}
