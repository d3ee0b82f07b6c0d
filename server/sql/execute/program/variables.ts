/**
 * A program's parameters, its declared variables and a trigger's rows are the slots of one array for each call. Its
 * statements get that array as their parameters, so their plans are reused as those of prepared statements are.
 */
import type { Frame, LocalVariable, PlanContext } from '../../context.js';
import { undeclaredVariable } from '../../errors/query.js';
import type { VariableTarget } from '../../syntax/index.js';
import type { Environment, SqlMode } from '../../values/environment.js';
import { assigner } from '../../values/index.js';
import type { Evaluate } from '../../values/operand.js';
import type { SqlType } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';

export class Variable implements LocalVariable {
  readonly nullable = true;
  readonly evaluate: Evaluate = (_, frame) => frame.parameters[this.slot];

  constructor(
    readonly name: string,
    readonly type: SqlType,
    readonly slot: number,
    private readonly mode: SqlMode,
    readonly isReadOnly = false,
  ) {}

  /** Fits values to the variable as to a column, strictly if the program's own mode is. */
  converter(from: SqlType): (value: Value, frame: Frame) => Value {
    const assign = assigner(from, this.type, this.name);
    return (value, frame) => assign(value, environmentUnder(this.mode, frame), 1);
  }

  setter(from: SqlType): (value: Value, frame: Frame) => void {
    const convert = this.converter(from);
    return (value, frame) => void ((frame.parameters as Row)[this.slot] = convert(value, frame));
  }
}

function environmentUnder(mode: SqlMode, frame: Frame): Environment {
  return {
    mode,
    strict: mode.strict,
    timeZone: frame.timeZone,
    startMicros: frame.startMicros,
    warn: (warning, level) => frame.warn(warning, level),
    complain(problem) {
      if (mode.strict) throw problem;
      frame.warn(problem);
    },
  };
}

/** Stores values of the type `from` in a user variable, or in one of the program's. */
export function variableSetter(
  { kind, name }: VariableTarget,
  from: SqlType,
  context: PlanContext,
): (value: Value, frame: Frame) => void {
  if (kind === 'user-variable')
    return (value, frame) => void frame.session.userVariables.set(name, { type: from, value });
  const local = context.local(undefined, name);
  if (!local) throw undeclaredVariable(name);
  return local.setter(from);
}
