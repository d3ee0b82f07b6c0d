/** Transactions, prepared statements, locks and EXPLAIN. Each rule starts after the statement's first word. */
import type { CallStatement } from '../ast/program.js';
import type { FlushStatement, SessionStatement, TableLock } from '../ast/session.js';
import type { Statement } from '../ast/statement.js';
import { literal } from '../grammar/nodes.js';
import { optionalAlias } from '../grammar/table.js';
import type { Parser } from '../parser.js';

export function begin(parser: Parser): SessionStatement {
  parser.accept('WORK');
  return { kind: 'begin', consistentSnapshot: false };
}

export function start(parser: Parser): SessionStatement {
  if (parser.atAny('REPLICA', 'SLAVE', 'GROUP_REPLICATION')) parser.refuse('binary log replication');
  parser.expect('TRANSACTION');
  const characteristic = () => parser.phrase('with consistent snapshot', 'read only', 'read write');
  const asked = parser.atStatementEnd() ? [] : parser.list(characteristic);
  if (asked.includes('read only') && asked.includes('read write')) parser.fail();
  const readOnly = asked.includes('read only') || (asked.includes('read write') ? false : undefined);
  return { kind: 'begin', readOnly, consistentSnapshot: asked.includes('with consistent snapshot') };
}

export function endTransaction(parser: Parser, kind: 'commit' | 'rollback'): SessionStatement {
  parser.accept('WORK');
  if (kind === 'rollback' && parser.accept('TO')) {
    parser.accept('SAVEPOINT');
    return { kind: 'rollback-to-savepoint', name: parser.name() };
  }
  const chain = parser.acceptPhrase('and chain', 'and no chain') === 'and chain';
  return { kind, chain, release: parser.acceptPhrase('release', 'no release') === 'release' };
}

export function release(parser: Parser): SessionStatement {
  parser.expect('SAVEPOINT');
  return { kind: 'release-savepoint', name: parser.name() };
}

export function prepare(parser: Parser): SessionStatement {
  const name = parser.name().toLowerCase();
  parser.expect('FROM');
  if (parser.type !== 'at') return { kind: 'prepare', name, source: literal('string', parser.string()) };
  return { kind: 'prepare', name, source: { kind: 'user-variable', name: parser.userVariable() } };
}

export function execute(parser: Parser): SessionStatement {
  const name = parser.name().toLowerCase();
  return { kind: 'execute', name, variables: parser.accept('USING') ? parser.list(() => parser.userVariable()) : [] };
}

export function deallocate(parser: Parser): SessionStatement {
  parser.expect('PREPARE');
  return { kind: 'deallocate', name: parser.name().toLowerCase() };
}

export function callProcedure(parser: Parser): CallStatement {
  const procedure = parser.qualifiedName();
  const args = parser.at('(') ? parser.parenthesised(() => (parser.at(')') ? [] : parser.expressions())) : [];
  return { kind: 'call', procedure, args };
}

export function lock(parser: Parser): SessionStatement {
  if (parser.at('INSTANCE')) parser.refuse('LOCK INSTANCE');
  parser.phrase('table', 'tables');
  return { kind: 'lock-tables', locks: parser.list(tableLock) };
}

function tableLock(parser: Parser): TableLock {
  const table = parser.qualifiedName();
  const alias = optionalAlias(parser);
  const mode = parser.phrase('read local', 'read', 'low_priority write', 'write');
  return { table, alias, mode: mode.startsWith('read') ? 'read' : 'write' };
}

export function unlock(parser: Parser): SessionStatement {
  if (parser.at('INSTANCE')) parser.refuse('UNLOCK INSTANCE');
  parser.phrase('table', 'tables');
  return { kind: 'unlock-tables' };
}

const FLUSH_TARGETS = [
  ...['privileges', 'status', 'hosts', 'logs', 'optimizer_costs', 'user_resources'],
  ...['binary', 'engine', 'error', 'general', 'relay', 'slow'].map((log) => `${log} logs`),
];

export function flush(parser: Parser): FlushStatement {
  parser.acceptAny('NO_WRITE_TO_BINLOG', 'LOCAL');
  if (!parser.acceptAny('TABLE', 'TABLES')) {
    return { kind: 'flush', targets: parser.list(() => parser.phrase(...FLUSH_TARGETS)), tables: [], readLock: false };
  }
  const tables = parser.atName() ? parser.qualifiedNames() : [];
  const readLock = parser.acceptPhrase('with read lock', 'for export') !== undefined;
  return { kind: 'flush', targets: ['tables'], tables, readLock };
}

export function kill(parser: Parser): SessionStatement {
  return { kind: 'kill', target: parser.acceptPhrase('connection', 'query') ?? 'connection', id: parser.expression() };
}

/** EXPLAIN, DESCRIBE and DESC are one word, about a statement or about a table. */
export function explain(parser: Parser): Statement {
  const analyze = parser.accept('ANALYZE');
  const format = parser.acceptAll('FORMAT', '=') ? explainFormat(parser) : undefined;
  if (parser.atAny('FOR', 'INTO')) parser.refuse(`EXPLAIN ${parser.key}`);
  if (!analyze && !format && parser.atName()) {
    const table = parser.qualifiedName();
    const like = parser.atStatementEnd() ? undefined : parser.nameOrString();
    return { kind: 'show', what: 'columns', table, full: false, like };
  }
  const statementStart = parser.start;
  const statement = parser.statement();
  const { kind } = statement;
  if (kind !== 'select' && kind !== 'insert' && kind !== 'update' && kind !== 'delete') parser.fail(statementStart);
  return { kind: 'explain', analyze, format, statement };
}

function explainFormat(parser: Parser) {
  const nameStart = parser.start;
  const name = parser.nameOrString().toLowerCase();
  return name === 'traditional' || name === 'tree' || name === 'json' ? name : parser.fail(nameStart);
}
