/** Aggregates whose whole state is their result so far: counts, extremes and bit operations. */
import type { Frame } from '../../context.js';
import { comparator, convert, displayLength, type Integer, stringType } from '../../values/index.js';
import { BIGINT, UNSIGNED_BIGINT } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import type { Present } from '../define.js';
import { AND, type BitOperator, bitStringType, combineBytes, combineIntegers, isBitString } from '../operators/bits.js';
import { bits } from '../parameters.js';
import type { Accumulator, Aggregate, Call } from '../types.js';

const ALL_ONES = 2n ** 64n - 1n;
/** MySQL's limit on the binary strings that it aggregates. */
const MAX_BIT_STRING_BYTES = 511;

class Count implements Accumulator {
  private count = 0;

  constructor(private readonly arity: number) {}

  add(value: Value, _frame: Frame, all: readonly Value[]): void {
    if (this.arity === 0 || (this.arity === 1 ? value !== null : !all.includes(null))) this.count++;
  }

  result(): Value {
    return this.count;
  }
}

class Fold<T extends Present> implements Accumulator {
  private soFar: T | null = null;

  constructor(
    private readonly combine: (soFar: T, value: T) => T,
    private readonly ofNothing: Value,
  ) {}

  add(value: Value): void {
    if (value !== null) this.soFar = this.soFar === null ? (value as T) : this.combine(this.soFar, value as T);
  }

  result(): Value {
    return this.soFar ?? this.ofNothing;
  }
}

export function count({ args }: Call): Aggregate {
  return { type: BIGINT, nullable: false, args, start: () => new Count(args.length) };
}

/** An ENUM or a SET is compared by its text here, not by its position. */
export function extreme(sign: 1 | -1) {
  return ({ args: [given] }: Call): Aggregate => {
    const { type } = given;
    const listed = type.kind === 'enum' || type.kind === 'set';
    const operand = listed ? convert(given, stringType(displayLength(type), type.collation)) : given;
    const compare = comparator(operand.type);
    const better = (best: Present, value: Present) => (sign * compare(value, best) > 0 ? value : best);
    return { type: operand.type, nullable: true, args: [operand], start: () => new Fold(better, null) };
  };
}

export function bitwise(operator: BitOperator) {
  return ({ args: [operand] }: Call): Aggregate => {
    if (isBitString(operand)) {
      const type = bitStringType(operand);
      const neutral = (operator === AND ? '\xff' : '\0').repeat(Math.min(displayLength(type), MAX_BIT_STRING_BYTES));
      const start = () => new Fold<string>((a, b) => combineBytes(operator, a, b), neutral);
      return { type, nullable: false, args: [operand], start };
    }
    const start = () => new Fold<Integer>((a, b) => combineIntegers(operator, a, b), operator === AND ? ALL_ONES : 0);
    return { type: UNSIGNED_BIGINT, nullable: false, args: [bits.read(operand)], start };
  };
}
