/**
 * Runs the statements of stored programs. Those of a procedure stand alone, and commit or fail as a client's would.
 * Inside a function or trigger they are *nested*: parts of the statement that made the call, which commits them or not.
 */
import { invariant, type Transaction } from '../../engine/index.js';
import type { Frame, ResultSink, Summary } from '../sql/context.js';
import { notSupported } from '../sql/errors/define.js';
import { autocommitInFunction, recursionLimit, recursiveFunction, tableInUse } from '../sql/errors/programs.js';
import { queryInterrupted } from '../sql/errors/session.js';
import { commitInFunction, dynamicSqlInFunction } from '../sql/errors/syntax.js';
import type { Handling, ProgramHeader, ProgramHost, RaisedCondition, Step } from '../sql/execute/program/index.js';
import type { Statement } from '../sql/syntax/index.js';
import { type Task, waitFor } from '../sql/task.js';
import type { Row } from '../sql/values/value.js';
import { Diagnostics, readsDiagnostics } from './diagnostics.js';
import { toSqlError } from './failures.js';
import type { StatementFrame } from './frame.js';
import { type Plan, Prepared } from './prepared.js';
import type { Session } from './session.js';

const ENDS_TRANSACTION: readonly Statement['kind'][] = [
  'begin',
  'commit',
  'rollback',
  'lock-tables',
  'unlock-tables',
  'flush',
];
const IS_DYNAMIC: readonly Statement['kind'][] = ['prepare', 'execute', 'deallocate'];

const preparedSteps = new WeakMap<Step, Prepared>();

export class Programs implements ProgramHost {
  handling: Handling | undefined;
  /** Outermost first. */
  private readonly running: ProgramHeader[] = [];
  /** The statements that the running functions and triggers are parts of. */
  private readonly callers: StatementFrame[] = [];
  private nestedIn: Transaction | undefined;

  constructor(private readonly session: Session) {}

  get conditions(): readonly RaisedCondition[] {
    return this.session.diagnostics.conditions;
  }

  get isNested(): boolean {
    return this.nestedIn !== undefined;
  }

  /** A deadlock takes the whole transaction with it, the calling statement included. */
  get mayRecover(): boolean {
    return this.nestedIn?.active !== false && !this.session.activity?.isInterrupted;
  }

  clearConditions(): void {
    this.session.diagnostics.beginStatement();
  }

  *enter<T>(program: ProgramHeader, frame: Frame, body: () => Task<T>): Task<T> {
    const { session, handling } = this;
    this.checkRecursion(program);
    // The arguments of a CALL are a statement of their own.
    if (program.kind === 'procedure' && !this.isNested) yield* waitFor(session.finishStatement(undefined));
    if (program.kind === 'procedure') session.rowCount = 0;
    const restoreSettings = this.adoptSettings(program);
    this.running.push(program);
    this.handling = undefined;
    try {
      const task = session.identity.as(program.runsAs, body());
      return yield* program.kind === 'procedure' ? task : this.nest(program, frame as StatementFrame, task);
    } finally {
      this.handling = handling;
      this.running.pop();
      restoreSettings();
    }
  }

  *perform(step: Step, variables: Row, output: ResultSink): Task<void> {
    const { session, nestedIn } = this;
    const { activity } = session;
    if (!activity) throw queryInterrupted();
    const prepared = this.prepare(step);
    const { statement } = prepared;
    if (!readsDiagnostics(statement)) this.clearConditions();
    if (nestedIn) checkNestable(statement);
    else activity.restartClock();
    // What only evaluates can write only through a function, whose statements have savepoints of their own.
    const savepoint = typeof step.work === 'function' ? undefined : nestedIn?.savepoint();
    let summary: Summary | undefined;
    try {
      summary = yield* session.perform({ prepared, parameters: [] }, output, activity, variables);
      if (!nestedIn) yield* waitFor(session.finishStatement(summary));
    } catch (error) {
      if (savepoint !== undefined) nestedIn?.rollbackTo(savepoint);
      session.rowCount = -1;
      throw toSqlError(nestedIn ? error : yield* session.undoStatement(error), session.instance.logger);
    } finally {
      if (savepoint !== undefined) nestedIn?.releaseSavepoint(savepoint);
    }
    if (typeof step.work !== 'function') session.rowCount = summary ? session.affectedRows(summary) : -1;
  }

