/** Seeded changes to inputs that are valid, which reach much further into a parser than noise does. */
import { seededRandom } from '../support/simulated-clock.js';

const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xfb, 0xfc, 0xfd, 0xfe, 0xff];
const TOKEN = /\s+|[\w$.@]+|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|./gs;

export interface Fuzzer {
  /** Tries the input of one seed, and says whether it was accepted. It throws at a fault. */
  attempt(dice: Dice): boolean | Promise<boolean>;
  close?(): Promise<void>;
}

export class Dice {
  private readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

/** A copy of the same length. */
export function overwritten(dice: Dice, original: Buffer): Buffer {
  const bytes = Buffer.from(original);
  for (let left = 1 + dice.below(3); left > 0; left--) {
    // Lengths and counts stand near the ends.
    const at = dice.pick([dice.below(bytes.length), dice.below(16), Math.max(0, bytes.length - 1 - dice.below(16))]);
    if (at >= bytes.length) continue;
    if (dice.oneIn(2)) bytes[at] ^= 1 << dice.below(8);
    else bytes.fill(dice.pick(EDGE_BYTES), at, Math.min(bytes.length, at + dice.pick([1, 1, 2, 4, 9])));
  }
  return bytes;
}

export function mutatedBytes(dice: Dice, bytes: Buffer): Buffer {
  if (dice.oneIn(2)) return overwritten(dice, bytes);
  const [from, to] = [dice.below(bytes.length + 1), dice.below(bytes.length + 1)];
  return Buffer.concat([bytes.subarray(0, from), bytes.subarray(dice.oneIn(3) ? bytes.length : to)]);
}

export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** Tokens are dropped, repeated, cut short or replaced by `words`. */
export function mutatedText(dice: Dice, text: string, words: readonly string[]): string {
  const tokens = tokensOf(text);
  for (let left = 1 + dice.below(3); left > 0; left--) {
    const at = dice.below(tokens.length);
    const stretch = tokens.slice(at, at + 1 + dice.below(5)).join('');
    const replacements = [
      () => '',
      () => dice.pick(words),
      () => ` ${dice.pick(words)} ${tokens[at]}`,
      () => dice.pick(tokens),
      () => stretch.repeat(dice.oneIn(20) ? 2000 : 2),
      () => stretch.slice(0, dice.below(stretch.length)),
    ];
    tokens[at] = dice.pick(replacements)();
  }
  return tokens.join('');
}
