/** Queries. Parentheses leave no trace unless they change the meaning, and `TABLE t` is `SELECT * FROM t`. */
import type { Expression, WindowSpecification } from './expression.js';
import type { DataType } from './type.js';

/** The name of a table, view, routine or trigger. */
export interface QualifiedName {
  readonly database?: string;
  readonly name: string;
}

export interface OrderItem {
  readonly expression: Expression;
  readonly descending: boolean;
}

/** Each is an integer literal, a parameter, or (as a `column`) a stored program's variable. */
export interface Limit {
  readonly count: Expression;
  readonly offset?: Expression;
}

export interface CommonTable {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: Query;
}

export interface With {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface Locking {
  readonly strength: 'update' | 'share';
  /** Empty means every table. */
  readonly of: readonly QualifiedName[];
  readonly wait: 'wait' | 'nowait' | 'skip locked';
}

export type SelectItem =
  | { readonly kind: 'star'; readonly database?: string; readonly table?: string }
  /** `text` is as written. It names the column, unless there is an alias or the expression is a column or a string. */
  | { readonly kind: 'expression'; readonly expression: Expression; readonly alias?: string; readonly text: string };

export interface IndexHint {
  readonly action: 'use' | 'force' | 'ignore';
  readonly purpose?: 'join' | 'order by' | 'group by';
  readonly indexes: readonly string[];
}

export interface NamedTable extends QualifiedName {
  readonly kind: 'table';
  readonly alias?: string;
  readonly hints?: readonly IndexHint[];
  readonly asOf?: AsOf;
}

/** `FOR SYSTEM_TIME AS OF`. A transaction is named by the sequence of its commit. */
export interface AsOf {
  readonly unit: 'timestamp' | 'transaction';
  readonly value: Expression;
}

export interface DerivedTable {
  readonly kind: 'derived';
  readonly query: Query;
  readonly alias: string;
  readonly columns?: readonly string[];
  readonly lateral: boolean;
}

/** A comma and CROSS JOIN are inner joins with no condition. */
export interface Join {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right';
  readonly left: TableReference;
  readonly right: TableReference;
  readonly on?: Expression;
  readonly using?: readonly string[];
  readonly natural?: boolean;
  readonly straight?: boolean;
}

/** What a JSON_TABLE column gives when its path finds nothing, or something unfit. */
export type JsonFallback = { readonly kind: 'null' | 'error' } | { readonly kind: 'default'; readonly json: string };

export type JsonTableColumn =
  | { readonly kind: 'ordinality'; readonly name: string }
  | { readonly kind: 'exists'; readonly name: string; readonly type: DataType; readonly path: string }
  | {
      readonly kind: 'value';
      readonly name: string;
      readonly type: DataType;
      readonly path: string;
      readonly onEmpty: JsonFallback;
      readonly onError: JsonFallback;
    }
  | { readonly kind: 'nested'; readonly path: string; readonly columns: readonly JsonTableColumn[] };

export interface JsonTable {
  readonly kind: 'json-table';
  readonly document: Expression;
  readonly path: string;
  readonly columns: readonly JsonTableColumn[];
  readonly alias: string;
}

/** `name(args) [alias]` where a table may stand. The name is in lower case. */
export interface TableFunction {
  readonly kind: 'table-function';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly alias?: string;
}

export type TableReference = NamedTable | DerivedTable | Join | JsonTable | TableFunction;

/** What any query may have around it. */
export interface QueryClauses {
  readonly with?: With;
  readonly orderBy?: readonly OrderItem[];
  readonly limit?: Limit;
}

export interface Select extends QueryClauses {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  /** Absent for `FROM DUAL` too. */
  readonly from?: TableReference;
  readonly where?: Expression;
  readonly groupBy?: readonly Expression[];
  readonly rollup?: boolean;
  readonly having?: Expression;
  readonly windows?: readonly { readonly name: string; readonly window: WindowSpecification }[];
  readonly locking?: readonly Locking[];
  readonly straightJoin?: boolean;
  readonly calcFoundRows?: boolean;
}

/** A run of one operator, applied from the left to two operands or more. */
export interface SetOperation extends QueryClauses {
  readonly kind: 'set-operation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly operands: readonly Query[];
}

/** `VALUES ROW(...), ...`, whose columns are `column_0`, `column_1` and so on. */
export interface ValuesQuery extends QueryClauses {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

/** Clauses around a parenthesised query that has some of its own: `(... LIMIT 5) ORDER BY a`. */
export interface NestedQuery extends QueryClauses {
  readonly kind: 'nested';
  readonly query: Query;
}

export type Query = Select | SetOperation | ValuesQuery | NestedQuery;

/** A user variable (in lower case) or a stored program's. */
export interface VariableTarget {
  readonly kind: 'user-variable' | 'local';
  readonly name: string;
}

/** The FIELDS and LINES clauses. What is not written is absent. */
export interface TextFormat {
  readonly fieldTerminator?: string;
  readonly enclosure?: string;
  readonly optionallyEnclosed?: boolean;
  readonly escape?: string;
  readonly linePrefix?: string;
  readonly lineTerminator?: string;
}

export type Into =
  | { readonly kind: 'variables'; readonly targets: readonly VariableTarget[] }
  | { readonly kind: 'outfile'; readonly path: string; readonly charset?: string; readonly format: TextFormat }
  | { readonly kind: 'dumpfile'; readonly path: string };

export interface SelectStatement {
  readonly kind: 'select';
  readonly query: Query;
  readonly into?: Into;
  /** From the optimizer hint MAX_EXECUTION_TIME. */
  readonly maxExecutionMillis?: number;
}
