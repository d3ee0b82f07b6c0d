/** Takes one statement's new rows, from the values that it gives to the table, and counts what became of them. */
import type { Summary } from '../../context.js';
import { cannotBeNull, noDefault } from '../../errors/writes.js';
import type { Clash, StoredRow } from '../../storage/index.js';
import { retry, type Task } from '../../task.js';
import { zeroValue } from '../../values/index.js';
import type { Row, Value } from '../../values/value.js';
import { fireTriggers } from '../program/index.js';
import { InsertIds } from './insert-ids.js';
import { deleteRow, generateColumns, hasChanged, passesChecks, updateRow, type Writing } from './row-steps.js';
import { applySetters, type Setter } from './setters.js';
import type { Target } from './target.js';

/** ON DUPLICATE KEY UPDATE. Its setters are over the row that is there, followed by the row that was to be inserted. */
export interface Upsert {
  readonly setters: readonly Setter[];
  readonly touches: readonly Setter[];
  readonly setsInsertId: boolean;
}

export interface InsertPlan {
  readonly target: Target;
  /** The defaults of the columns that are left out: those that the given values may read, and those that may read them. */
  readonly plainDefaults: readonly Setter[];
  readonly computedDefaults: readonly Setter[];
  /** The columns that are left out, although they have no default. */
  readonly missing: readonly number[];
  readonly onDuplicate: 'replace' | Upsert | undefined;
  /** Absent if it is not known beforehand. */
  readonly rowCount: number | undefined;
}

/** Sorts out the columns that are not among `given`. */
export function planDefaults(
  { writer: { definition, rules } }: Target,
  given: readonly number[],
): Pick<InsertPlan, 'plainDefaults' | 'computedDefaults' | 'missing'> {
  const omitted = definition.columns.flatMap(({ generated }, column) =>
    generated || given.includes(column) ? [] : column,
  );
  const isComputed = (column: number) => definition.columns[column].defaultSql?.startsWith('(') === true;
  const setterFor = (column: number) => rules.defaults[column] ?? rules.defaultSetter(column, 0);
  const hasPlainDefault = (column: number) => !isComputed(column) && !rules.isRequired(column);
  return {
    plainDefaults: omitted.filter(hasPlainDefault).map(setterFor),
    computedDefaults: omitted.filter(isComputed).map(setterFor),
    missing: omitted.filter((column) => rules.isRequired(column)),
  };
}

/** Quicker than `concat` on so few values. */
function followedBy(first: Row, second: Row): Row {
  const row = new Array<Value>(first.length + second.length);
  for (let at = 0; at < first.length; at++) row[at] = first[at];
  for (let at = 0; at < second.length; at++) row[first.length + at] = second[at];
  return row;
}

export class Inserter {
  private inserted = 0;
  private deleted = 0;
  private updated = 0;
  /** Rows that ON DUPLICATE KEY UPDATE found as it wants them. */
  private unchanged = 0;
  private firstGeneratedId: number | bigint | undefined = undefined;
  private latestId: number | bigint | undefined = undefined;
  /** What the latest attempt to insert has met. */
  private clash: Clash | undefined = undefined;
  private readonly ids: InsertIds | undefined;
  private readonly blank: Row;

  constructor(
    private readonly plan: InsertPlan,
    private readonly writing: Writing,
  ) {
    const { writer } = plan.target;
    this.blank = writer.definition.columns.map(() => null);
    this.ids = writer.counted < 0 ? undefined : new InsertIds(writer, writing.frame, plan.rowCount);
  }

  /** `setters` work on a row of the table's columns, followed by `source`. */
  *add(setters: readonly Setter[], source?: Row): Task<void> {
    const { plan, writing, ids } = this;
    const { frame, rowNumber } = writing;
    const { target } = plan;
    const { definition, rules, counted } = target.writer;
    const row = source ? followedBy(this.blank, source) : this.blank.slice();
    if (plan.plainDefaults.length > 0) yield* applySetters(plan.plainDefaults, row, frame, rowNumber);
    yield* applySetters(setters, row, frame, rowNumber);
    if (plan.computedDefaults.length > 0) yield* applySetters(plan.computedDefaults, row, frame, rowNumber);
    if (source) row.length = definition.columns.length;

    // A BEFORE trigger sees 0 where a value is yet to be generated.
    const lacksId = ids !== undefined && row[counted] === null;
    if (lacksId) row[counted] = 0;
    if (definition.triggers.length > 0) {
      yield* applySetters(rules.generated, row, frame, rowNumber);
      yield* fireTriggers(definition, 'before', 'insert', undefined, row, frame);
    }
    const id = ids && row[counted];
    const wantsId = id === null || (id === 0 && (lacksId || !frame.mode.noAutoValueOnZero));
    this.replaceNulls(row);
    if (rules.generated.length > 0) yield* generateColumns(target, row, writing);
    if ((target.check || rules.hasChecks) && !(yield* passesChecks(target, row, writing))) return;
    if (ids && wantsId) row[counted] = yield* retry(() => ids.offer(rowNumber));

    if (plan.onDuplicate || (writing.ignore && definition.foreignKeys.length > 0)) {
      if (!(yield* this.store(row, source))) return;
    } else {
      const clash = yield* target.writer.insert(row, frame, writing.ignore);
      if (clash) return this.refuse(clash, row);
    }
    this.inserted++;
    if (ids) this.noteId(ids, row[counted] as number | bigint, wantsId);
    if (definition.triggers.length > 0) yield* fireTriggers(definition, 'after', 'insert', undefined, row, frame);
  }

