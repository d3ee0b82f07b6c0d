import type { Frame, WaitingFunction } from '../context.js';
import type { SqlMode } from '../values/environment.js';
import type { Operand } from '../values/operand.js';
import type { CollationName, SqlType } from '../values/type.js';
import type { Value } from '../values/value.js';

export interface Call {
  readonly name: string;
  readonly args: readonly Operand[];
  /** The word that special syntax adds: an interval's unit, the side of a TRIM. */
  readonly keyword: string | undefined;
  readonly mode: SqlMode;
  /** The connection's, which text made from other types takes. */
  readonly collation: CollationName;
  /** The call as SQL, for messages. */
  readonly text: () => string;
}

export interface ScalarFunction {
  readonly minArgs: number;
  readonly maxArgs: number;
  /** `statement`: depends on the session or the clock, but holds still while a statement runs. `call`: does not. */
  readonly varies?: 'statement' | 'call';
  /** Chooses the result's type, and the code for these arguments' types. */
  compile(call: Call): Operand | WaitingFunction;
}

/** The running state of one aggregate over one group or window frame. */
export interface Accumulator {
  /** Takes the first argument's value, and for an aggregate of several all of them. NULLs are passed too. */
  add(value: Value, frame: Frame, all: readonly Value[]): void;
  /** About how much it holds, if that grows with its rows. */
  readonly heldBytes?: number;
  /** May be called between additions. */
  result(frame: Frame): Value;
}

export interface Aggregate {
  readonly type: SqlType;
  readonly nullable: boolean;
  /** The arguments, converted as the accumulator wants them. The caller evaluates them, and does DISTINCT and ORDER BY. */
  readonly args: readonly Operand[];
  start(): Accumulator;
}
