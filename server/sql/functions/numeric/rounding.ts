/** Functions whose result is the same kind of number as their argument. Exact numbers round half away from zero. */
import {
  asNumber,
  Decimal,
  decimalType,
  type Integer,
  MAX_SCALE,
  precisionOf,
  roundHalfEven,
  type Rounding,
  scaleOf,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { DOUBLE } from '../../values/type.js';
import { apply, type Chapter, define, type Typed } from '../define.js';
import { checkedDouble, checkedInteger, doubleType } from '../operators/arithmetic.js';
import { count, knownCount } from '../parameters.js';
import { integerType } from '../results.js';
import type { Call } from '../types.js';

/** Any number of so many digits is a BIGINT. */
const MAX_INTEGER_DIGITS = 18;
const NO_PLACES: Typed<number> = { type: integerType(1), nullable: false, evaluate: () => 0 };

const ceiling = define(1, 1, (call) => toWhole(call, 'ceiling', Math.ceil));

export const ROUNDING: Chapter = {
  abs: define(1, 1, absolute),
  ceil: ceiling,
  ceiling,
  floor: define(1, 1, (call) => toWhole(call, 'floor', Math.floor)),
  round: define(1, 2, (call) => toPlaces(call, 'half-up', roundHalfEven)),
  truncate: define(2, 2, (call) => toPlaces(call, 'truncate', Math.trunc)),
};

export function roundDouble(value: number, places: number, whole: (value: number) => number): number {
  const unit = Number(`1e${Math.min(Math.abs(places), 400)}`);
  if (places < 0) return Number.isFinite(unit) ? whole(value / unit) * unit : 0;
  return Number.isFinite(value * unit) ? whole(value * unit) / unit : value;
}

function absolute(call: Call): Operand {
  const operand = asNumber(call.args[0]);
  const { type } = operand;
  if (type.kind === 'decimal') return apply([operand as Typed<Decimal>], type, (value) => value.abs());
  if (type.kind !== 'integer') return apply([operand as Typed<number>], doubleType([type]), (value) => Math.abs(value));
  return apply([operand as Typed<Integer>], integerType(precisionOf(type), type.unsigned), (value) =>
    value < 0 ? checkedInteger(-value, false, call) : value,
  );
}

function toWhole({ args }: Call, mode: Rounding, whole: (value: number) => number): Operand {
  const operand = asNumber(args[0]);
  const { type } = operand;
  if (type.kind === 'integer')
    return apply([operand as Typed<Integer>], integerType(precisionOf(type), type.unsigned), (value) => value);
  if (type.kind !== 'decimal') return apply([operand as Typed<number>], DOUBLE, (value) => whole(value));
  const digits = type.precision - type.scale + Math.sign(type.scale);
  return digits > MAX_INTEGER_DIGITS
    ? apply([operand as Typed<Decimal>], decimalType(digits, 0), (value) => value.round(0, mode))
    : apply([operand as Typed<Decimal>], integerType(digits), (value) => value.round(0, mode).unscaled);
}

function toPlaces(call: Call, mode: Rounding, whole: (value: number) => number): Operand {
  const operand = asNumber(call.args[0]);
  const { type } = operand;
  const given = call.args.at(1);
  const places = given ? count.read(given) : NO_PLACES;
  if (type.kind === 'integer') {
    return apply(
      [operand as Typed<Integer>, places],
      integerType(precisionOf(type) + 1, type.unsigned),
      (value, kept) =>
        kept >= 0 ? value : checkedInteger(Decimal.fromInteger(value).round(kept, mode).unscaled, type.unsigned, call),
    );
  }
  if (type.kind !== 'decimal') {
    return apply([operand as Typed<number>, places], DOUBLE, (value, kept) =>
      checkedDouble(roundDouble(value, kept, whole), call),
    );
  }
  const known = given ? knownCount(given) : 0;
  const scale = Math.max(0, Math.min(known ?? scaleOf(type), MAX_SCALE));
  const result = decimalType(type.precision - type.scale + 1 + scale, scale);
  return apply([operand as Typed<Decimal>, places], result, (value, kept) => value.round(Math.min(kept, scale), mode));
}
