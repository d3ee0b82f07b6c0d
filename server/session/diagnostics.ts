import type { SqlError } from '../sql/errors/define.js';
import type { Statement } from '../sql/syntax/index.js';

const MAX_MESSAGE_LENGTH = 512;

export type Level = 'Note' | 'Warning' | 'Error';

export interface Condition {
  readonly level: Level;
  readonly error: SqlError;
}

/** The warnings and errors of the latest statement, as SHOW WARNINGS lists them. */
export class Diagnostics {
  conditions: Condition[] = [];
  /** These count the conditions beyond `max_error_count` too. */
  count = 0;
  errorCount = 0;
  /** Of the statement before, which is what `@@warning_count` and `@@error_count` ask about. */
  previousCount = 0;
  previousErrorCount = 0;

  beginStatement(): void {
    this.previousCount = this.count;
    this.previousErrorCount = this.errorCount;
    if (this.count === 0) return;
    this.conditions = [];
    this.count = this.errorCount = 0;
  }

  add(level: Level, error: SqlError, maxKept: number): void {
    this.count++;
    if (level === 'Error') this.errorCount++;
    if (this.conditions.length >= maxKept) return;
    // A message may quote megabytes, and a mere slice of it would keep them all alive.
    error.message = Buffer.from(error.message.slice(0, MAX_MESSAGE_LENGTH), 'utf16le').toString('utf16le');
    this.conditions.push({ level, error });
  }
}

/** Such a statement leaves the conditions of the one before it in place. */
export function readsDiagnostics(statement: Statement): boolean {
  if (statement.kind === 'show') return statement.what === 'warnings' || statement.what === 'errors';
  return statement.kind === 'get-diagnostics';
}
