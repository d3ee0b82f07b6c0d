/** Definitions as the catalog stores them: plain data, with expressions as SQL text. */
import type { Compression, Database, FamilyId, Transaction } from '../../../engine/index.js';
import type { Account, RoutineCharacteristics, RoutineType, SyntaxMode } from '../syntax/index.js';
import type { CollationName, SqlType } from '../values/type.js';

export interface DatabaseDefinition {
  readonly name: string;
  readonly collation: CollationName;
}

export interface ColumnDefinition {
  /** Names the column in stored rows and in indexes; never reused within a table. */
  readonly id: number;
  readonly name: string;
  readonly type: SqlType;
  readonly nullable: boolean;
  readonly autoIncrement?: boolean;
  /** A literal, CURRENT_TIMESTAMP or an expression in parentheses. */
  readonly defaultSql?: string;
  /** What rows stored before the column was added hold in it, in the row format as base64. Absent means NULL. */
  readonly missingValue?: string;
  readonly onUpdateNow?: boolean;
  readonly generated?: { readonly sql: string; readonly stored: boolean };
  /** Left out of `*`, and of an INSERT that names no columns. */
  readonly invisible?: boolean;
  /** Holds the expression of a functional index. It is invisible too, and appears in no listing. */
  readonly hidden?: boolean;
  readonly srid?: number;
  readonly comment?: string;
}

export interface IndexPart {
  readonly columnId: number;
  readonly descending: boolean;
  readonly prefixLength?: number;
}

export interface IndexDefinition {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'plain' | 'fulltext' | 'spatial';
  readonly family: FamilyId;
  readonly parts: readonly IndexPart[];
  /** Kept up to date, but not used to find rows. */
  readonly invisible?: boolean;
  /** Made for a foreign key, and dropped when another index can serve it. */
  readonly implicit?: boolean;
  readonly comment?: string;
}

export type ReferentialAction = 'restrict' | 'no action' | 'cascade' | 'set null';

export interface ForeignKeyDefinition {
  readonly name: string;
  readonly columnIds: readonly number[];
  /** By name: with `foreign_key_checks` off, the parent need not exist yet. */
  readonly parent: { readonly database: string; readonly table: string; readonly columns: readonly string[] };
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export interface CheckDefinition {
  readonly name: string;
  readonly sql: string;
  readonly enforced: boolean;
}

export interface TableDefinition {
  /** Survives renames and rewrites. */
  readonly id: number;
  readonly database: string;
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly nextColumnId: number;
  /** The index that holds the rows. Without a primary key it has no parts, and rows are keyed by a hidden counter. */
  readonly primary: IndexDefinition;
  readonly secondary: readonly IndexDefinition[];
  readonly foreignKeys: readonly ForeignKeyDefinition[];
  readonly checks: readonly CheckDefinition[];
  readonly collation: CollationName;
  readonly ttlSeconds?: number;
  readonly compression?: Compression;
  readonly bloomFalsePositiveRate?: number;
  /** In the order in which they fire. */
  readonly triggers: readonly TriggerDefinition[];
  readonly temporary?: boolean;
  /** Never stored. It says where a table is read that a statement wants as it once was. */
  readonly past?: { readonly engine: Database; readonly transaction: Transaction };
  readonly createdAtMs: number;
  readonly comment?: string;
}

export interface ViewDefinition {
  readonly database: string;
  readonly name: string;
  readonly columns: readonly string[];
  /** A query that parses under the default `sql_mode`; its unqualified tables are in `defaultDatabase`. */
  readonly sql: string;
  readonly defaultDatabase: string;
  readonly algorithm: 'undefined' | 'merge' | 'temptable';
  readonly definer: Account;
  readonly security: 'definer' | 'invoker';
  readonly checkOption?: 'cascaded' | 'local';
  /** Of its string literals. */
  readonly collation: CollationName;
  /** Never stored. Of a view that is read as it once was: whether it still stands today. */
  readonly past?: 'standing' | 'superseded';
}

/** A trigger or routine runs under the settings that it was created with. */
export interface ProgramDefinition {
  readonly name: string;
  readonly definer: Account;
  /** The body as written. */
  readonly body: string;
  /** The value of `sql_mode`, and the flags of it under which the text parses. */
  readonly sqlMode: string;
  readonly syntax: SyntaxMode;
  /** The connection's, and the database's. */
  readonly collation: CollationName;
  readonly databaseCollation: CollationName;
  readonly createdAtMs: number;
}

export interface TriggerDefinition extends ProgramDefinition {
  readonly timing: 'before' | 'after';
  readonly event: 'insert' | 'update' | 'delete';
}

export interface RoutineDefinition extends ProgramDefinition, Required<RoutineCharacteristics> {
  readonly database: string;
  readonly type: RoutineType;
  readonly parameters: readonly {
    readonly mode: 'in' | 'out' | 'inout';
    readonly name: string;
    readonly type: SqlType;
  }[];
  /** The parameters as written. */
  readonly parametersText: string;
  readonly returns?: SqlType;
  readonly alteredAtMs: number;
}
