/** What a stored program needs of the session that runs it. */
import type { ProgramDefinition } from '../../catalog/schema.js';
import type { Executable, Frame, PlanContext, ResultSink } from '../../context.js';
import type { SqlError } from '../../errors/define.js';
import type { Account, RoutineType, Statement } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { Row } from '../../values/value.js';

export interface RaisedCondition {
  readonly level: 'Note' | 'Warning' | 'Error';
  readonly error: SqlError;
}

/** A statement of a program, or one of its expressions. Its plans may be kept, and shared by sessions. */
export interface Step {
  readonly work: Statement | ((context: PlanContext) => Executable);
  readonly local: PlanContext['local'];
}

export interface ProgramHeader {
  readonly kind: RoutineType | 'trigger';
  readonly database: string;
  readonly definition: ProgramDefinition;
  /** Whose privileges it has. Absent for its caller's. */
  readonly runsAs: Account | undefined;
}

/** What a running handler was started by. */
export interface Handling {
  readonly cause: RaisedCondition;
  /** All that the statement raised. */
  readonly conditions: readonly RaisedCondition[];
}

export interface ProgramHost {
  /** Those of the latest statement. */
  readonly conditions: readonly RaisedCondition[];
  readonly handling: Handling | undefined;
  /** False when the statement that is running is beyond the help of a handler. */
  readonly mayRecover: boolean;
  /** Runs a body under the program's database, settings and privileges. `frame` is the calling statement's. */
  enter<T>(program: ProgramHeader, frame: Frame, body: () => Task<T>): Task<T>;
  /** `variables` become the frame's parameters. A step that fails is undone, and throws a `SqlError`. */
  perform(step: Step, variables: Row, output: ResultSink): Task<void>;
  /** Runs a handler's body, after which its cause is forgotten. */
  handle<T>(cause: RaisedCondition, body: Task<T>): Task<T>;
  clearConditions(): void;
}