  get counts(): { readonly inserted: number; readonly deleted: number } {
    return { inserted: this.inserted, deleted: this.deleted };
  }

  finish(): Summary {
    const { inserted, deleted, updated, unchanged, firstGeneratedId, plan } = this;
    const { frame, rowNumber: records, ignore } = this.writing;
    if (firstGeneratedId !== undefined) frame.session.lastInsertId = firstGeneratedId;
    const affectedRows = inserted + deleted + 2 * updated;
    const duplicates = ignore ? records - inserted : deleted + updated;
    return {
      affectedRows,
      matchedRows: affectedRows + unchanged,
      insertId: firstGeneratedId ?? this.latestId,
      info:
        plan.rowCount === 1
          ? undefined
          : `Records: ${records}  Duplicates: ${duplicates}  Warnings: ${frame.warningCount}`,
    };
  }

  private refuse({ index }: Clash, row: Row): void {
    const error = this.plan.target.writer.table.duplicateError(index, row);
    if (!this.writing.ignore) throw error;
    this.writing.frame.warn(error);
  }

  private noteId(ids: InsertIds, id: number | bigint, isGenerated: boolean): void {
    ids.used(id);
    this.latestId = id;
    if (isGenerated) this.firstGeneratedId ??= id;
  }

  private replaceNulls(row: Row): void {
    const { plan, writing } = this;
    const { definition, rules, counted } = plan.target.writer;
    for (const column of rules.notNull) {
      if (row[column] !== null) continue;
      const { name, type, generated } = definition.columns[column];
      if (generated) continue;
      row[column] = zeroValue(type);
      if (column === counted) continue;
      if (plan.missing.includes(column)) {
        if (writing.rowNumber === 1 || writing.frame.strict) writing.frame.complain(noDefault(name));
      } else if (plan.rowCount === 1 && !writing.ignore) throw cannotBeNull(name);
      else writing.frame.complain(cannotBeNull(name));
    }
  }

  /** Says whether the row went in as a new one. */
  private *store(row: Row, source: Row | undefined): Task<boolean> {
    const {
      plan: { target, onDuplicate },
      writing,
    } = this;
    const { writer } = target;
    for (;;) {
      if (!(yield* writing.attempt(target, this.insert(row)))) return false;
      const { clash } = this;
      if (!clash || !onDuplicate) return true;

      // The row may have gone while this waited for its lock.
      const old = yield* writer.read(clash.key, writing.frame);
      if (!old) continue;
      if (onDuplicate !== 'replace') {
        yield* this.update(old, row, source, onDuplicate);
        return false;
      }
      if (!(yield* deleteRow(target, old, writing))) return false;
      if (this.countsAsDeleted(clash, old, row)) this.deleted++;
    }
  }

  private *insert(row: Row): Task<void> {
    const { target, onDuplicate } = this.plan;
    const { frame, ignore } = this.writing;
    this.clash = yield* target.writer.insert(row, frame, ignore && !onDuplicate);
    if (this.clash && !onDuplicate) throw target.writer.table.duplicateError(this.clash.index, row);
  }

  /** MySQL replaces by an update where nothing can tell the difference, and does not count one that changes nothing. */
  private countsAsDeleted({ index }: Clash, old: StoredRow, row: Row): boolean {
    const { table, definition, isReferenced } = this.plan.target.writer;
    const isLastUnique = table.indexes.findLast(({ isUnique }) => isUnique) === index;
    const isUpdate = isLastUnique && !isReferenced && !definition.triggers.some(({ event }) => event === 'delete');
    return !isUpdate || hasChanged(old.values, row);
  }

  private *update(old: StoredRow, row: Row, source: Row | undefined, upsert: Upsert): Task<void> {
    const {
      plan: { target },
      writing,
    } = this;
    const { frame, rowNumber } = writing;
    const values = [...old.values, ...row, ...(source ?? [])];
    yield* applySetters(upsert.setters, values, frame, rowNumber);
    values.length = row.length;
    const changed = yield* updateRow(target, old, values, upsert.touches, writing);
    if (changed) this.updated++;
    else this.unchanged++;
    if (upsert.setsInsertId) this.latestId = frame.session.lastInsertId;
    else if (changed && this.ids) this.latestId = values[target.writer.counted] as number | bigint;
  }
}
