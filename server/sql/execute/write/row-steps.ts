/**
 * What a statement does to each row between working out its values and storing it, in MySQL's order: BEFORE triggers,
 * generated columns, NOT NULL, checks, the write, AFTER triggers. IGNORE skips a row that breaks a constraint.
 */
import type { Frame } from '../../context.js';
import { SqlError } from '../../errors/define.js';
import {
  cannotBeNull,
  checkViolated,
  duplicateEntry,
  noParentRow,
  rowIsReferenced,
  viewCheckFailed,
} from '../../errors/writes.js';
import { isSameValue, type StoredRow } from '../../storage/index.js';
import type { Rows, Task } from '../../task.js';
import { zeroValue } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { fireTriggers } from '../program/index.js';
import { Pace } from '../query/pace.js';
import { applySetters, type Setter } from './setters.js';
import type { Target } from './target.js';

const IGNORABLE = new Set(
  [duplicateEntry, noParentRow, rowIsReferenced, checkViolated, viewCheckFailed].map(({ code }) => code),
);
const MOST_ROWS_BETWEEN_PAUSES = 64;

/** One execution of a write. */
export class Writing {
  /** Of the row in hand, from 1. */
  rowNumber = 0;
  private readonly pace = new Pace();
  private rowsBeforePause = this.pace.rows;

  constructor(
    readonly frame: Frame,
    readonly ignore: boolean,
  ) {
    frame.strict = frame.mode.strict && !ignore;
  }

  /** Moves on to the next row. Returns a wait when other statements are to have their turn first. */
  advance(): Promise<void> | undefined {
    this.rowNumber++;
    if (--this.rowsBeforePause > 0) return undefined;
    const pause = this.pace.pause(this.frame);
    this.rowsBeforePause = Math.min(this.pace.rows, MOST_ROWS_BETWEEN_PAUSES);
    return pause;
  }

  *forEach(rows: Rows, write: (row: Row) => Task<void>): Task<void> {
    for (const batch of rows) {
      if (batch instanceof Promise) {
        yield batch;
        continue;
      }
      for (const row of batch) {
        const pause = this.advance();
        if (pause) yield pause;
        yield* write(row);
      }
    }
  }

  /** False if IGNORE has turned a broken constraint into a warning. */
  *attempt({ writer }: Target, write: Task<unknown>): Task<boolean> {
    const { frame } = this;
    const savepoint = this.ignore && writer.isReferenced ? frame.transaction.savepoint() : undefined;
    try {
      yield* write;
      return true;
    } catch (error) {
      if (!this.ignore || !(error instanceof SqlError && IGNORABLE.has(error.code))) throw error;
      if (savepoint !== undefined) frame.transaction.rollbackTo(savepoint);
      frame.warn(error);
      return false;
    } finally {
      if (savepoint !== undefined) frame.transaction.releaseSavepoint(savepoint);
    }
  }
}

export function hasChanged(old: Row, values: Row): boolean {
  for (let column = 0; column < old.length; column++) if (!isSameValue(old[column], values[column])) return true;
  return false;
}

/** Says whether the row may be stored. */
export function* passesChecks(target: Target, values: Row, writing: Writing): Task<boolean> {
  const { rules } = target.writer;
  if (target.check && !(yield* writing.attempt(target, target.check(values, writing.frame)))) return false;
  return !rules.hasChecks || (yield* writing.attempt(target, rules.check(values, writing.frame)));
}

/** Says whether the row has changed. `touches` are the ON UPDATE columns that the statement does not set itself. */
export function* updateRow(
  target: Target,
  old: StoredRow,
  values: Row,
  touches: readonly Setter[],
  writing: Writing,
): Task<boolean> {
  const { writer } = target;
  const { definition, rules } = writer;
  const { frame, rowNumber } = writing;
  const hasTriggers = definition.triggers.length > 0;
  if (hasTriggers) {
    if (hasChanged(old.values, values)) {
      yield* applySetters([...touches, ...rules.generated], values, frame, rowNumber);
      touches = [];
    }
    yield* fireTriggers(definition, 'before', 'update', old.values, values, frame);
  }
  replaceNulls(target, values, frame, false);
  const changed = hasChanged(old.values, values);
  if (changed) {
    if (touches.length > 0) yield* applySetters(touches, values, frame, rowNumber);
    if (rules.generated.length > 0) yield* generateColumns(target, values, writing);
    if ((target.check || rules.hasChecks) && !(yield* passesChecks(target, values, writing))) return false;
    if (!(yield* writing.attempt(target, writer.update(old, values, frame)))) return false;
  }
  if (hasTriggers) yield* fireTriggers(definition, 'after', 'update', old.values, values, frame);
  return changed;
}

/** Says whether the row is gone. */
export function* deleteRow(target: Target, old: StoredRow, writing: Writing): Task<boolean> {
  const { writer } = target;
  const { definition } = writer;
  const { frame } = writing;
  const hasTriggers = definition.triggers.length > 0;
  if (hasTriggers) yield* fireTriggers(definition, 'before', 'delete', old.values, undefined, frame);
  if (!(yield* writing.attempt(target, writer.delete(old, frame)))) return false;
  if (hasTriggers) yield* fireTriggers(definition, 'after', 'delete', old.values, undefined, frame);
  return true;
}

export function* generateColumns(target: Target, values: Row, { frame, rowNumber }: Writing): Task<void> {
  yield* applySetters(target.writer.rules.generated, values, frame, rowNumber);
  replaceNulls(target, values, frame, true);
}

/** Complains of each NULL in a NOT NULL column, among the generated columns or among the others. */
function replaceNulls({ writer }: Target, values: Row, frame: Frame, isGenerated: boolean): void {
  for (const column of writer.rules.notNull) {
    if (values[column] !== null) continue;
    const { name, type, generated } = writer.definition.columns[column];
    if ((generated !== undefined) !== isGenerated) continue;
    frame.complain(cannotBeNull(name));
    values[column] = zeroValue(type);
  }
}
