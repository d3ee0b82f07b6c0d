/** As in MySQL, OPEN runs the whole query, and FETCH reads what it found then. */
import type { Frame, ResultColumn, ResultSink } from '../../context.js';
import { cursorAlreadyOpen, cursorNotOpen, wrongFetchCount } from '../../errors/programs.js';
import { noRowsFetched } from '../../errors/query.js';
import { planQuery } from '../../plan/index.js';
import type { Rows, Task } from '../../task.js';
import type { Row } from '../../values/value.js';
import { RowBuffer } from '../query/row-buffer.js';
import { sendRows } from '../query/select.js';
import { guarded } from './handlers.js';
import type { Action, Activation, CursorDeclaration, Scope } from './scope.js';
import { stepOf } from './steps.js';
import type { Variable } from './variables.js';

export class OpenCursor implements ResultSink {
  columns: readonly ResultColumn[] = [];
  private readonly buffer: RowBuffer;
  private batches: Rows | undefined = undefined;
  /** What is left of the current batch, the next row last. */
  private unread: Row[] = [];

  constructor(frame: Frame) {
    this.buffer = new RowBuffer(frame);
  }

  begin(columns: readonly ResultColumn[]): void {
    this.columns = columns;
  }

  write(rows: readonly Row[]): undefined {
    for (const row of rows) this.buffer.add(row);
  }

  end(): void {
    this.batches = this.buffer.rows();
  }

  *next(): Task<Row | undefined> {
    while (this.unread.length === 0) {
      const step = this.batches?.next();
      if (!step || step.done) return undefined;
      if (step.value instanceof Promise) yield step.value;
      else this.unread = step.value.reverse();
    }
    return this.unread.pop();
  }

  close(): void {
    this.buffer.close();
  }
}

export function opening(declaration: CursorDeclaration, scope: Scope): Action {
  const step = stepOf((context) => sendRows(planQuery(declaration.query, context), true), declaration.scope);
  return guarded(scope, function* (call) {
    const { cursors, variables, frame } = call;
    if (cursors.has(declaration)) throw cursorAlreadyOpen();
    const cursor = new OpenCursor(frame);
    cursors.set(declaration, cursor);
    try {
      yield* frame.session.programs.perform(step, variables, cursor);
    } catch (error) {
      closeCursor(declaration, call);
      throw error;
    }
  });
}

export function fetching(declaration: CursorDeclaration, targets: readonly Variable[], scope: Scope): Action {
  const convertersByColumns = new WeakMap<object, ReturnType<Variable['converter']>[]>();
  return guarded(scope, function* (call) {
    const cursor = openCursorOf(declaration, call);
    const { columns } = cursor;
    if (columns.length !== targets.length) throw wrongFetchCount();
    const row = yield* cursor.next();
    if (!row) throw noRowsFetched();
    const converters =
      convertersByColumns.get(columns) ?? targets.map((target, at) => target.converter(columns[at].type));
    convertersByColumns.set(columns, converters);
    targets.forEach(({ slot }, at) => (call.variables[slot] = converters[at](row[at], call.frame)));
  });
}

export function closing(declaration: CursorDeclaration, scope: Scope): Action {
  return guarded(scope, function* (call) {
    openCursorOf(declaration, call);
    closeCursor(declaration, call);
  });
}

export function closeCursor(declaration: CursorDeclaration, { cursors }: Activation): void {
  cursors.get(declaration)?.close();
  cursors.delete(declaration);
}

/** Begins a FETCH or a CLOSE. */
function openCursorOf(declaration: CursorDeclaration, { cursors, frame }: Activation): OpenCursor {
  frame.session.programs.clearConditions();
  const cursor = cursors.get(declaration);
  if (!cursor) throw cursorNotOpen();
  return cursor;
}
