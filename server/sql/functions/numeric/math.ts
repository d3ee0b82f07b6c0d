/** Functions of doubles. One that is undefined for its argument is NULL; one that overflows is an error. */
import type { Frame } from '../../context.js';
import { invalidLogarithm } from '../../errors/functions.js';
import { constantOperand, type Integer } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { DOUBLE } from '../../values/type.js';
import { type Chapter, define, perCall, scalar, scalarOrNull } from '../define.js';
import { checkedDouble } from '../operators/arithmetic.js';
import { double, integer, optional } from '../parameters.js';
import { integerType } from '../results.js';
import type { Call } from '../types.js';

const RANDOM_MODULUS = 0x3fff_ffff;

const power = scalar([double, double], DOUBLE, (base, exponent, _frame, call) =>
  checkedDouble(raise(base, exponent), call),
);
const arcTangent = scalar([double, optional(double)], DOUBLE, (y, x) =>
  x === undefined ? Math.atan(y) : Math.atan2(y, x),
);

export const MATH: Chapter = {
  pi: define(0, 0, () => constantOperand({ ...DOUBLE, precision: 8, scale: 6 }, Math.PI)),
  sign: scalar([double], integerType(1), (value) => Math.sign(value) + 0),
  sqrt: ofDouble(Math.sqrt),
  exp: ofDouble(Math.exp),
  pow: power,
  power,
  sin: ofDouble(Math.sin),
  cos: ofDouble(Math.cos),
  tan: ofDouble(Math.tan),
  cot: ofDouble((angle) => 1 / Math.tan(angle)),
  asin: ofDouble(Math.asin),
  acos: ofDouble(Math.acos),
  atan: arcTangent,
  atan2: arcTangent,
  degrees: ofDouble((radians) => radians * (180 / Math.PI)),
  radians: ofDouble((degrees) => degrees * (Math.PI / 180)),
  ln: logarithm(Math.log),
  log2: logarithm(Math.log2),
  log10: logarithm(Math.log10),
  log: scalarOrNull([double, optional(double)], DOUBLE, (first, second, frame) => {
    if (second === undefined) return first > 0 ? Math.log(first) : noLogarithm(frame);
    return first > 0 && first !== 1 && second > 0 ? Math.log(second) / Math.log(first) : noLogarithm(frame);
  }),
  rand: perCall(define(0, 1, random)),
};

/** JavaScript's `**` can be off in the last digit, which shows in the powers of whole numbers: `10 ** -5`. */
function raise(base: number, exponent: number): number {
  const rough = base ** exponent;
  if (!Number.isSafeInteger(base) || !Number.isInteger(exponent) || Math.abs(base) < 2) return rough;
  if (rough === 0 || !Number.isFinite(rough)) return rough;
  const exact = BigInt(base) ** BigInt(Math.abs(exponent));
  return exponent >= 0 ? Number(exact) : Number(`${10n ** 400n / exact}e-400`);
}

function ofDouble(compute: (value: number) => number) {
  return scalarOrNull([double], DOUBLE, (value, _frame, call) => {
    const result = compute(value);
    return Number.isNaN(result) ? null : checkedDouble(result, call);
  });
}

function logarithm(compute: (value: number) => number) {
  return scalarOrNull([double], DOUBLE, (value, frame) => (value > 0 ? compute(value) : noLogarithm(frame)));
}

function noLogarithm(frame: Frame): null {
  frame.complain(invalidLogarithm());
  return null;
}

/** A constant seed starts one sequence for the whole statement; any other starts a new one in each row. */
function random({ args }: Call): Operand {
  if (args.length === 0) return { type: DOUBLE, nullable: false, evaluate: () => Math.random() };
  const seed = integer.read(args[0]);
  const evaluate: Operand['evaluate'] = (row, frame) => {
    const started = args[0].constant ? (frame.state.get(evaluate) as (() => number) | undefined) : undefined;
    const next = started ?? randomSequence((seed.evaluate(row, frame) as Integer | null) ?? 0);
    frame.state.set(evaluate, next);
    return next();
  };
  return { type: DOUBLE, nullable: false, evaluate };
}

/** The numbers that MySQL gives for this seed. */
function randomSequence(seed: Integer): () => number {
  const low = Number(BigInt.asUintN(32, BigInt(seed)));
  let a = ((Math.imul(low, 0x1_0001) + 55_555_555) >>> 0) % RANDOM_MODULUS;
  let b = (Math.imul(low, 0x1000_0001) >>> 0) % RANDOM_MODULUS;
  return () => {
    a = (a * 3 + b) % RANDOM_MODULUS;
    b = (a + b + 33) % RANDOM_MODULUS;
    return a / RANDOM_MODULUS;
  };
}
