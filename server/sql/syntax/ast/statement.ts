import type { AccountStatement } from './account.js';
import type { CallStatement, GetDiagnosticsStatement, ProgramDefinitionStatement, SignalStatement } from './program.js';
import type { SelectStatement } from './query.js';
import type { SchemaStatement } from './schema.js';
import type { SessionStatement } from './session.js';
import type { ShowStatement } from './show.js';
import type { WriteStatement } from './write.js';

/** Anything that a client may send. */
export type Statement =
  | SelectStatement
  | WriteStatement
  | SchemaStatement
  | ProgramDefinitionStatement
  | CallStatement
  | SignalStatement
  | GetDiagnosticsStatement
  | SessionStatement
  | ShowStatement
  | AccountStatement;

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

export interface ParsedStatement {
  readonly statement: Statement;
  readonly parameterCount: number;
  /** Without the semicolon. */
  readonly text: string;
  /** Where the next statement starts. Absent after the last. */
  readonly next: number | undefined;
}
