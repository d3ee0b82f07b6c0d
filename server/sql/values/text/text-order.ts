/** Comparison, keys and hashes of text. All derive from the codes of single characters, so they cannot disagree. */
import { withoutTrailingSpaces } from './characters.js';
import { MAX_CODE_BYTES, WeightCode } from './weight-code.js';
import type { Weights } from './weights.js';

export interface TextOrder {
  compare(a: string, b: string): number;
  /** Bytes that sort as the texts do. No key is the start of another. `maxWeights` keeps only so many. */
  key(text: string, maxWeights?: number): string;
  /** A number that never contradicts the order: the first bytes of the key. */
  abbreviate(text: string): number;
  /** Where the key that starts at `offset` ends. */
  skipKey(key: string, offset: number): number;
  /** Equal exactly for equal texts. */
  hash(text: string): string;
  /** Equal exactly for characters that LIKE takes as equal. */
  weigh(character: string): string;
}

const PRINTABLE = /^[ -~]*$/;
/** As many as a double holds exactly. */
const ABBREVIATED_BYTES = 6;
const SCRATCH = Buffer.allocUnsafeSlow(4096);

export class WeightedOrder implements TextOrder {
  private readonly code: WeightCode;
  /** The code of each ASCII character; 0 for one that is ignored. */
  private readonly asciiCodes = new Uint8Array(0x80);
  /** A printable character for each code that has one. */
  private readonly printables = new Map<string, string>();
  private readonly firstPlaneCodes = new Map<number, string>();
  private readonly space: number;
  private readonly terminator: number;
  private readonly foldsCase: boolean;

  constructor(
    private readonly weights: Weights,
    private readonly padSpace: boolean,
  ) {
    const ascii = Array.from(this.asciiCodes, (_, codePoint) => weights(codePoint));
    this.code = new WeightCode(ascii.flat(), weights(0x20)[0]);
    for (let codePoint = 0; codePoint < 0x80; codePoint++) {
      const code = this.codeOf(codePoint);
      const character = String.fromCharCode(codePoint);
      this.asciiCodes[codePoint] = code === '' ? 0 : code.charCodeAt(0);
      if (PRINTABLE.test(character)) this.printables.set(code, character);
    }
    this.space = this.asciiCodes[0x20];
    this.terminator = padSpace ? this.space - 1 : 0;
    this.foldsCase = this.weigh('a') === this.weigh('A');
  }

  compare(a: string, b: string): number {
    if (a === b) return 0;
    const { asciiCodes } = this;
    const shorter = Math.min(a.length, b.length);
    let i = 0;
    for (; i < shorter; i++) {
      const unitA = a.charCodeAt(i);
      const unitB = b.charCodeAt(i);
      if (unitA === unitB && unitA < 0xd800) continue;
      if ((unitA | unitB) >= 0x80 || asciiCodes[unitA] === 0 || asciiCodes[unitB] === 0) break;
      if (asciiCodes[unitA] !== asciiCodes[unitB]) return asciiCodes[unitA] - asciiCodes[unitB];
    }
    if (i === shorter && a.length !== b.length) {
      const next = (a.length > i ? a : b).charCodeAt(i);
      if (next < 0x80 && asciiCodes[next] > this.space) return a.length - b.length;
    }
    const keyA = this.key(a.slice(i));
    const keyB = this.key(b.slice(i));
    return keyA < keyB ? -1 : keyA > keyB ? 1 : 0;
  }

  key(text: string, maxWeights = Infinity): string {
    const { asciiCodes } = this;
    const enoughBytes = maxWeights * MAX_CODE_BYTES;
    let bytes = SCRATCH;
    let length = 0;
    for (let i = 0; i < text.length && length < enoughBytes; i++) {
      const unit = text.charCodeAt(i);
      if (length + 2 > bytes.length) bytes = grown(bytes, 2);
      if (unit < 0x80) {
        if (asciiCodes[unit] !== 0) bytes[length++] = asciiCodes[unit];
        continue;
      }
      const codePoint = text.codePointAt(i) as number;
      if (codePoint > 0xffff) i++;
      const code = this.codeOf(codePoint);
      if (length + code.length + 1 > bytes.length) bytes = grown(bytes, code.length);
      for (let j = 0; j < code.length; j++) bytes[length++] = code.charCodeAt(j);
    }
    if (length > maxWeights) length = this.endOfCodes(bytes, length, maxWeights);
    if (this.padSpace) length = this.settleSpaces(bytes, length);
    bytes[length++] = this.terminator;
    return bytes.toString('latin1', 0, length);
  }

