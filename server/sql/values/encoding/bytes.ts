/** Writing and reading the pieces that rows are made of. Small numbers and lengths take few bytes. */
import { type Integer, normalizeInteger } from '../integer.js';
import { MAX_SHORT_TEXT_BYTES, readShortText } from './short-text.js';

type Encoding = 'utf8' | 'latin1' | 'utf16le';

const MORE = 0x80;
const INITIAL_BYTES = 1024;
/** A writer that one huge row has grown past this gives the memory back. */
const RETAINED_BYTES = 1 << 20;
const MAX_VARINT_BYTES = 8;
const MAX_GUESSED_LENGTH = 1024;
const MAX_BYTES_PER_UNIT = 3;

export class ByteWriter {
  buffer = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  length = 0;

  reset(): void {
    this.length = 0;
    if (this.buffer.length > RETAINED_BYTES) this.buffer = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  }

  byte(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  /** A safe integer that is not negative, seven bits in each byte, the lowest first. */
  varint(value: number): void {
    this.reserve(MAX_VARINT_BYTES);
    for (; value >= MORE; value = Math.floor(value / MORE)) this.buffer[this.length++] = (value & 0x7f) | MORE;
    this.buffer[this.length++] = value;
  }

  /** An integer of any size: the varint of twice its magnitude, plus one if it is negative. */
  integer(value: Integer): void {
    if (typeof value === 'number' && Math.abs(value) < 2 ** 52)
      return this.varint(value < 0 ? 1 - 2 * value : 2 * value);
    let rest = value < 0 ? 1n - 2n * BigInt(value) : 2n * BigInt(value);
    for (; rest >= MORE; rest >>= 7n) this.byte(Number(rest & 0x7fn) | MORE);
    this.byte(Number(rest));
  }

  float(value: number): void {
    this.reserve(4);
    this.length = this.buffer.writeFloatLE(value, this.length);
  }

  double(value: number): void {
    this.reserve(8);
    this.length = this.buffer.writeDoubleLE(value, this.length);
  }

  /** A byte string as it is. */
  bytes(bytes: string): void {
    this.reserve(bytes.length);
    this.length += this.buffer.write(bytes, this.length, 'latin1');
  }

  /** Its length in bytes, and then those. */
  text(text: string, encoding: Encoding): void {
    if (text.length <= MAX_GUESSED_LENGTH && this.wroteNarrow(text, encoding)) return;
    const bytes = Buffer.byteLength(text, encoding);
    this.varint(bytes);
    this.reserve(bytes);
    this.length += this.buffer.write(text, this.length, encoding);
  }

  /** A copy of what has been written. */
  toBuffer(): Buffer {
    const copy = Buffer.allocUnsafe(this.length);
    this.buffer.copy(copy, 0, 0, this.length);
    return copy;
  }

  /** Most text takes a byte a character, and guessing so saves measuring it. A wrong guess is taken back. */
  private wroteNarrow(text: string, encoding: Encoding): boolean {
    const start = this.length;
    this.varint(text.length);
    this.reserve(text.length * MAX_BYTES_PER_UNIT);
    const isNarrow = this.buffer.write(text, this.length, encoding) === text.length;
    this.length = isNarrow ? this.length + text.length : start;
    return isNarrow;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.buffer.length * 2, this.length + bytes));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}

export class ByteReader {
  constructor(
    public buffer: Buffer,
    public offset = 0,
  ) {}

  byte(): number {
    return this.buffer[this.offset++];
  }

  varint(): number {
    const { buffer } = this;
    let byte = buffer[this.offset++];
    let value = byte & 0x7f;
    // The first four bytes fit a small integer, which spares the arithmetic of doubles.
    for (let shift = 7; byte >= MORE && shift < 28; shift += 7) {
      byte = buffer[this.offset++];
      value |= (byte & 0x7f) << shift;
    }
    for (let unit = 2 ** 28; byte >= MORE; unit *= MORE) {
      byte = buffer[this.offset++];
      value += (byte & 0x7f) * unit;
    }
    return value;
  }

  integer(): Integer {
    const start = this.offset;
    const folded = this.varint();
    if (folded < 2 ** 28) return (folded & 1) === 0 ? folded >> 1 : 0 - (folded >> 1);
    if (folded <= Number.MAX_SAFE_INTEGER) return folded % 2 === 0 ? folded / 2 : (1 - folded) / 2;
    let exact = 0n;
    for (let i = this.offset - 1; i >= start; i--) exact = (exact << 7n) | BigInt(this.buffer[i] & 0x7f);
    return normalizeInteger(exact & 1n ? -(exact >> 1n) : exact >> 1n);
  }

  float(): number {
    return this.buffer.readFloatLE((this.offset += 4) - 4);
  }

  double(): number {
    return this.buffer.readDoubleLE((this.offset += 8) - 8);
  }

  text(encoding: Encoding): string {
    const bytes = this.varint();
    const start = this.offset;
    this.offset += bytes;
    const isShort = bytes <= MAX_SHORT_TEXT_BYTES && encoding !== 'utf16le';
    const short = isShort ? readShortText(this.buffer, start, this.offset) : undefined;
    return short ?? this.buffer.toString(encoding, start, this.offset);
  }

  utf8(): string {
    const bytes = this.varint();
    const start = this.offset;
    const end = (this.offset += bytes);
    const short = bytes <= MAX_SHORT_TEXT_BYTES ? readShortText(this.buffer, start, end) : undefined;
    return short ?? this.buffer.toString(undefined, start, end);
  }

  skipVarint(): void {
    while (this.buffer[this.offset++] >= MORE);
  }

  skipText(): void {
    const bytes = this.varint();
    this.offset += bytes;
  }
}
