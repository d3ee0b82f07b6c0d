/**
 * Exact decimal numbers: an integer, and how many of its digits follow the point.
 *
 * Every operation first tries plain doubles, which are exact while the result is a safe integer, and only then bigints.
 * A value may carry more digits than its type shows, as in MySQL, where `1 / 3 * 3` is `1.0000`.
 */
import { type Integer, normalizeInteger, parseInteger } from './integer.js';

export type Rounding = 'half-up' | 'truncate' | 'floor' | 'ceiling';

/** MySQL computes in at most nine words of nine digits, which decides how many digits a quotient has. */
const WORD_DIGITS = 9;
const MAX_DIGITS = 81;
/** An exponent beyond this is out of any type's range, so it need not be exact. */
const MAX_EXPONENT = 400;

const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const BIG_POWERS = Array.from({ length: 2 * MAX_DIGITS }, (_, exponent) => 10n ** BigInt(exponent));
const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

export class Decimal {
  static readonly ZERO = new Decimal(0, 0);

  constructor(
    readonly unscaled: Integer,
    readonly scale: number,
  ) {}

  static fromInteger(value: Integer): Decimal {
    return new Decimal(value, 0);
  }

  /** The shortest decimal that reads back as this finite double. */
  static fromDouble(value: number): Decimal {
    return Decimal.parse(String(value)) ?? Decimal.ZERO;
  }

  /** Reads a whole text, which may have a sign and an exponent. */
  static parse(text: string): Decimal | undefined {
    const match = NUMBER.exec(text);
    if (!match) return undefined;
    const [, sign, whole, allFraction = '', exponent = '0'] = match;
    if (whole === '' && allFraction === '') return undefined;
    const fraction = allFraction.slice(0, MAX_EXPONENT);
    const digits = whole.length > MAX_EXPONENT ? whole.replace(/^0+\B/, '').slice(0, MAX_EXPONENT) : whole;
    const unscaled = parseInteger(sign + digits + fraction);
    const scale = fraction.length - Math.max(-MAX_EXPONENT, Math.min(Number(exponent), MAX_EXPONENT));
    return scale < 0 ? new Decimal(shift(unscaled, -scale), 0) : new Decimal(unscaled, scale).bounded();
  }

  /** The greatest value of DECIMAL(precision, scale). */
  static largest(precision: number, scale: number): Decimal {
    return new Decimal(normalizeInteger(bigPower(precision) - 1n), scale);
  }

  get sign(): number {
    return this.unscaled > 0 ? 1 : this.unscaled < 0 ? -1 : 0;
  }

  get isZero(): boolean {
    return this.unscaled === 0;
  }

  /** How many digits come before the point; none for a value under 1. */
  get integerDigits(): number {
    return this.isZero ? 0 : Math.max(String(this.abs().unscaled).length - this.scale, 0);
  }

  negate(): Decimal {
    return this.isZero ? this : new Decimal(-this.unscaled, this.scale);
  }

  abs(): Decimal {
    return this.unscaled < 0 ? this.negate() : this;
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(sum(this.unscaledAt(scale), other.unscaledAt(scale)), scale);
  }

  sub(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(sum(this.unscaledAt(scale), -other.unscaledAt(scale)), scale);
  }

  mul(other: Decimal): Decimal {
    return new Decimal(product(this.unscaled, other.unscaled), this.scale + other.scale).bounded();
  }

  /** `other` is not zero. The quotient is cut off at a whole word, at least `increment` digits past both scales. */
  div(other: Decimal, increment = 4): Decimal {
    const scale = Math.max(
      wholeWords(this.scale) + wholeWords(other.scale),
      wholeWords(this.scale + other.scale + increment),
    );
    const dividend = shift(this.unscaled, scale - this.scale + other.scale);
    return new Decimal(quotient(dividend, other.unscaled), scale).bounded();
  }

  /** `other` is not zero. The result has this value's sign. */
  mod(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(remainder(this.unscaledAt(scale), other.unscaledAt(scale)), scale);
  }

  compare(other: Decimal): number {
    const scale = Math.max(this.scale, other.scale);
    const a = this.unscaledAt(scale);
    const b = other.unscaledAt(scale);
    return a < b ? -1 : a > b ? 1 : 0;
  }

  /** The result has exactly `scale` digits after the point. A negative scale rounds to tens, hundreds and so on. */
  round(scale: number, mode: Rounding = 'half-up'): Decimal {
    if (scale === this.scale) return this;
    if (scale > this.scale) return new Decimal(this.unscaledAt(scale), scale);
    const kept = Math.max(scale, -MAX_EXPONENT);
    const unit = shift(1, this.scale - kept);
    const lost = remainder(this.unscaled, unit);
    const rounded = sum(quotient(this.unscaled, unit), carry(lost, unit, mode));
    return kept < 0 ? new Decimal(shift(rounded, -kept), 0) : new Decimal(rounded, kept);
  }

  /** The same number with no zeros at the end of its fraction. */
  trimmed(): Decimal {
    let { unscaled, scale } = this;
    for (; scale > 0 && remainder(unscaled, 10) === 0; scale--) unscaled = quotient(unscaled, 10);
    return scale === this.scale ? this : new Decimal(unscaled, scale);
  }

  toInteger(): Integer {
    return this.round(0).unscaled;
  }

  toNumber(): number {
    const { unscaled, scale } = this;
    if (typeof unscaled === 'number' && scale < POWERS.length) return unscaled / POWERS[scale];
    return Number(`${unscaled}e-${scale}`);
  }

  toString(): string {
    const { unscaled, scale } = this;
    if (scale === 0) return String(unscaled);
    const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
    return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  }

  private unscaledAt(scale: number): Integer {
    return scale === this.scale ? this.unscaled : shift(this.unscaled, scale - this.scale);
  }

  /** Drops the digits of the fraction for which MySQL has no room. */
  private bounded(): Decimal {
    if (typeof this.unscaled === 'number' && this.scale <= MAX_DIGITS - 2 * WORD_DIGITS) return this;
    const room = Math.max(MAX_DIGITS - wholeWords(this.integerDigits), 0);
    return this.scale > room ? this.round(room, 'truncate') : this;
  }
}

function wholeWords(digits: number): number {
  return Math.ceil(digits / WORD_DIGITS) * WORD_DIGITS;
}

function bigPower(exponent: number): bigint {
  return BIG_POWERS[exponent] ?? 10n ** BigInt(exponent);
}

/** What to add to a truncated quotient, given the remainder that was `lost`. */
function carry(lost: Integer, unit: Integer, mode: Rounding): number {
  if (lost === 0 || mode === 'truncate') return 0;
  const sign = lost < 0 ? -1 : 1;
  if (mode === 'half-up') return product(lost, 2 * sign) >= unit ? sign : 0;
  return (mode === 'ceiling') === sign > 0 ? sign : 0;
}

function shift(value: Integer, digits: number): Integer {
  return product(value, digits < 16 ? POWERS[digits] : bigPower(digits));
}

function sum(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const result = a + b;
    if (Math.abs(result) <= Number.MAX_SAFE_INTEGER) return result;
  }
  return normalizeInteger(BigInt(a) + BigInt(b));
}

// Adding zero turns the -0 of doubles into 0.
function product(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const result = a * b;
    if (Math.abs(result) <= Number.MAX_SAFE_INTEGER) return result + 0;
  }
  return normalizeInteger(BigInt(a) * BigInt(b));
}

function quotient(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a - (a % b)) / b + 0;
  return normalizeInteger(BigInt(a) / BigInt(b));
}

function remainder(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return normalizeInteger(BigInt(a) % BigInt(b));
}
