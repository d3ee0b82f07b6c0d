/** Building one operand on another, with the work done while planning if the value is known by then. */
import type { Frame } from '../../context.js';
import type { Environment } from '../environment.js';
import type { Operand } from '../operand.js';
import type { SqlType } from '../type.js';
import type { Value } from '../value.js';

/** Takes a value that is not NULL. */
export type Conversion<T extends Value = Value> = (value: Value, environment: Environment) => T;

/** The conversion that changes nothing. It is recognised by identity, so that it costs no call. */
export const unchanged = <T extends Value>(value: Value) => value as T;

const NEEDS_FRAME = new Error('The result depends on the statement');

/** Stands in for a frame while planning. A result that needs any of it, even to warn, has to wait for a real one. */
const NO_FRAME = new Proxy({} as Frame, {
  get() {
    throw NEEDS_FRAME;
  },
});

export function constantOperand(type: SqlType, value: Value): Operand {
  return { type, nullable: value === null, evaluate: () => value, literal: { value }, constant: true };
}

export function isConstant(operand: Operand): boolean {
  return operand.constant === true || operand.literal !== undefined;
}

/** NULL stays NULL. `apply` must give the same result whenever it is given the same value and frame. */
export function mapOperand(
  operand: Operand,
  type: SqlType,
  apply: (value: Value, frame: Frame) => Value,
  nullable = operand.nullable,
): Operand {
  const { evaluate, literal, constant } = operand;
  const folded = literal && fold(literal.value, apply);
  if (folded !== undefined) return { ...constantOperand(type, folded), nullable: nullable || folded === null };
  if (apply === unchanged) return { type, nullable, constant, evaluate };
  return {
    type,
    nullable,
    constant: isConstant(operand),
    evaluate(row, frame) {
      const value = evaluate(row, frame);
      return value === null ? null : apply(value, frame);
    },
  };
}

/** Undefined if it fails, for an error belongs to the execution that meets it. */
function fold(value: Value, apply: (value: Value, frame: Frame) => Value): Value | undefined {
  try {
    return value === null ? null : apply(value, NO_FRAME);
  } catch {
    return undefined;
  }
}
