/**
 * The one entrance for SQL, whichever port it comes by. A session keeps what lasts between a client's statements, and
 * takes each statement from its text to a durable outcome or a `SqlError`. It runs one statement at a time.
 */
import { performance } from 'node:perf_hooks';
import { EngineError } from '../../engine/index.js';
import type { Grant } from '../accounts/account.js';
import { Identity } from '../accounts/identity.js';
import { ANY_PRIVILEGE, type Privileges } from '../accounts/privileges.js';
import type { Options } from '../options/table.js';
import { TemporaryTables } from '../sql/catalog/temporary-tables.js';
import type { ResultColumn, ResultSink, SessionState, Summary } from '../sql/context.js';
import { tooManyPlaceholders } from '../sql/errors/connection.js';
import { SqlError } from '../sql/errors/define.js';
import { unknownDatabase } from '../sql/errors/query.js';
import { executionTimeExceeded, queryInterrupted } from '../sql/errors/session.js';
import { syntaxErrorAt } from '../sql/errors/syntax.js';
import { readsPast } from '../sql/plan/index.js';
import type { Account, Statement } from '../sql/syntax/index.js';
import { type Task, waitOf } from '../sql/task.js';
import type { TypedValue } from '../sql/values/operand.js';
import type { Row, Value } from '../sql/values/value.js';
import { Activity } from './activity.js';
import { admit } from './admission.js';
import { ConnectionMemory, UserVariables } from './connection-memory.js';
import { Diagnostics, type Level, readsDiagnostics } from './diagnostics.js';
import { toSqlError } from './failures.js';
import { StatementFrame } from './frame.js';
import type { Instance } from './instance.js';
import { unboundParameter } from './parameters.js';
import { type Dialect, SessionPlanContext } from './plan-context.js';
import type { Plan, Prepared } from './prepared.js';
import { PreparedStatements } from './prepared-statements.js';
import { logSlowStatement } from './slow-log.js';
import { Programs } from './programs.js';
import type { Call } from './statement-cache.js';
import { isOpenDatabase, isSystemDatabase } from './system-tables.js';
import { TableLocks } from './table-locks.js';
import { TransactionControl } from './transaction-control.js';
import { readVariable } from './variables/reading.js';
import type { Settings } from './variables/settings.js';
import type { VariableValues } from './variables/values.js';

const MAX_PLACEHOLDERS = 65_535;

/** Who is at the other end. */
export interface Client {
  readonly id: number;
  readonly user: string;
  readonly host: string;
  /** The account that let the client in. */
  readonly account: Account;
  /** For an API key: of the account's privileges, the session has only those that are also among these. */
  readonly limit?: readonly Grant[];
  /** Where its session differs from the server's values at the start. One object for all clients of a kind. */
  readonly variables?: Partial<Options>;
  /** Whether an UPDATE counts the rows that it found, rather than those that it changed. */
  readonly countsFoundRows: boolean;
  readonly tlsCipher?: { readonly name: string; readonly version: string };
  /** Whether the server is waiting for it to read its result. */
  isBehind?(): boolean;
  /** Ends the connection, once the statement in progress has its answer. */
  disconnect(): void;
}

export class Session implements SessionState {
  private readonly memory = new ConnectionMemory(() => this.variables.number('connection_memory_limit'));
  readonly userVariables = new UserVariables(this.memory);
  /** A function or trigger has its own while it runs. */
  diagnostics = new Diagnostics();
  readonly programs = new Programs(this);
  readonly identity: Identity;
  readonly variables: VariableValues;
  readonly transactions: TransactionControl;
  readonly tableLocks: TableLocks;
  readonly temporaryTables: TemporaryTables;
  /** By the number that the protocol gave, or the name that PREPARE did. */
  readonly statements: PreparedStatements;
  database: string | undefined;
  lastInsertId: number | bigint = 0;
  foundRows = 0;
  rowCount = 0;
  /** The statement in progress. */
  activity: Activity | undefined;
  /** When the latest statement began, on the monotonic clock. */
  lastStartedMs = performance.now();
  private knownDialect: { readonly settings: Settings; readonly dialect: Dialect } | undefined;
  private readonly cleanups = new Set<() => void>();
  private isClosed = false;

