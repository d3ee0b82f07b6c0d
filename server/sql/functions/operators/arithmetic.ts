/**
 * Arithmetic is done in doubles if either side is approximate, in decimals if either is a decimal, and otherwise in
 * integers, which fail rather than wrap. Integers are tried as doubles first: a result that is a safe integer is exact.
 */
import type { Frame } from '../../context.js';
import { divisionByZero, valueOutOfRange } from '../../errors/values.js';
import {
  asNumber,
  constantOperand,
  Decimal,
  decimalType,
  type Integer,
  integerRange,
  MAX_SCALE,
  normalizeInteger,
  numericType,
  precisionOf,
  scaleOf,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, DOUBLE, type SqlType, UNSIGNED_BIGINT } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { apply, applyOrNull, type Chapter, define, type Typed } from '../define.js';
import { decimal, double } from '../parameters.js';
import { integerType } from '../results.js';
import type { Call } from '../types.js';

/** How many digits a quotient shows beyond those of its dividend. */
export const DIVISION_DIGITS = 4;

/** MySQL's working precision, which exceeds that of any column. */
const MAX_COMPUTED_DIGITS = 81;
const SIGNED_RANGE = integerRange(BIGINT);
const UNSIGNED_RANGE = integerRange(UNSIGNED_BIGINT);

interface Digits {
  readonly whole: number;
  readonly scale: number;
}

interface Operator {
  numbers(this: void, a: number, b: number): number;
  bigints(this: void, a: bigint, b: bigint): bigint;
  decimals(this: void, a: Decimal, b: Decimal): Decimal;
  digits(a: Digits, b: Digits): Digits;
}

const ADD: Operator = {
  numbers: (a, b) => a + b,
  bigints: (a, b) => a + b,
  decimals: (a, b) => a.add(b),
  digits: (a, b) => ({ whole: Math.max(a.whole, b.whole) + 1, scale: Math.max(a.scale, b.scale) }),
};

const SUBTRACT: Operator = { ...ADD, numbers: (a, b) => a - b, bigints: (a, b) => a - b, decimals: (a, b) => a.sub(b) };

const MULTIPLY: Operator = {
  numbers: (a, b) => a * b,
  bigints: (a, b) => a * b,
  decimals: (a, b) => a.mul(b),
  digits: (a, b) => ({ whole: a.whole + b.whole, scale: a.scale + b.scale }),
};

export const ARITHMETIC: Chapter = {
  '+': define(2, 2, (call) => combine(ADD, call)),
  '-': define(2, 2, (call) => combine(SUBTRACT, call)),
  '*': define(2, 2, (call) => combine(MULTIPLY, call)),
  '/': define(2, 2, divide),
  div: define(2, 2, divideWhole),
  '%': define(2, 2, remainder),
  negate: define(1, 1, negate),
};

export function checkedInteger(value: Integer, unsigned: boolean, call: Call): Integer {
  const { min, max } = unsigned ? UNSIGNED_RANGE : SIGNED_RANGE;
  if (value < min || value > max) throw valueOutOfRange(unsigned ? 'BIGINT UNSIGNED' : 'BIGINT', call.text());
  return value;
}

export function checkedDouble(value: number, call: Call): number {
  if (!Number.isFinite(value)) throw valueOutOfRange('DOUBLE', call.text());
  return value;
}

function checkedDecimal(value: Decimal, call: Call): Decimal {
  if (typeof value.unscaled === 'number' || value.integerDigits <= MAX_COMPUTED_DIGITS) return value;
  throw valueOutOfRange('DECIMAL', call.text());
}

/** As in MySQL, and unlike the other domains, a NULL on the left keeps the right from being evaluated. */
function onDecimals({ args }: Call, type: SqlType, compute: (x: Decimal, y: Decimal, frame: Frame) => Value): Operand {
  const [left, right] = args.map((argument) => decimal.read(argument).evaluate);
  const evaluate: Operand['evaluate'] = (row, frame) => {
    const x = left(row, frame);
    const y = x === null ? null : right(row, frame);
    return y === null ? null : compute(x as Decimal, y as Decimal, frame);
  };
  return { type, nullable: true, evaluate };
}

function combine(operator: Operator, call: Call): Operand {
  const { numbers, bigints, decimals } = operator;
  const { domain, left, right, integers } = operandsOf(call);
  const [a, b] = call.args;
  if (domain === 'float') {
    return apply([double.read(a), double.read(b)], doubleType([left, right]), (x, y) =>
      checkedDouble(numbers(x, y), call),
    );
  }
  const { whole, scale } = operator.digits(digitsOf(left), digitsOf(right));
  if (domain === 'decimal') {
    const type = decimalType(whole + scale, scale);
    return {
      ...onDecimals(call, type, (x, y) => checkedDecimal(decimals(x, y), call)),
      nullable: a.nullable || b.nullable,
    };
  }
  const unsigned = (left.unsigned || right.unsigned) && !(operator === SUBTRACT && call.mode.noUnsignedSubtraction);
  const least = unsigned ? 0 : Number.MIN_SAFE_INTEGER;
  return apply(integers(), integerType(whole, unsigned), (x, y) => {
    if (typeof x === 'number' && typeof y === 'number') {
      // Adding zero turns the -0 of doubles into 0.
      const result = numbers(x, y) + 0;
      if (result >= least && result <= Number.MAX_SAFE_INTEGER) return result;
    }
    return checkedInteger(normalizeInteger(bigints(BigInt(x), BigInt(y))), unsigned, call);
  });
}