  *handle<T>(cause: RaisedCondition, body: Task<T>): Task<T> {
    const { session, handling } = this;
    if (!this.conditions.includes(cause)) session.warn(cause.error, cause.level);
    this.handling = { cause, conditions: [...this.conditions] };
    try {
      const result = yield* body;
      if (this.conditions.some(({ error }) => error === cause.error)) this.clearConditions();
      return result;
    } finally {
      this.handling = handling;
    }
  }

  /** Throws unless a nested statement may do what its plan does. */
  checkNested({ executable, tables, temporaryTables }: Plan): void {
    if (executable.writes === 'schema') throw commitInFunction();
    const inUse = this.callers.flatMap(({ plan }) => [...plan.tables, ...plan.temporaryTables]);
    for (const { database, name, lock } of [...tables, ...temporaryTables]) {
      if (lock === 'write' && inUse.some((use) => use.name === name && use.database === database))
        throw tableInUse(name);
    }
  }

  private prepare(step: Step): Prepared {
    const dialect = this.session.dialect();
    let prepared = preparedSteps.get(step);
    if (prepared?.dialect.key !== dialect.key) {
      const { work, local } = step;
      const [statement, planner] = typeof work === 'function' ? [{ kind: 'empty' } as const, work] : [work];
      prepared = new Prepared(
        { statement, text: '', parameterCount: 0, next: undefined },
        { ...dialect, local },
        planner,
      );
      preparedSteps.set(step, prepared);
    }
    return prepared;
  }

  private checkRecursion({ kind, database, definition: { name } }: ProgramHeader): void {
    const depth = this.running.filter(
      (other) => other.kind === kind && other.database === database && other.definition.name === name,
    ).length;
    if (depth === 0) return;
    if (kind !== 'procedure') throw recursiveFunction();
    const limit = Number(this.session.variable('max_sp_recursion_depth'));
    if (depth > limit) throw recursionLimit(limit, name);
  }

  /** Returns what puts the caller's settings back. */
  private adoptSettings({ database, definition }: ProgramHeader): () => void {
    const { session } = this;
    const callerDatabase = session.database;
    session.database = database;
    const restore = session.variables.override({
      sql_mode: definition.sqlMode,
      collation_connection: definition.collation,
    });
    return () => {
      session.database = callerDatabase;
      restore();
    };
  }

  /** The calling statement keeps its own warnings, insert id and row count. A function adds its last warnings to them. */
  private *nest<T>({ kind }: ProgramHeader, frame: StatementFrame, body: Task<T>): Task<T> {
    const { session, nestedIn } = this;
    const { diagnostics, lastInsertId, foundRows, rowCount } = session;
    const own = (session.diagnostics = new Diagnostics());
    this.nestedIn = frame.transaction;
    this.callers.push(frame);
    try {
      return yield* body;
    } finally {
      invariant(this.callers.pop() === frame, 'programs end in the reverse of the order in which they began');
      this.nestedIn = nestedIn;
      Object.assign(session, { diagnostics, lastInsertId, foundRows, rowCount });
      if (kind === 'function') for (const { error, level } of own.conditions) session.warn(error, level);
    }
  }
}

/** The parser refuses these in a function or trigger, but cannot see into the procedures that it calls. */
function checkNestable(statement: Statement): void {
  if (ENDS_TRANSACTION.includes(statement.kind)) throw commitInFunction();
  if (IS_DYNAMIC.includes(statement.kind)) throw dynamicSqlInFunction();
  if (statement.kind.endsWith('savepoint')) throw notSupported('savepoints in a stored function or trigger');
  const items = statement.kind === 'set' ? statement.items : [];
  if (items.some((item) => item.kind === 'system-variable' && item.name === 'autocommit')) throw autocommitInFunction();
}
