/** The kinds of parameter that functions declare. Each converts its argument as MySQL does, warnings included. */
import {
  asBytes,
  asDecimal,
  asDouble,
  asInteger,
  asString,
  asText,
  asTime,
  type Decimal,
  DEFAULT_COLLATION,
  type Integer,
  mapOperand,
  normalizeInteger,
} from '../values/index.js';
import type { Operand } from '../values/operand.js';
import { NULL_TYPE, UNSIGNED_BIGINT } from '../values/type.js';
import type { Value } from '../values/value.js';
import type { Parameter, Typed } from './define.js';

export const integer = parameter<Integer>(asInteger);
export const double = parameter<number>(asDouble);
export const decimal = parameter<Decimal>(asDecimal);
export const time = parameter<number>(asTime);

/** One byte a character. */
export const bytes = parameter<string>(asBytes);

/** An integer that is a length, a position or the like, and so need not be exact when it is huge. */
export const count = parameter<number>((argument) => {
  const exact = asInteger(argument);
  return mapOperand(exact, exact.type, Number);
});

/** The 64 bits of an integer, read as unsigned. */
export const bits = parameter<Integer>((argument) =>
  mapOperand(asInteger(argument), UNSIGNED_BIGINT, (value) =>
    (value as Integer) < 0 ? normalizeInteger(BigInt.asUintN(64, BigInt(value as Integer))) : value,
  ),
);

/** Text in the collation that it shares with the call's other such arguments. */
export const text: Parameter<string> = {
  collates: true,
  read: (argument, site) => asString(argument, site.shared.name),
};

/** Text that has no say in the result's collation, such as a format or a name. */
export const word = parameter<string>((argument) => asText(argument, DEFAULT_COLLATION));

export function optional<T extends Value>(given: Parameter<T>, fallback: T): Parameter<T>;
export function optional<T>(given: Parameter<T>): Parameter<T | undefined>;
export function optional<T>(given: Parameter<T>, fallback?: Value): Parameter<T> {
  return { ...given, absent: { type: NULL_TYPE, nullable: false, evaluate: () => fallback as Value } };
}

/** For the few parameters where NULL means something, and does not make the result NULL. */
export function ifNull<T extends Value>(given: Parameter<T>, substitute: T): Parameter<T> {
  return {
    read(argument, site) {
      const { type, evaluate } = given.read(argument, site);
      return { type, nullable: false, evaluate: (row, frame) => evaluate(row, frame) ?? substitute };
    },
  };
}

/** The value of an argument that is an integer literal, on which a result's type may depend. */
export function knownCount(argument: Operand | undefined): number | undefined {
  const value = argument?.type.kind === 'integer' ? argument.literal?.value : undefined;
  return value === undefined || value === null ? undefined : Number(value);
}

export function parameter<T>(read: (argument: Operand) => Operand): { read(argument: Operand): Typed<T> } {
  return { read: (argument) => read(argument) };
}
