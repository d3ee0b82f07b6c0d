/** Chooses a statement's rule by its first word. */
import type { Statement } from '../ast/statement.js';
import { optionalWith, selectStatement } from '../grammar/query.js';
import type { Parser } from '../parser.js';
import { grant, revoke } from './account.js';
import { alter, create, drop, maintenance, rename, truncate } from './schema.js';
import * as session from './session.js';
import { set } from './set.js';
import { show } from './show.js';
import { getDiagnostics, signal } from './signal.js';
import { deleteRows, insert, loadData, update } from './write.js';

/** Each starts after its word. */
const RULES = new Map<string, (parser: Parser) => Statement>([
  ['INSERT', (parser) => insert(parser, false)],
  ['REPLACE', (parser) => insert(parser, true)],
  ['LOAD', loadData],

  ['BEGIN', session.begin],
  ['START', session.start],
  ['COMMIT', (parser) => session.endTransaction(parser, 'commit')],
  ['ROLLBACK', (parser) => session.endTransaction(parser, 'rollback')],
  ['SAVEPOINT', (parser) => ({ kind: 'savepoint', name: parser.name() })],
  ['RELEASE', session.release],
  ['LOCK', session.lock],
  ['UNLOCK', session.unlock],

  ['CREATE', create],
  ['ALTER', alter],
  ['DROP', drop],
  ['RENAME', rename],
  ['TRUNCATE', truncate],
  ['ANALYZE', (parser) => maintenance(parser, 'analyze')],
  ['OPTIMIZE', (parser) => maintenance(parser, 'optimize')],
  ['CHECK', (parser) => maintenance(parser, 'check')],
  ['CHECKSUM', (parser) => maintenance(parser, 'checksum')],
  ['REPAIR', (parser) => maintenance(parser, 'repair')],
  ['GRANT', grant],
  ['REVOKE', revoke],

  ['CALL', session.callProcedure],
  ['DO', (parser) => ({ kind: 'do', expressions: parser.expressions() })],
  ['SIGNAL', (parser) => signal(parser, 'signal')],
  ['RESIGNAL', (parser) => signal(parser, 'resignal')],
  ['GET', getDiagnostics],
  ['PREPARE', session.prepare],
  ['EXECUTE', session.execute],
  ['DEALLOCATE', session.deallocate],

  ['USE', (parser) => ({ kind: 'use', database: parser.name() })],
  ['SET', set],
  ['SHOW', show],
  ['EXPLAIN', session.explain],
  ['DESCRIBE', session.explain],
  ['DESC', session.explain],
  ['FLUSH', session.flush],
  ['KILL', session.kill],
  ['SHUTDOWN', () => ({ kind: 'shutdown' })],
]);

const UNSUPPORTED = new Set(
  'BINLOG CACHE CHANGE CLONE HANDLER HELP IMPORT INSTALL PURGE RESET RESTART STOP UNINSTALL XA'.split(' '),
);

export function statement(parser: Parser): Statement {
  const rule = RULES.get(parser.key);
  if (rule) {
    parser.advance();
    return rule(parser);
  }
  if (UNSUPPORTED.has(parser.key)) parser.refuse(`${parser.key} statements`);
  const common = optionalWith(parser);
  if (parser.accept('UPDATE')) return update(parser, common);
  if (parser.accept('DELETE')) return deleteRows(parser, common);
  return selectStatement(parser, common);
}
