/** A trigger or routine, compiled once for all sessions. */
import { programBody } from '../../catalog/programs.js';
import type { RoutineDefinition, TableDefinition, TriggerDefinition } from '../../catalog/schema.js';
import type { Frame, ResultSink } from '../../context.js';
import type { Task } from '../../task.js';
import { parseSqlMode } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { compileAll } from './compile.js';
import type { ProgramHeader } from './host.js';
import { type Action, type Scope, Slots, withVariables } from './scope.js';
import type { Variable } from './variables.js';

const programs = new WeakMap<object, Program>();

export class Program {
  private readonly body: Action;

  constructor(
    private readonly header: ProgramHeader & { readonly definition: RoutineDefinition | TriggerDefinition },
    private readonly scope: Scope,
    /** They have the first slots. */
    readonly parameters: readonly Variable[],
  ) {
    this.body = compileAll([programBody(header.definition)], scope);
  }

  get result(): Variable | undefined {
    return this.scope.result;
  }

  /** Extends `variables`, which start as the parameters, and leaves their last values there. True after a RETURN. */
  *run(variables: Row, frame: Frame, output: ResultSink): Task<boolean> {
    while (variables.length < this.scope.slots.count) variables.push(null);
    const call = { variables, cursors: new Map(), frame, output };
    const jump = yield* frame.session.programs.enter(this.header, frame, () => this.body(call));
    return jump?.kind === 'return';
  }
}

export function routineProgram(definition: RoutineDefinition): Program {
  return cached(definition, (scope) => {
    const { type: kind, database, name, returns, security, definer } = definition;
    const parameters = definition.parameters.map((parameter) => scope.slots.add(parameter.name, parameter.type));
    const result = returns && scope.slots.add(name, returns);
    const header = { kind, database, definition, runsAs: security === 'definer' ? definer : undefined };
    return new Program(header, { ...withVariables(scope, parameters), result }, parameters);
  });
}

/** Its parameters are the columns of NEW, and then those of OLD. */
export function triggerProgram(definition: TriggerDefinition, { database, columns }: TableDefinition): Program {
  return cached(definition, (scope) => {
    const fields = (isReadOnly: boolean) => columns.map(({ name, type }) => scope.slots.add(name, type, isReadOnly));
    const [fresh, old] = [fields(definition.timing === 'after'), fields(true)];
    const header = { kind: 'trigger', database, definition, runsAs: definition.definer } as const;
    return new Program(header, withVariables(withVariables(scope, fresh, 'new'), old, 'old'), [...fresh, ...old]);
  });
}

function cached(definition: RoutineDefinition | TriggerDefinition, compile: (scope: Scope) => Program): Program {
  let program = programs.get(definition);
  if (!program) {
    const slots = new Slots(parseSqlMode(definition.sqlMode).mode, definition.databaseCollation);
    programs.set(definition, (program = compile({ slots, variables: [], cursors: [], handlers: [] })));
  }
  return program;
}