function divide(call: Call): Operand {
  const { domain, left, right } = operandsOf(call);
  const [a, b] = call.args;
  if (domain === 'float') {
    return applyOrNull([double.read(a), double.read(b)], doubleType([left, right], DIVISION_DIGITS), (x, y, frame) =>
      y === 0 ? byZero(frame) : checkedDouble(x / y, call),
    );
  }
  const type = decimalType(precisionOf(left) + scaleOf(right) + DIVISION_DIGITS, scaleOf(left) + DIVISION_DIGITS);
  return onDecimals(call, type, (x, y, frame) =>
    y.isZero ? byZero(frame) : checkedDecimal(x.div(y, DIVISION_DIGITS), call),
  );
}

function divideWhole(call: Call): Operand {
  const { domain, left, right, integers } = operandsOf(call);
  const unsigned = left.unsigned || right.unsigned;
  if (domain === 'integer') {
    return applyOrNull(integers(), integerType(precisionOf(left), unsigned), (x, y, frame) => {
      if (y === 0) return byZero(frame);
      const small = typeof x === 'number' && typeof y === 'number';
      return checkedInteger(small ? (x - (x % y)) / y + 0 : normalizeInteger(BigInt(x) / BigInt(y)), unsigned, call);
    });
  }
  return onDecimals(call, unsigned ? UNSIGNED_BIGINT : BIGINT, (x, y, frame) =>
    y.isZero ? byZero(frame) : checkedInteger(x.div(y).round(0, 'truncate').unscaled, unsigned, call),
  );
}

function remainder(call: Call): Operand {
  const { domain, left, right, integers } = operandsOf(call);
  const [a, b] = call.args;
  if (domain === 'float') {
    const type = doubleType([left, right]);
    return applyOrNull([double.read(a), double.read(b)], type, (x, y, frame) => (y === 0 ? byZero(frame) : x % y));
  }
  const whole = Math.max(digitsOf(left).whole, digitsOf(right).whole);
  if (domain === 'decimal') {
    const scale = Math.max(scaleOf(left), scaleOf(right));
    const type = decimalType(whole + scale, scale);
    return onDecimals(call, type, (x, y, frame) => (y.isZero ? byZero(frame) : x.mod(y)));
  }
  return applyOrNull(integers(), integerType(whole, left.unsigned), (x, y, frame) => {
    if (y === 0) return byZero(frame);
    return typeof x === 'number' && typeof y === 'number' ? (x % y) + 0 : normalizeInteger(BigInt(x) % BigInt(y));
  });
}

/** A negated literal is a literal, and becomes a decimal if no BIGINT holds it. */
function negate(call: Call): Operand {
  const operand = asNumber(call.args[0]);
  const { type } = operand;
  const known = operand.literal?.value ?? undefined;
  if (type.kind === 'integer') {
    const signed = integerType(precisionOf(type));
    const opposite = (value: Integer) => (typeof value === 'number' ? 0 - value : -value);
    if (known === undefined) {
      return apply([operand as Typed<Integer>], signed, (value) => checkedInteger(opposite(value), false, call));
    }
    const value = opposite(known as Integer);
    if (value >= SIGNED_RANGE.min && value <= SIGNED_RANGE.max) return constantOperand(signed, value);
    return constantOperand(decimalType(precisionOf(type), 0), Decimal.fromInteger(value));
  }
  const signed = type.kind === 'decimal' ? { ...type, unsigned: false } : doubleType([type]);
  const opposite = (value: number | Decimal) => (typeof value === 'number' ? -value : value.negate());
  if (known !== undefined) return constantOperand(signed, opposite(known as number | Decimal));
  return apply([operand as Typed<number | Decimal>], signed, opposite);
}

function operandsOf({ args: [a, b] }: Call) {
  const left = numericType(a.type);
  const right = numericType(b.type);
  const domain = (['float', 'decimal'] as const).find((kind) => left.kind === kind || right.kind === kind) ?? 'integer';
  const integers = (): [Typed<Integer>, Typed<Integer>] => [asNumber(a), asNumber(b)];
  return { domain, left, right, integers };
}

function digitsOf(type: SqlType): Digits {
  return { whole: precisionOf(type) - scaleOf(type), scale: scaleOf(type) };
}

/** A double shows a fixed number of digits only if all that it comes from do. */
export function doubleType(sources: readonly SqlType[], extraDigits = 0): SqlType {
  if (sources.some((type) => type.kind === 'float' && type.scale === undefined)) return DOUBLE;
  const scale = Math.max(...sources.map((type) => scaleOf(type))) + extraDigits;
  return scale > MAX_SCALE ? DOUBLE : { ...DOUBLE, scale };
}

function byZero(frame: Frame): null {
  if (frame.mode.errorForDivisionByZero) frame.complain(divisionByZero());
  return null;
}
