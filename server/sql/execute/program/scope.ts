/** What is declared around a point in a program, and the state of one call of it. */
import { invariant } from '../../../../engine/index.js';
import type { Frame, ResultSink } from '../../context.js';
import type { Condition, Query } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { SqlMode } from '../../values/environment.js';
import type { CollationName, SqlType } from '../../values/type.js';
import type { Row } from '../../values/value.js';
import type { OpenCursor } from './cursor.js';
import { Variable } from './variables.js';

/** One call of a program. */
export interface Activation {
  readonly variables: Row;
  readonly cursors: Map<CursorDeclaration, OpenCursor>;
  /** Of the statement that made the call. */
  readonly frame: Frame;
  readonly output: ResultSink;
}

/** Why the statements after one are not to run. */
export type Jump =
  | { readonly kind: 'leave' | 'iterate'; readonly label: string }
  /** An EXIT handler has run, which ends the block that declares it. */
  | { readonly kind: 'exit'; readonly handler: Handler }
  /** A CONTINUE handler has taken an error, which ends only the statement that met it. */
  | { readonly kind: 'continue' | 'return' };

/** A compiled statement. */
export type Action = (call: Activation) => Task<Jump | undefined>;

export interface Handler {
  readonly action: 'continue' | 'exit';
  readonly conditions: readonly Condition[];
  readonly body: Action;
}

export interface CursorDeclaration {
  readonly name: string;
  readonly query: Query;
  /** Its query sees the variables of the block that declares it, wherever it is opened. */
  readonly scope: Scope;
}

/** What the whole of a program shares. */
export class Slots {
  count = 0;

  constructor(
    readonly mode: SqlMode,
    /** Of variables that name none. */
    readonly collation: CollationName,
  ) {}

  add(name: string, type: SqlType, isReadOnly = false): Variable {
    return new Variable(name, type, this.count++, this.mode, isReadOnly);
  }
}

export interface Scope {
  readonly slots: Slots;
  /** Innermost first. A field of a trigger's row is named `new.column` or `old.column`. */
  readonly variables: readonly { readonly key: string; readonly variable: Variable }[];
  readonly cursors: readonly CursorDeclaration[];
  /** Block by block, innermost first. */
  readonly handlers: readonly (readonly Handler[])[];
  /** Where a function's RETURN puts its value. */
  readonly result?: Variable;
}

export function withVariables(scope: Scope, variables: readonly Variable[], qualifier?: string): Scope {
  const named = variables.map((variable) => ({ key: keyOf(qualifier, variable.name), variable }));
  return { ...scope, variables: [...named, ...scope.variables] };
}

export function findVariable({ variables }: Scope, qualifier: string | undefined, name: string): Variable | undefined {
  const wanted = keyOf(qualifier, name);
  return variables.find(({ key }) => key === wanted)?.variable;
}

export function findCursor({ cursors }: Scope, name: string): CursorDeclaration {
  const cursor = cursors.find((candidate) => candidate.name === name);
  invariant(cursor, 'the parser knows every cursor');
  return cursor;
}

function keyOf(qualifier: string | undefined, name: string): string {
  return (qualifier === undefined ? name : `${qualifier}.${name}`).toLowerCase();
}
