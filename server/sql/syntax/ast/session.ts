/** Statements about the connection and the server: transactions, variables, prepared statements, locks. */
import type { Expression } from './expression.js';
import type { QualifiedName, SelectStatement } from './query.js';
import type { WriteStatement } from './write.js';

export type IsolationName = 'read uncommitted' | 'read committed' | 'repeatable read' | 'snapshot' | 'serializable';

export type TransactionStatement =
  | { readonly kind: 'begin'; readonly readOnly?: boolean; readonly consistentSnapshot: boolean }
  | { readonly kind: 'commit' | 'rollback'; readonly chain: boolean; readonly release: boolean }
  | { readonly kind: 'savepoint' | 'rollback-to-savepoint' | 'release-savepoint'; readonly name: string }
  /** Without a scope it is for the next transaction alone. */
  | {
      readonly kind: 'set-transaction';
      readonly scope?: 'global' | 'session';
      readonly isolation?: IsolationName;
      readonly readOnly?: boolean;
    };

export type SetItem =
  | { readonly kind: 'user-variable'; readonly name: string; readonly value: Expression }
  /** The name is in lower case. A bare word such as ON or InnoDB arrives as a string, and DEFAULT as a `default`. */
  | {
      readonly kind: 'system-variable';
      readonly scope: 'global' | 'session' | 'persist';
      readonly name: string;
      readonly value: Expression;
    }
  /** A stored program's variable in scope, or with the qualifier `new` a column of a trigger's row. */
  | { readonly kind: 'local'; readonly qualifier?: 'new'; readonly name: string; readonly value: Expression }
  /** SET NAMES and SET CHARACTER SET. No `charset` means DEFAULT. */
  | { readonly kind: 'names' | 'charset'; readonly charset?: string; readonly collation?: string };

export interface SetStatement {
  readonly kind: 'set';
  readonly items: readonly SetItem[];
}

export interface ExplainStatement {
  readonly kind: 'explain';
  readonly analyze: boolean;
  readonly format?: 'traditional' | 'tree' | 'json';
  readonly statement: SelectStatement | WriteStatement;
}

export interface TableLock {
  readonly table: QualifiedName;
  readonly alias?: string;
  readonly mode: 'read' | 'write';
}

export interface FlushStatement {
  readonly kind: 'flush';
  /** Such as `tables`, `privileges`, `status` and `binary logs`. */
  readonly targets: readonly string[];
  readonly tables: readonly QualifiedName[];
  /** WITH READ LOCK or FOR EXPORT. */
  readonly readLock: boolean;
}

export type SessionStatement =
  | TransactionStatement
  | SetStatement
  | ExplainStatement
  | FlushStatement
  | { readonly kind: 'use'; readonly database: string }
  | { readonly kind: 'do'; readonly expressions: readonly Expression[] }
  /** Names of prepared statements are in lower case. The source is a string or a user variable. */
  | { readonly kind: 'prepare'; readonly name: string; readonly source: Expression }
  | { readonly kind: 'execute'; readonly name: string; readonly variables: readonly string[] }
  | { readonly kind: 'deallocate'; readonly name: string }
  | { readonly kind: 'lock-tables'; readonly locks: readonly TableLock[] }
  | { readonly kind: 'unlock-tables' }
  | { readonly kind: 'kill'; readonly target: 'connection' | 'query'; readonly id: Expression }
  | { readonly kind: 'shutdown' }
  /** Nothing but comments, which succeeds and does nothing. */
  | { readonly kind: 'empty' };
