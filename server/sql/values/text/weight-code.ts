/**
 * Turns weights into bytes that sort as the weights do, and as few as it can: one for the weight of an ASCII character,
 * two for those of most alphabets, three for the rest. The first byte of a code tells its length.
 *
 * Under PAD SPACE a text sorts as if endless spaces followed it, so "a" comes after "a\t" and before "a b". A space
 * therefore has three codes in a row: one for when the next other character is lighter than a space, one that ends the
 * text, and one for when it is heavier. Under NO PAD the byte 0 ends the text.
 */
import { MAX_WEIGHT } from './weights.js';

export const MAX_CODE_BYTES = 3;

const TWO_BYTE_RANGES = 64;

export class WeightCode {
  /** By first byte: the least weight that it stands for, and how many bytes follow it. */
  private readonly starts = [-1];
  private readonly widths = [0];

  constructor(asciiWeights: readonly number[], spaceWeight: number) {
    let next = 0;
    for (const weight of [...new Set(asciiWeights)].sort((a, b) => a - b)) {
      if (weight > next) this.addRange(next, weight - next <= 0x100 ? 1 : 2);
      for (let copies = weight === spaceWeight ? 3 : 1; copies > 0; copies--) this.addRange(weight, 0);
      next = weight + 1;
    }
    for (let i = 0; i < TWO_BYTE_RANGES; i++, next += 0x100) this.addRange(next, 1);
    for (; next <= MAX_WEIGHT; next += 0x10000) this.addRange(next, 2);
  }

  /** A space gets the last of its three codes. */
  encode(weight: number): string {
    const first = this.starts.findLastIndex((start) => start <= weight);
    const offset = weight - this.starts[first];
    return String.fromCharCode(first, ...[offset >> 8, offset & 0xff].slice(2 - this.widths[first]));
  }

  lengthOf(firstByte: number): number {
    return 1 + this.widths[firstByte];
  }

  private addRange(start: number, width: number): void {
    this.starts.push(start);
    this.widths.push(width);
  }
}
