/** Statements that define databases, tables and views. CREATE INDEX and DROP INDEX arrive as `alter-table`. */
import type { Account } from './account.js';
import type { Expression, SourcedExpression } from './expression.js';
import type { QualifiedName, Query } from './query.js';
import type { DataType } from './type.js';

export interface ColumnDefault extends SourcedExpression {
  /** Written in parentheses. Otherwise it is a literal, a negated one, or a call of `now`. */
  readonly computed: boolean;
}

/** Keys and checks written on a column are moved to its table's constraints. */
export interface ColumnSpecification {
  readonly name: string;
  readonly type: DataType;
  /** Absent unless NULL or NOT NULL is written. */
  readonly nullable?: boolean;
  readonly default?: ColumnDefault;
  readonly autoIncrement?: boolean;
  /** The digits of `ON UPDATE CURRENT_TIMESTAMP(digits)`. */
  readonly onUpdateNow?: number;
  readonly generated?: SourcedExpression & { readonly stored: boolean };
  readonly comment?: string;
  readonly invisible?: boolean;
  readonly srid?: number;
}

export type KeyPart =
  | { readonly kind: 'column'; readonly name: string; readonly prefixLength?: number; readonly descending: boolean }
  | { readonly kind: 'expression'; readonly expression: Expression; readonly descending: boolean };

export interface IndexSpecification {
  readonly kind: 'index';
  readonly type: 'primary' | 'unique' | 'plain' | 'fulltext' | 'spatial';
  readonly name?: string;
  readonly parts: readonly KeyPart[];
  readonly comment?: string;
  readonly invisible?: boolean;
}

export type ForeignKeyAction = 'restrict' | 'no action' | 'cascade' | 'set null' | 'set default';

export interface ForeignKeySpecification {
  readonly kind: 'foreign-key';
  readonly name?: string;
  readonly indexName?: string;
  readonly columns: readonly string[];
  readonly parent: QualifiedName;
  readonly parentColumns: readonly string[];
  readonly onDelete: ForeignKeyAction;
  readonly onUpdate: ForeignKeyAction;
}

export interface CheckSpecification extends SourcedExpression {
  readonly kind: 'check';
  readonly name?: string;
  readonly enforced: boolean;
  /** The column that it was written on. */
  readonly column?: string;
}

export type Constraint = IndexSpecification | ForeignKeySpecification | CheckSpecification;

/** Values as written, by lower-case name. Every spelling of CHARACTER SET is `charset`, and COLLATE is `collate`. */
export type TableOptions = ReadonlyMap<string, string>;

export interface CreateTableStatement {
  readonly kind: 'create-table';
  readonly table: QualifiedName;
  readonly temporary: boolean;
  readonly ifNotExists: boolean;
  readonly columns: readonly ColumnSpecification[];
  readonly constraints: readonly Constraint[];
  readonly options: TableOptions;
  readonly like?: QualifiedName;
  readonly query?: Query;
  readonly duplicates?: 'replace' | 'ignore';
}

export type ColumnPosition = 'first' | { readonly after: string };

/** `ifExists` and `ifNotExists` are MariaDB's, which its users' migrations contain. */
export type AlterAction =
  | {
      readonly kind: 'add-column';
      readonly column: ColumnSpecification;
      readonly position?: ColumnPosition;
      readonly ifNotExists?: boolean;
    }
  /** CHANGE and MODIFY. */
  | {
      readonly kind: 'change-column';
      readonly name: string;
      readonly column: ColumnSpecification;
      readonly position?: ColumnPosition;
    }
  | { readonly kind: 'rename-column' | 'rename-index'; readonly name: string; readonly to: string }
  /** Without a value it drops the default. */
  | { readonly kind: 'set-default'; readonly name: string; readonly value?: ColumnDefault }
  | {
      readonly kind: 'set-column-visibility' | 'set-index-visibility';
      readonly name: string;
      readonly invisible: boolean;
    }
  | { readonly kind: 'add-constraint'; readonly constraint: Constraint; readonly ifNotExists?: boolean }
  /** DROP PRIMARY KEY drops the index `PRIMARY`. */
  | {
      readonly kind: 'drop-column' | 'drop-index' | 'drop-foreign-key' | 'drop-check' | 'drop-constraint';
      readonly name: string;
      readonly ifExists?: boolean;
    }
  | { readonly kind: 'enforce-check'; readonly name: string; readonly enforced: boolean }
  | { readonly kind: 'rename-table'; readonly to: QualifiedName }
  | { readonly kind: 'convert-charset'; readonly charset?: string; readonly collation?: string }
  | { readonly kind: 'set-options'; readonly options: TableOptions }
  | { readonly kind: 'rebuild' | 'toggle-keys' };

export interface AlterTableStatement {
  readonly kind: 'alter-table';
  readonly table: QualifiedName;
  readonly actions: readonly AlterAction[];
  /** Written as CREATE INDEX or DROP INDEX, which need another privilege. */
  readonly indexOnly: boolean;
  readonly algorithm?: 'instant' | 'inplace' | 'copy';
}

export interface CreateViewStatement {
  readonly kind: 'create-view';
  /** `alter` is ALTER VIEW. */
  readonly mode: 'create' | 'replace' | 'alter';
  readonly view: QualifiedName;
  readonly columns?: readonly string[];
  readonly query: Query;
  readonly text: string;
  readonly algorithm: 'undefined' | 'merge' | 'temptable';
  /** Absent means the current user. */
  readonly definer?: Account;
  readonly security: 'definer' | 'invoker';
  readonly checkOption?: 'cascaded' | 'local';
}

export interface DatabaseOptions {
  readonly charset?: string;
  readonly collation?: string;
}

export interface MaintenanceStatement {
  readonly kind: 'maintenance';
  readonly operation: 'analyze' | 'optimize' | 'check' | 'checksum' | 'repair';
  readonly tables: readonly QualifiedName[];
}

export type SchemaStatement =
  | CreateTableStatement
  | AlterTableStatement
  | CreateViewStatement
  | MaintenanceStatement
  | ({ readonly kind: 'create-database'; readonly name: string; readonly ifNotExists: boolean } & DatabaseOptions)
  | ({ readonly kind: 'alter-database'; readonly name?: string } & DatabaseOptions)
  | { readonly kind: 'drop-database'; readonly name: string; readonly ifExists: boolean }
  | {
      readonly kind: 'drop-table';
      readonly tables: readonly QualifiedName[];
      readonly temporary: boolean;
      readonly ifExists: boolean;
    }
  | { readonly kind: 'drop-view'; readonly views: readonly QualifiedName[]; readonly ifExists: boolean }
  | {
      readonly kind: 'rename-table';
      readonly renames: readonly { readonly from: QualifiedName; readonly to: QualifiedName }[];
    }
  | { readonly kind: 'truncate-table'; readonly table: QualifiedName };