  constructor(
    readonly instance: Instance,
    readonly client: Client,
  ) {
    this.identity = new Identity(instance.accounts, client.account, client.limit);
    this.variables = instance.globals.fork(client.variables);
    this.transactions = new TransactionControl(instance.engine, this);
    this.tableLocks = new TableLocks(instance);
    this.temporaryTables = new TemporaryTables(instance.catalog);
    this.statements = new PreparedStatements(instance, this.memory);
    instance.sessions.set(client.id, this);
  }

  get connectionId(): number {
    return this.client.id;
  }

  get user(): string {
    return `${this.client.user}@${this.client.host}`;
  }

  get currentUser(): string {
    const { user, host } = this.identity.current;
    return `${user}@${host}`;
  }

  get privileges(): Privileges {
    return this.identity.privileges;
  }

  get settings(): Settings {
    return this.variables.settings;
  }

  /** Whether it may see and kill another with no privilege for that. An API key must not reach its account's wider sessions. */
  owns(other: Session): boolean {
    return this.client.limit ? other === this : other.client.user === this.client.user;
  }

  variable(name: string): Value {
    return this.variables.own(name) ?? readVariable(this, name);
  }

  *use(database: string): Task<void> {
    const { catalog } = this.instance;
    const ready = this.instance.ready();
    if (ready) yield ready;
    if (!isOpenDatabase(database)) this.privileges.require(ANY_PRIVILEGE, database);
    if (!catalog.database(database) && !isSystemDatabase(database)) throw unknownDatabase(database);
    this.database = database;
  }

  /** Reads the statement that starts at `offset`. The next one starts at its `prepared.next`. */
  parse(sql: string, offset = 0): Call {
    try {
      return this.instance.statements.call(sql, offset, this.dialect());
    } catch (error) {
      this.diagnostics.beginStatement();
      throw this.report(error);
    }
  }

  /** Reads one statement that may have placeholders, and finds the columns of its result. */
  *prepare(sql: string): Task<{ prepared: Prepared; columns: readonly ResultColumn[] }> {
    const prepared = this.instance.statements.prepare(sql, this.dialect());
    if (prepared.next !== undefined) throw syntaxErrorAt(sql, prepared.next);
    if (prepared.parameterCount > MAX_PLACEHOLDERS) throw tooManyPlaceholders();
    const ready = this.instance.ready();
    if (ready) yield ready;
    const unbound = new Array<TypedValue>(prepared.parameterCount).fill(unboundParameter(prepared.dialect.collation));
    try {
      return { prepared, columns: prepared.plan(this, unbound, performance.now()).executable.columns ?? [] };
    } catch (error) {
      // Only an execution can tell what the schema was at the time that it asks for.
      if (error instanceof SqlError && readsPast(prepared.statement)) return { prepared, columns: [] };
      throw error;
    }
  }

  /** Runs a statement, and returns when what it committed is durable. There is no summary if its rows are its answer. */
  *execute(call: Call, output: ResultSink): Task<Summary | undefined> {
    this.throwIfClosed();
    const { statement, text } = call.prepared;
    const activity = (this.activity = new Activity(text));
    this.lastStartedMs = activity.startedMs;
    const timer = this.limitTime(statement);
    this.instance.counters.countStatement(statement.kind);
    if (!readsDiagnostics(statement)) this.diagnostics.beginStatement();
    try {
      const behind = this.settings.strongReads && statement.kind !== 'set' ? this.instance.node.catchUp() : undefined;
      if (behind) yield activity.interruptible(behind);
      const summary = yield* this.perform(call, output, activity);
      const finished = this.finishStatement(summary);
      if (finished) yield finished;
      this.rowCount = summary ? this.affectedRows(summary) : -1;
      return summary;
    } catch (error) {
      throw this.report(yield* this.undoStatement(error));
    } finally {
      clearTimeout(timer);
      this.activity = undefined;
      this.measure(call.prepared, performance.now() - activity.startedMs);
      if (this.isClosed) this.release();
    }
  }

  /** Runs a statement as a part of the one in progress. One of a stored program has `variables` for parameters. */
  *perform(
    { prepared, parameters }: Call,
    output: ResultSink,
    activity: Activity,
    variables?: Row,
  ): Task<Summary | undefined> {
    const values = variables ?? parameters.map(({ value }) => value);
    const frame = new StatementFrame(this, activity, prepared.dialect.mode, values, output);
    try {
      for (let plan: Plan | undefined; !plan;) {
        try {
          frame.plan = plan = admit(frame, prepared, parameters, activity.nowMs);
        } catch (error) {
          yield waitOf(error);
        }
      }
      return yield* frame.plan.executable.run(frame);
    } finally {
      frame.close();
    }
  }

