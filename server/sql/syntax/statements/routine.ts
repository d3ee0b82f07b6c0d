/** The headers of procedures, functions and triggers. */
import { duplicateParameter, nestedCreate, noReturn } from '../../errors/syntax.js';
import type { Account } from '../ast/account.js';
import type {
  CreateRoutineStatement,
  CreateTriggerStatement,
  RoutineCharacteristics,
  RoutineParameter,
  RoutineType,
} from '../ast/program.js';
import type { Draft } from '../grammar/nodes.js';
import { dataType } from '../grammar/type.js';
import type { Parser } from '../parser.js';
import { ProgramScope } from '../program-scope.js';
import { programStatement } from './program.js';

export function createRoutine(parser: Parser, type: RoutineType, definer: Account | undefined): CreateRoutineStatement {
  if (parser.program) throw nestedCreate(type.toUpperCase());
  const ifNotExists = parser.ifNotExists();
  const name = parser.qualifiedName();
  if (parser.at('RETURNS')) parser.refuse('loadable functions');
  const scope = new ProgramScope(type);
  parser.expect('(');
  const { start } = parser;
  const parameters = parser.at(')') ? [] : parser.list(() => routineParameter(parser, scope));
  const parametersText = parser.source(start);
  parser.expect(')');
  if (type === 'function') parser.expect('RETURNS');
  const returns = type === 'function' ? dataType(parser) : undefined;
  const header = {
    type,
    name,
    ifNotExists,
    definer,
    parameters,
    parametersText,
    returns,
    characteristics: characteristics(parser),
  };
  const body = programBody(parser, scope);
  if (type === 'function' && !scope.hasReturn) throw noReturn(name.name);
  return { kind: 'create-routine', ...header, ...body };
}

function routineParameter(parser: Parser, scope: ProgramScope): RoutineParameter {
  const mode = scope.type === 'procedure' ? parser.acceptPhrase('in', 'out', 'inout') : undefined;
  const name = parser.name();
  if (scope.hasVariable(name)) throw duplicateParameter(name);
  scope.declareVariable(name);
  return { mode: mode ?? 'in', name, type: dataType(parser) };
}

export function characteristics(parser: Parser): RoutineCharacteristics {
  const found: Draft<RoutineCharacteristics> = {};
  for (;;) {
    const dataAccess = parser.acceptPhrase('contains sql', 'no sql', 'reads sql data', 'modifies sql data');
    if (dataAccess) found.dataAccess = dataAccess;
    else if (parser.accept('COMMENT')) found.comment = parser.string();
    else if (parser.accept('DETERMINISTIC')) found.deterministic = true;
    else if (parser.acceptAll('NOT', 'DETERMINISTIC')) found.deterministic = false;
    else if (parser.acceptAll('SQL', 'SECURITY')) found.security = parser.phrase('definer', 'invoker');
    else if (!parser.accept('LANGUAGE')) return found;
    else if (!parser.accept('SQL')) parser.refuse(`LANGUAGE ${parser.word()}`);
  }
}

export function createTrigger(parser: Parser, definer: Account | undefined): CreateTriggerStatement {
  if (parser.program) throw nestedCreate('TRIGGER');
  const ifNotExists = parser.ifNotExists();
  const name = parser.qualifiedName();
  const timing = parser.phrase('before', 'after');
  const event = parser.phrase('insert', 'update', 'delete');
  parser.expect('ON');
  const table = parser.qualifiedName();
  parser.expect('FOR', 'EACH', 'ROW');
  const position = parser.acceptPhrase('follows', 'precedes');
  const order = position && { position, trigger: parser.nameOrString() };
  const scope = new ProgramScope('trigger', { timing, event });
  const body = programBody(parser, scope);
  const { rowFields } = scope;
  return { kind: 'create-trigger', name, ifNotExists, definer, timing, event, table, order, rowFields, ...body };
}

function programBody(parser: Parser, scope: ProgramScope) {
  const { start } = parser;
  parser.program = scope;
  const body = programStatement(parser, scope);
  parser.program = undefined;
  return { body, bodyText: parser.source(start) };
}
