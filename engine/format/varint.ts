/** Whole numbers up to 2^53, seven bits to a byte, lowest first. The top bit says that more follows. */
import { NO_BYTES } from './bytes.js';

export const MAX_VARINT_BYTES = 8;

/** Returns the end of the number in `target`. */
export function writeVarint(value: number, target: Buffer, at: number): number {
  for (; value > 0x7fffffff; value = Math.floor(value / 128)) target[at++] = (value % 128) | 0x80;
  for (; value > 0x7f; value >>= 7) target[at++] = (value & 0x7f) | 0x80;
  target[at] = value;
  return at + 1;
}

export function varintBytes(value: number): number {
  let bytes = 1;
  for (let limit = 128; value >= limit; limit *= 128) bytes++;
  return bytes;
}

export class VarintReader {
  buffer = NO_BYTES;
  offset = 0;

  at(buffer: Buffer, offset: number): this {
    this.buffer = buffer;
    this.offset = offset;
    return this;
  }

  read(): number {
    const { buffer } = this;
    let byte = buffer[this.offset++];
    let value = byte & 0x7f;
    for (let scale = 128; byte > 0x7f; scale *= 128) {
      byte = buffer[this.offset++];
      value += (byte & 0x7f) * scale;
    }
    return value;
  }
}
