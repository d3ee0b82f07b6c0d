/** The many statements that start with SET. */
import type { Expression } from '../ast/expression.js';
import type { SetItem, TransactionStatement } from '../ast/session.js';
import type { Statement } from '../ast/statement.js';
import { valueOrDefault } from '../grammar/expression.js';
import { literal, type Draft } from '../grammar/nodes.js';
import { dottedName } from '../grammar/primary.js';
import { acceptCharsetKeyword, charsetName } from '../grammar/type.js';
import type { Parser } from '../parser.js';
import { accountReference, roleSelection, setPassword } from './account.js';

type Scope = (SetItem & { kind: 'system-variable' })['scope'];

const SCOPES = new Map<string, Scope>([
  ['GLOBAL', 'global'],
  ['SESSION', 'session'],
  ['LOCAL', 'session'],
  ['PERSIST', 'persist'],
  ['PERSIST_ONLY', 'persist'],
]);

export function set(parser: Parser): Statement {
  if (!atLocal(parser)) {
    if (parser.accept('PASSWORD')) return setPassword(parser);
    if (parser.accept('ROLE')) return { kind: 'set-role', roles: roleSelection(parser) };
    if (parser.acceptAll('DEFAULT', 'ROLE')) return setDefaultRole(parser);
    if (parser.acceptAll('RESOURCE', 'GROUP')) parser.refuse('resource groups');
    if (parser.accept('TRANSACTION')) return setTransaction(parser, undefined);
    if (parser.acceptPhrase('global transaction')) return setTransaction(parser, 'global');
    if (parser.acceptPhrase('session transaction', 'local transaction')) return setTransaction(parser, 'session');
  }
  // A scope holds for the later variables that have none.
  let scope: Scope = 'session';
  const items = parser.list(() => {
    const written = atLocal(parser) ? undefined : SCOPES.get(parser.key);
    if (!written) return setItem(parser, scope);
    parser.advance();
    scope = written;
    return systemVariable(parser, scope, dottedName(parser));
  });
  return { kind: 'set', items };
}

function atLocal(parser: Parser): boolean {
  return parser.atName() && parser.program !== undefined && parser.program.hasVariable(parser.value);
}

function setItem(parser: Parser, scope: Scope): SetItem {
  if (parser.type === 'at') return { kind: 'user-variable', name: parser.userVariable(), value: assigned(parser) };
  if (parser.accept('@@')) {
    const name = dottedName(parser);
    const [prefix, ...rest] = name.split('.');
    const written = rest.length > 0 ? SCOPES.get(prefix.toUpperCase()) : undefined;
    return systemVariable(parser, written ?? 'session', written ? rest.join('.') : name);
  }
  if (atLocal(parser) && parser.peek() !== '.') return { kind: 'local', name: parser.name(), value: assigned(parser) };
  if (acceptCharsetKeyword(parser)) return { kind: 'charset', charset: charsetOrDefault(parser) };
  if (parser.accept('NAMES')) {
    const charset = charsetOrDefault(parser);
    return { kind: 'names', charset, collation: parser.accept('COLLATE') ? charsetOrDefault(parser) : undefined };
  }
  const first = parser.name();
  if (!parser.accept('.')) return systemVariable(parser, scope, first.toLowerCase());
  const name = parser.word();
  if (parser.program?.useRowField(first, name, true))
    return { kind: 'local', qualifier: 'new', name, value: assigned(parser) };
  return systemVariable(parser, scope, `${first}.${name}`.toLowerCase());
}

function charsetOrDefault(parser: Parser): string | undefined {
  return parser.accept('DEFAULT') ? undefined : charsetName(parser);
}

function assigned(parser: Parser): Expression {
  if (!parser.accept('=')) parser.expect(':=');
  return parser.expression();
}

function systemVariable(parser: Parser, scope: Scope, name: string): SetItem {
  if (!parser.accept('=')) parser.expect(':=');
  const isKeyword =
    parser.atAny('ON', 'ALL', 'BINARY', 'ROW', 'SYSTEM') &&
    parser.lookAhead(() => parser.at(',') || parser.atStatementEnd());
  const value = isKeyword ? literal('string', parser.take()) : valueOrDefault(parser);
  const isWord = value.kind === 'column' && value.table === undefined && !parser.program?.hasVariable(value.name);
  return { kind: 'system-variable', scope, name, value: isWord ? literal('string', value.name) : value };
}

function setTransaction(parser: Parser, scope: 'global' | 'session' | undefined): TransactionStatement {
  const statement: Draft<TransactionStatement> = { kind: 'set-transaction', scope };
  do {
    if (parser.accept('ISOLATION')) {
      parser.expect('LEVEL');
      statement.isolation = parser.phrase(
        'read uncommitted',
        'read committed',
        'repeatable read',
        'snapshot',
        'serializable',
      );
    } else {
      statement.readOnly = parser.phrase('read only', 'read write') === 'read only';
    }
  } while (parser.accept(','));
  return statement;
}

function setDefaultRole(parser: Parser): Statement {
  const roles = roleSelection(parser);
  parser.expect('TO');
  return { kind: 'set-default-role', roles, accounts: parser.list(accountReference) };
}
