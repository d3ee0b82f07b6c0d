import type { Frame } from '../context.js';
import type { SqlType } from './type.js';
import type { Row, Value } from './value.js';

/** May throw `Pending`, and is then called again with the same row. Plans are shared: state belongs in the frame. */
export type Evaluate = (row: Row, frame: Frame) => Value;

/** A compiled expression: a closure specialised for the types of its arguments. */
export interface Operand {
  readonly type: SqlType;
  readonly nullable: boolean;
  readonly evaluate: Evaluate;
  /** Present for a literal, whose value is known while planning. */
  readonly literal?: { readonly value: Value };
  /** True if it has one value for a whole execution, as a parameter has. */
  readonly constant?: boolean;
}

export interface TypedValue {
  readonly type: SqlType;
  readonly value: Value;
}
