/**
 * What SQL needs from the session around it. A statement is planned against a `PlanContext` into an `Executable`, which
 * may be cached and shared by sessions, and so keeps no context. Each execution then gets a `Frame` of its own.
 */
import type { Database, Transaction } from '../../engine/index.js';
import type { Point } from '../../replication/index.js';
import type { Catalog } from './catalog/catalog.js';
import type { RoutineDefinition, TableDefinition, ViewDefinition } from './catalog/schema.js';
import type { TemporaryTables } from './catalog/temporary-tables.js';
import type { ProgramHost } from './execute/program/host.js';
import type { Table } from './storage/types.js';
import type { Rows, Task } from './task.js';
import type { Environment, SqlMode } from './values/environment.js';
import type { Operand, TypedValue } from './values/operand.js';
import type { CollationName, SqlType } from './values/type.js';
import type { Row, Value } from './values/value.js';

export interface ResultColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly nullable: boolean;
  /** Present when the value is a table's column as it stands. */
  readonly origin?: {
    readonly database: string;
    readonly table: string;
    readonly tableAlias: string;
    readonly column: string;
    readonly key?: 'primary' | 'unique' | 'multiple';
    readonly autoIncrement?: boolean;
    readonly hasDefault?: boolean;
    /** The table is read as it once was, and may be defined otherwise now. */
    readonly isPast?: boolean;
  };
}

/** A table whose rows are computed, such as those of `information_schema`. */
export interface SystemTable {
  readonly database: string;
  readonly name: string;
  readonly columns: readonly ResultColumn[];
  /** `wanted` has the values that the query requires of some columns, by position. Other rows may still be given. */
  rows(frame: Frame, wanted: ReadonlyMap<number, Value>): Rows;
}

/** A table whose rows are computed from the sequences of commits. */
export interface TableFunction extends Pick<SystemTable, 'columns'> {
  rows(frame: Frame, sequences: readonly number[], wanted: ReadonlyMap<number, Value>): Rows;
}

/** The schema at a point in history. Its tables give the rows of that point. */
export interface Past {
  table(database: string, name: string): TableDefinition | undefined;
  view(database: string, name: string): ViewDefinition | undefined;
}

export type Relation =
  | { readonly kind: 'table'; readonly table: Table }
  | { readonly kind: 'view'; readonly view: ViewDefinition }
  | { readonly kind: 'system'; readonly table: SystemTable };

/** A function that may wait. Its arguments are evaluated first, and it runs once however often it suspends. */
export interface WaitingFunction {
  readonly type: SqlType;
  readonly nullable: boolean;
  call(values: readonly Value[], frame: Frame): Task<Value>;
}

/** A stored program's variable, or a trigger's `NEW.x` or `OLD.x`. */
export interface LocalVariable extends Operand {
  readonly isReadOnly: boolean;
  /** What stores values of the type `from` in it. */
  setter(from: SqlType): (value: Value, frame: Frame) => void;
}

export interface PlanContext {
  readonly engine: Database;
  readonly catalog: Catalog;
  readonly database: string | undefined;
  readonly mode: SqlMode;
  /** Of string literals. */
  readonly collation: CollationName;
  /** The values of the first execution. The plan may be reused for others of the same types, so they only guide costs. */
  readonly parameters: readonly TypedValue[];
  /** Finds a table or view, and notes that the statement needs `privilege` on it. Throws if there is none. */
  relation(database: string | undefined, name: string, privilege: string): Relation;
  /**
   * Opens the point in history that an expression stands for, which `name` identifies. May throw `Pending`. It gives nothing
   * if the statement is only being described, and today's schema then has to do.
   */
  past(name: string, pointOf: (frame: Frame) => Point): Past | undefined;
  /** Like `relation` for SELECT, in the schema of the past. */
  pastRelation(past: Past, database: string | undefined, name: string): Relation;
  /** Throws if there is none. */
  tableFunction(name: string, argumentCount: number): TableFunction;
  /** Notes that the statement needs a privilege: on a table, a database, or with neither on the server. */
  require(privilege: string, database?: string, table?: string): void;
  /** Notes work that is about to be done, in expressions or their like. Throws if the statement takes too much. */
  countTerms(count: number): void;
  /** The context in which a view's query is planned. */
  insideView(view: ViewDefinition): PlanContext;
  readonly local: (qualifier: string | undefined, name: string) => LocalVariable | undefined;
  /** Finds a procedure or function, and notes that the statement runs it. Throws if there is none. */
  routine(type: RoutineDefinition['type'], database: string | undefined, name: string): RoutineDefinition;
  /** Throws if there is none. */
  storedFunction(database: string | undefined, name: string, args: readonly Operand[]): WaitingFunction;
  /** Throws if there is none. */
  systemVariable(name: string, scope: 'global' | 'session' | undefined): Operand;
  /** The type that a user variable has now. Asking keeps the plan from being cached. */
  userVariableType(name: string): SqlType;
}