  /** Ends a statement that has succeeded. Under autocommit it returns the wait for the commit. */
  finishStatement(summary: Summary | undefined): Promise<void> | undefined {
    const { transactions } = this;
    // That a locking read found nothing is an answer too.
    const settled = summary ? undefined : transactions.settled();
    return settled ? settled.then(() => transactions.finishStatement()) : transactions.finishStatement();
  }

  /** Gives the error to report. One such as a duplicate key tells of others' commits, so it waits until those are durable. */
  *undoStatement(error: unknown): Task<unknown> {
    try {
      // Under LOCK TABLES another transaction holds the metadata locks, so the engine cannot tie them to this one's fate.
      const code = this.tableLocks.areHeld && error instanceof EngineError ? error.code : undefined;
      if (code === 'outcome-unknown') this.instance.refuseWritesUntilSettled();
      if (code === 'deadlock') this.transactions.rollback();
      const settled = this.transactions.undoStatement();
      if (settled) yield settled;
      return error;
    } catch (worse) {
      return worse;
    }
  }

  affectedRows({ affectedRows, matchedRows }: Summary): number {
    return this.client.countsFoundRows ? (matchedRows ?? affectedRows) : affectedRows;
  }

  warn(warning: SqlError, level: Level = 'Warning'): void {
    if (level === 'Note' && this.variable('sql_notes') === 0) return;
    this.diagnostics.add(level, warning, Number(this.variable('max_error_count')));
  }

  /** Fails the statement in progress, if any, at its next pause or lock wait. */
  interrupt(reason: SqlError): void {
    if (!this.activity) return;
    this.activity.interrupt(reason);
    this.transactions.interrupt(reason);
    this.tableLocks.interrupt(reason);
  }

  throwIfClosed(): void {
    if (this.isClosed) throw queryInterrupted();
  }

  defer(cleanup: () => void): void {
    this.cleanups.add(cleanup);
  }

  /** Rolls back and lets go of everything, as soon as the statement in progress has stopped. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.activity) this.interrupt(queryInterrupted());
    else this.release();
  }

  /** For planning that a statement does while it runs. */
  planContext(): SessionPlanContext {
    return new SessionPlanContext(this, this.dialect(), []);
  }

  dialect(): Dialect {
    const { database, settings, knownDialect } = this;
    if (knownDialect?.settings === settings && knownDialect.dialect.database === database) return knownDialect.dialect;
    const { mode, collation, planKey } = settings;
    const dialect = { database, mode, collation, key: `${planKey}\0${database ?? ''}\0` };
    this.knownDialect = { settings, dialect };
    return dialect;
  }

  private measure(prepared: Prepared, elapsedMs: number): void {
    this.instance.counters.latencies.add(elapsedMs);
    if (elapsedMs > this.settings.slowStatementMs) logSlowStatement(this, prepared, elapsedMs);
  }

  private limitTime(statement: Statement): NodeJS.Timeout | undefined {
    if (statement.kind !== 'select') return undefined;
    const limitMs = statement.maxExecutionMillis || this.settings.maxExecutionMs;
    return limitMs > 0
      ? setTimeout(() => this.interrupt(executionTimeExceeded()), Math.min(limitMs, 2 ** 31 - 1))
      : undefined;
  }

  private report(thrown: unknown): SqlError {
    const error = toSqlError(thrown, this.instance.logger);
    this.instance.counters.failedStatements++;
    this.rowCount = -1;
    this.warn(error, 'Error');
    return error;
  }

  private release(): void {
    const { instance } = this;
    this.transactions.rollback();
    this.tableLocks.release();
    this.statements.clear();
    this.userVariables.clear();
    for (const cleanup of this.cleanups) cleanup();
    this.cleanups.clear();
    this.temporaryTables
      .close()
      .catch((err: unknown) => instance.logger.warn({ err }, 'Temporary tables were left behind'));
    if (instance.sessions.get(this.client.id) === this) instance.sessions.delete(this.client.id);
  }
}
