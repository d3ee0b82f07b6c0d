/** The bodies of stored programs. Names are checked as they are read, so a program that parses has none dangling. */
import {
  commitInFunction,
  cursorAfterHandler,
  duplicateHandler,
  dynamicSqlInFunction,
  endLabelMismatch,
  notAllowedInProgram,
  resultSetNotAllowed,
  returnOutsideFunction,
  variableAfterCursor,
} from '../../errors/syntax.js';
import type { Branch, Condition, ControlStatement, Declaration, ProgramStatement } from '../ast/program.js';
import type { Statement } from '../ast/statement.js';
import { localVariable } from '../grammar/query.js';
import { dataType } from '../grammar/type.js';
import type { Parser } from '../parser.js';
import type { ProgramScope } from '../program-scope.js';
import { conditionValue, namedCondition } from './signal.js';

const FORBIDDEN = new Map([
  ['use', 'USE'],
  ['lock-tables', 'LOCK'],
  ['unlock-tables', 'UNLOCK'],
  ['load-data', 'LOAD DATA'],
]);

export function programStatement(parser: Parser, scope: ProgramScope): ProgramStatement {
  return parser.nested(() => controlStatement(parser, scope) ?? allowed(parser.statement(), scope));
}

/** A function or trigger runs within another statement, so it may neither end the transaction nor answer the client. */
function allowed(statement: Statement, scope: ProgramScope): Statement {
  const { kind } = statement;
  const forbidden = FORBIDDEN.get(kind);
  if (forbidden) throw notAllowedInProgram(forbidden);
  if (scope.type === 'procedure') return statement;
  const answers = kind === 'select' ? !statement.into : ['show', 'explain', 'maintenance'].includes(kind);
  if (answers) throw resultSetNotAllowed(scope.type);
  if (['prepare', 'execute', 'deallocate'].includes(kind)) throw dynamicSqlInFunction();
  const commits = /^(begin$|commit$|rollback$|flush$|create-|alter-|drop-|rename-|truncate-|grant|revoke)/.test(kind);
  if (commits && !('temporary' in statement && statement.temporary)) throw commitInFunction();
  return statement;
}

function controlStatement(parser: Parser, scope: ProgramScope): ControlStatement | undefined {
  if (parser.atName() && parser.peek() === ':') return labelled(parser, scope);
  if (parser.atAny('BEGIN', 'LOOP', 'WHILE', 'REPEAT')) return compound(parser, scope, undefined);
  const kind = parser.acceptPhrase('if', 'case', 'leave', 'iterate', 'return', 'open', 'close', 'fetch');
  switch (kind) {
    case undefined:
      return undefined;
    case 'if':
      return { kind, ...branches(parser, scope, 'ELSEIF', 'IF') };
    case 'case': {
      const operand = parser.at('WHEN') ? undefined : parser.expression();
      parser.expect('WHEN');
      return { kind, operand, ...branches(parser, scope, 'WHEN', 'CASE') };
    }
    case 'leave':
    case 'iterate': {
      const label = parser.name().toLowerCase();
      scope.checkJump(kind, label);
      return { kind, label };
    }
    case 'return':
      if (scope.type !== 'function') throw returnOutsideFunction();
      scope.hasReturn = true;
      return { kind, value: parser.expression() };
    case 'open':
    case 'close':
      return { kind, cursor: scope.cursor(parser.name()) };
    case 'fetch': {
      parser.acceptPhrase('next from', 'from');
      const cursor = scope.cursor(parser.name());
      parser.expect('INTO');
      return { kind, cursor, targets: parser.list(localVariable) };
    }
  }
}

function labelled(parser: Parser, scope: ProgramScope): ControlStatement {
  const label = parser.name().toLowerCase();
  parser.expect(':');
  const statement = scope.inLabel(label, parser.at('BEGIN') ? 'block' : 'loop', () => compound(parser, scope, label));
  const endLabel = parser.atName() ? parser.name() : label;
  if (endLabel.toLowerCase() !== label) throw endLabelMismatch(endLabel);
  return statement;
}

function compound(parser: Parser, scope: ProgramScope, label: string | undefined): ControlStatement {
  const word = parser.phrase('begin', 'loop', 'while', 'repeat');
  if (word === 'begin') return scope.inBlock(() => block(parser, scope, label));
  const condition = word === 'while' ? parser.expression() : undefined;
  if (condition) parser.expect('DO');
  const body = statements(parser, scope);
  if (word === 'repeat') parser.expect('UNTIL');
  const until = word === 'repeat' ? parser.expression() : undefined;
  parser.expect('END', word.toUpperCase());
  return { kind: 'loop', label, while: condition, until, body };
}

/** One statement or more, each with its semicolon. */
function statements(parser: Parser, scope: ProgramScope): ProgramStatement[] {
  const body = [];
  do {
    body.push(programStatement(parser, scope));
    parser.expect(';');
  } while (!parser.atAny('END', 'ELSE', 'ELSEIF', 'WHEN', 'UNTIL'));
  return body;
}

function branches(parser: Parser, scope: ProgramScope, separator: string, closer: string) {
  const found: Branch[] = [];
  do {
    const when = parser.expression();
    parser.expect('THEN');
    found.push({ when, then: statements(parser, scope) });
  } while (parser.accept(separator));
  const otherwise = parser.accept('ELSE') ? statements(parser, scope) : undefined;
  parser.expect('END', closer);
  return { branches: found, otherwise };
}

function block(parser: Parser, scope: ProgramScope, label: string | undefined): ControlStatement {
  const declarations: Declaration[] = [];
  while (parser.accept('DECLARE')) {
    const declared = declaration(parser, scope, declarations.at(-1)?.kind ?? 'variables');
    if (declared) declarations.push(declared);
    parser.expect(';');
  }
  const handled = declarations.flatMap((declared) => (declared.kind === 'handler' ? declared.conditions : []));
  if (new Set(handled.map((condition) => JSON.stringify(condition))).size < handled.length) throw duplicateHandler();
  const body = parser.at('END') ? [] : statements(parser, scope);
  parser.expect('END');
  return { kind: 'block', label, declarations, body };
}

/** Variables and conditions come first, then cursors, then handlers. A condition goes only into the scope. */
function declaration(parser: Parser, scope: ProgramScope, previous: Declaration['kind']): Declaration | undefined {
  const action = parser.acceptPhrase('continue', 'exit');
  if (action) {
    parser.expect('HANDLER', 'FOR');
    const conditions = parser.list(handledCondition);
    return { kind: 'handler', action, conditions, body: scope.inHandler(() => programStatement(parser, scope)) };
  }
  const names = parser.list(() => parser.name());
  const [name] = names;
  if (names.length === 1 && parser.acceptAll('CURSOR', 'FOR')) {
    if (previous === 'handler') throw cursorAfterHandler();
    scope.declareCursor(name);
    return { kind: 'cursor', name: name.toLowerCase(), query: parser.query() };
  }
  if (previous !== 'variables') throw variableAfterCursor();
  if (names.length === 1 && parser.acceptAll('CONDITION', 'FOR')) {
    scope.declareCondition(name, conditionValue(parser));
    return undefined;
  }
  const type = dataType(parser);
  const initial = parser.accept('DEFAULT') ? parser.expression() : undefined;
  for (const variable of names) scope.declareVariable(variable);
  return { kind: 'variables', names, type, default: initial };
}

function handledCondition(parser: Parser): Condition {
  const kind = parser.acceptPhrase('sqlwarning', 'not found', 'sqlexception');
  if (kind) return { kind };
  return parser.atName() ? namedCondition(parser) : conditionValue(parser);
}