/** The state of a connection that statements read and change. */
export interface SessionState {
  readonly connectionId: number;
  readonly database: string | undefined;
  /** As `USER()` and `CURRENT_USER()` give them. */
  readonly user: string;
  readonly currentUser: string;
  /** By lower-case name. */
  readonly userVariables: {
    get(name: string): TypedValue | undefined;
    /** Throws if the connection has no room for it. */
    set(name: string, value: TypedValue): void;
  };
  readonly temporaryTables: TemporaryTables;
  readonly programs: ProgramHost;
  lastInsertId: number | bigint;
  foundRows: number;
  readonly rowCount: number;
  /** The session's value of a system variable. */
  variable(name: string): Value;
  /** Runs `cleanup` when the connection ends or is reset. Giving the same function again changes nothing. */
  defer(cleanup: () => void): void;
}

export interface ResultSink {
  begin(columns: readonly ResultColumn[]): void;
  /** Returns a promise when the client has to catch up first. */
  write(rows: readonly Row[]): Promise<void> | undefined;
  end(): void;
  /** Asks the client for a file, once in a statement. Absent if this client cannot send one. */
  requestFile?(path: string): ClientFile;
}

export interface ClientFile {
  /** The next piece, or nothing at the end. A file that the client cannot open is empty. */
  read(): Task<Buffer | undefined>;
}

export interface Frame extends Environment {
  readonly session: SessionState;
  readonly engine: Database;
  readonly catalog: Catalog;
  /** Begun at first use. */
  readonly transaction: Transaction;
  readonly parameters: readonly Value[];
  readonly output: ResultSink;
  /** What NOW() gives, in Unix microseconds. */
  readonly startMicros: number;
  /** What the nodes of a shared plan keep for this execution, each under itself. */
  readonly state: Map<object, unknown>;
  /** How much one sort, join or grouping may hold before it spills into `spillDirectory`. */
  readonly memoryLimitBytes: number;
  readonly spillDirectory: string;
  readonly maxTransactionBytes: number;
  /** Whether `complain` throws. A write sets it from the mode and IGNORE. */
  strict: boolean;
  /** How many warnings and notes the statement has raised. */
  readonly warningCount: number;
  /** Runs `cleanup` when the statement ends, however it ends. */
  defer(cleanup: () => void): void;
  /** A file on the client's machine, for LOAD DATA LOCAL. Throws if either side forbids that. */
  clientFile(path: string): ClientFile;
  /** Call between batches. Returns a wait if the time slice is used up; throws if the statement is killed. */
  pause(): Promise<void> | undefined;
  /** The same wait, except that it fails as soon as the statement is killed or runs out of time. */
  interruptible<T>(wait: Promise<T>): Promise<T>;
}

export interface Summary {
  readonly affectedRows: number;
  /** What a client that asks for found rows is told instead. */
  readonly matchedRows?: number;
  readonly insertId?: number | bigint;
  readonly info?: string;
  readonly outParameters?: readonly OutParameter[];
}

/** What a procedure has left in an OUT or INOUT parameter whose argument is a placeholder. */
export interface OutParameter {
  readonly placeholder: number;
  readonly name: string;
  readonly type: SqlType;
  readonly value: Value;
}

export interface Executable {
  /** The columns of its result set, if it is known to have one. */
  readonly columns?: readonly ResultColumn[];
  /** `rows` is refused on a replica; `schema` is too, and commits what came before it and itself. */
  readonly writes?: 'rows' | 'schema';
  /** Result sets go to `frame.output`. If it throws, the session undoes the statement. */
  run(frame: Frame): Task<Summary | undefined>;
}
