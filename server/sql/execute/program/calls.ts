/** The three ways into a stored program: CALL, a function in an expression, and a row that fires a trigger. */
import type { RoutineDefinition, TableDefinition, TriggerDefinition } from '../../catalog/schema.js';
import type { Executable, Frame, PlanContext, ResultSink, WaitingFunction } from '../../context.js';
import { argumentNotVariable, endedWithoutReturn, wrongArgumentCount } from '../../errors/programs.js';
import { resultSetNotAllowed } from '../../errors/syntax.js';
import { bindExpression } from '../../plan/index.js';
import type { CallStatement, Expression } from '../../syntax/index.js';
import { retry, type Task } from '../../task.js';
import type { Operand } from '../../values/operand.js';
import { NULL_TYPE } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';
import { routineProgram, triggerProgram } from './program.js';
import { variableSetter } from './variables.js';

const FUNCTION_OUTPUT = refusingRows('function');
const TRIGGER_OUTPUT = refusingRows('trigger');

export function planCall({ procedure, args }: CallStatement, context: PlanContext): Executable {
  const routine = context.routine('procedure', procedure.database, procedure.name);
  checkArgumentCount(routine, args.length);
  const program = routineProgram(routine);
  const inputs = args.map((arg, at) => {
    if (routine.parameters[at].mode === 'out') return () => null;
    const { type, evaluate } = bindExpression(arg, context);
    const convert = program.parameters[at].converter(type);
    return (frame: Frame) => convert(evaluate([], frame), frame);
  });
  const outputs = args.map((arg, at) =>
    routine.parameters[at].mode === 'in' || arg.kind === 'parameter'
      ? undefined
      : bindOutput(routine, at, arg, context),
  );
  const placeholders = args.flatMap((arg, at) => {
    const { mode, name, type } = routine.parameters[at];
    return mode !== 'in' && arg.kind === 'parameter' ? { at, placeholder: arg.index, name, type } : [];
  });
  return {
    *run(frame) {
      const variables: Row = [];
      for (const input of inputs) variables.push(yield* retry(() => input(frame)));
      yield* program.run(variables, frame, frame.output);
      outputs.forEach((set, at) => set?.(variables[at], frame));
      const outParameters = placeholders.map(({ at, ...parameter }) => ({ ...parameter, value: variables[at] }));
      return { affectedRows: Math.max(frame.session.rowCount, 0), outParameters };
    },
  };
}

function bindOutput(
  routine: RoutineDefinition,
  at: number,
  arg: Expression,
  context: PlanContext,
): (value: Value, frame: Frame) => void {
  const { type } = routine.parameters[at];
  if (arg.kind === 'user-variable') return variableSetter(arg, type, context);
  const local = arg.kind === 'column' ? context.local(arg.table, arg.name) : undefined;
  if (!local || local.isReadOnly) throw argumentNotVariable(at + 1, `${routine.database}.${routine.name}`);
  return local.setter(type);
}

export function bindStoredFunction(routine: RoutineDefinition, args: readonly Operand[]): WaitingFunction {
  checkArgumentCount(routine, args.length);
  const program = routineProgram(routine);
  const converters = program.parameters.map((parameter, at) => parameter.converter(args[at].type));
  return {
    type: routine.returns ?? NULL_TYPE,
    nullable: true,
    *call(values, frame) {
      const variables = converters.map((convert, at) => convert(values[at], frame));
      const hasReturned = yield* program.run(variables, frame, FUNCTION_OUTPUT);
      if (!hasReturned || !program.result) throw endedWithoutReturn(routine.name);
      return variables[program.result.slot];
    },
  };
}

/** What a BEFORE trigger does to NEW is done to `row`. */
export function* fireTriggers(
  table: TableDefinition,
  timing: TriggerDefinition['timing'],
  event: TriggerDefinition['event'],
  old: Row | undefined,
  row: Row | undefined,
  frame: Frame,
): Task<void> {
  for (const trigger of table.triggers) {
    if (trigger.timing !== timing || trigger.event !== event) continue;
    const absent = table.columns.map(() => null);
    const variables = [...(row ?? absent), ...(old ?? absent)];
    yield* triggerProgram(trigger, table).run(variables, frame, TRIGGER_OUTPUT);
    row?.forEach((_, column) => (row[column] = variables[column]));
  }
}

function checkArgumentCount({ type, database, name, parameters }: RoutineDefinition, given: number): void {
  if (given !== parameters.length)
    throw wrongArgumentCount(type.toUpperCase(), `${database}.${name}`, parameters.length, given);
}

/** The parser refuses a body that gives rows, but a procedure that it calls may still try to. */
function refusingRows(kind: string): ResultSink {
  const refuse = () => {
    throw resultSetNotAllowed(kind);
  };
  return { begin: refuse, write: refuse, end: refuse };
}
