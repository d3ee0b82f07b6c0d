/** Statements that change rows. */
import type { ColumnReference, Expression } from './expression.js';
import type { Limit, OrderItem, QualifiedName, Query, TableReference, TextFormat, With } from './query.js';

export interface Assignment {
  readonly column: ColumnReference;
  readonly value: Expression;
}

/** INSERT and REPLACE. The form with SET arrives as columns and one row. */
export interface InsertStatement {
  readonly kind: 'insert';
  readonly replace: boolean;
  readonly ignore: boolean;
  readonly table: QualifiedName;
  /** Absent for `()` too. */
  readonly columns?: readonly ColumnReference[];
  readonly source:
    | { readonly kind: 'rows'; readonly rows: readonly (readonly Expression[])[] }
    | { readonly kind: 'query'; readonly query: Query };
  /** `AS new (a, b)`, by which `onDuplicate` names the row that was to be inserted. */
  readonly rowAlias?: { readonly name: string; readonly columns?: readonly string[] };
  readonly onDuplicate?: readonly Assignment[];
}

/** The rows that an UPDATE or DELETE visits. */
export interface RowSelection {
  readonly with?: With;
  readonly from: TableReference;
  readonly where?: Expression;
  readonly orderBy?: readonly OrderItem[];
  readonly limit?: Limit;
}

export interface UpdateStatement extends RowSelection {
  readonly kind: 'update';
  readonly ignore: boolean;
  readonly assignments: readonly Assignment[];
}

export interface DeleteStatement extends RowSelection {
  readonly kind: 'delete';
  readonly ignore: boolean;
  /** The names or aliases to delete from. Absent in the single-table form, whose `from` is that table. */
  readonly targets?: readonly QualifiedName[];
}

export interface LoadDataStatement {
  readonly kind: 'load-data';
  readonly local: boolean;
  readonly path: string;
  readonly duplicates?: 'replace' | 'ignore';
  readonly table: QualifiedName;
  readonly charset?: string;
  readonly format: TextFormat;
  readonly ignoreLines: number;
  readonly fields?: readonly (ColumnReference | { readonly kind: 'user-variable'; readonly name: string })[];
  readonly assignments: readonly Assignment[];
}

export type WriteStatement = InsertStatement | UpdateStatement | DeleteStatement | LoadDataStatement;
