/**
 * The slow-query log: a line in the server's log for each statement that outlasts `long_query_time`. Logs travel further
 * than data does, so a line has none of the statement's literals or comments, where a password could be.
 */
import { Lexer, type SyntaxMode } from '../sql/syntax/index.js';
import type { Prepared } from './prepared.js';
import type { Session } from './session.js';

const MAX_LOGGED_LENGTH = 2000;
const SHOWN_TOKENS: ReadonlySet<string> = new Set(['word', 'name', 'at', 'symbol']);

export function logSlowStatement(
  { instance, client, database, user }: Session,
  prepared: Prepared,
  elapsedMs: number,
): void {
  instance.counters.slowStatements++;
  if (!instance.globals.number('slow_query_log')) return;
  const statement = withoutLiterals(prepared.text, prepared.dialect.mode);
  const durationMs = Number(elapsedMs.toFixed(3));
  instance.logger.warn({ durationMs, connection: client.id, user, database, statement }, 'Slow statement');
}

function withoutLiterals(sql: string, mode: SyntaxMode): string {
  let shown = '';
  // Under ANSI_QUOTES double quotes make a name, but whoever wrote them may have meant a string.
  for (const lexer = new Lexer(sql, { ...mode, ansiQuotes: false }, 0); lexer.type !== 'end'; lexer.advance()) {
    if (lexer.type === 'invalid' || shown.length > MAX_LOGGED_LENGTH) return `${shown} ...`;
    if (lexer.start > lexer.previousEnd) shown += ' ';
    shown += SHOWN_TOKENS.has(lexer.type) ? sql.slice(lexer.start, lexer.end) : '?';
  }
  return shown.trimStart();
}