  abbreviate(text: string): number {
    let number = 0;
    for (let i = 0; i < ABBREVIATED_BYTES; i++) {
      const unit = i < text.length ? text.charCodeAt(i) : 0x80;
      // Any other code may be ignored, longer than a byte, or changed by what follows it.
      if (unit >= 0x80 || this.asciiCodes[unit] <= this.space) return leadingBytes(this.key(text));
      number = number * 0x100 + this.asciiCodes[unit];
    }
    return number;
  }

  skipKey(key: string, offset: number): number {
    while (offset < key.length && key.charCodeAt(offset) !== this.terminator) {
      offset += this.code.lengthOf(key.charCodeAt(offset));
    }
    return offset + 1;
  }

  /** The hash is printable ASCII if any such text equals this one, so plain text needs no key. */
  hash(text: string): string {
    if (PRINTABLE.test(text)) {
      const significant = this.padSpace ? withoutTrailingSpaces(text) : text;
      return this.foldsCase ? significant.toLowerCase() : significant;
    }
    const key = this.key(text);
    let plain = '';
    for (let i = 0; i < key.length - 1; i++) {
      const character = this.printables.get(key[i]);
      if (character === undefined) return `\0${key}`;
      plain += character;
    }
    return plain;
  }

  weigh(character: string): string {
    return this.codeOf(character.codePointAt(0) as number);
  }

  private codeOf(codePoint: number): string {
    let code = this.firstPlaneCodes.get(codePoint);
    if (code === undefined) {
      code = this.weights(codePoint).reduce((bytes, weight) => bytes + this.code.encode(weight), '');
      if (codePoint <= 0xffff) this.firstPlaneCodes.set(codePoint, code);
    }
    return code;
  }

  private endOfCodes(bytes: Buffer, length: number, count: number): number {
    let end = 0;
    for (let taken = 0; taken < count && end < length; taken++) end += this.code.lengthOf(bytes[end]);
    return end;
  }

  /** Gives the spaces before a lighter character their low code, and returns the length without trailing ones. */
  private settleSpaces(bytes: Buffer, length: number): number {
    let runStart = 0;
    for (let i = 0; i < length;) {
      const first = bytes[i];
      if (first < this.space && runStart < i) bytes.fill(this.space - 2, runStart, i);
      i += this.code.lengthOf(first);
      if (first !== this.space) runStart = i;
    }
    return runStart;
  }
}

/** The byte 0 ends a key, so within one the bytes 0 and 1 are written as 1 and their successor. */
export const BYTE_ORDER: TextOrder = {
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : 0),
  key: (bytes, maxBytes) => `${bytes.slice(0, maxBytes).replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01')}\0`,
  abbreviate: leadingBytes,
  skipKey: (key, offset) => key.indexOf('\0', offset) + 1,
  hash: (bytes) => bytes,
  weigh: (byte) => byte,
};

/** Undoes `BYTE_ORDER.key`, given the key without its last byte. */
export function bytesOfKey(escaped: string): string {
  return escaped.replaceAll('\x01\x01', '\0').replaceAll('\x01\x02', '\x01');
}

function grown(bytes: Buffer, extraBytes: number): typeof SCRATCH {
  return Buffer.concat([bytes], bytes.length * 2 + extraBytes);
}

function leadingBytes(bytes: string): number {
  let number = 0;
  for (let i = 0; i < ABBREVIATED_BYTES; i++) number = number * 0x100 + (i < bytes.length ? bytes.charCodeAt(i) : 0);
  return number;
}
