/** The trees of stored programs, parsed once from their definitions. */
import { invariant } from '../../../engine/index.js';
import { parseStatement, quoteName, type ProgramStatement } from '../syntax/index.js';
import type { RoutineDefinition, TriggerDefinition } from './schema.js';

const bodies = new WeakMap<object, ProgramStatement>();

export function programBody(program: RoutineDefinition | TriggerDefinition): ProgramStatement {
  const known = bodies.get(program);
  if (known) return known;
  const { statement } = parseStatement(`CREATE ${header(program)} ${program.body}`, program.syntax);
  invariant(
    statement.kind === 'create-routine' || statement.kind === 'create-trigger',
    'a stored program parses as one',
  );
  bodies.set(program, statement.body);
  return statement.body;
}

/** As much of the original header as decides how the body is read. */
function header(program: RoutineDefinition | TriggerDefinition): string {
  const name = quoteName(program.name);
  if ('timing' in program) return `TRIGGER ${name} ${program.timing} ${program.event} ON t FOR EACH ROW`;
  return `${program.type} ${name}(${program.parametersText}) ${program.returns ? 'RETURNS INT' : ''} LANGUAGE SQL`;
}
