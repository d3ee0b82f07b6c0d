/**
 * Stores finished rows, and keeps what holds between rows: unique keys, the AUTO_INCREMENT counter, and foreign keys
 * with their cascades. As in InnoDB, each row is judged as it is written, and a cascade fires no triggers.
 */
import { isDeepStrictEqual } from 'node:util';
import type { Key } from '../../../../engine/index.js';
import type { TableDefinition } from '../../catalog/schema.js';
import type { Frame } from '../../context.js';
import { cascadeTooDeep, noParentRow, rowIsReferenced } from '../../errors/writes.js';
import {
  autoIncrementOf,
  type Clash,
  EXCLUSIVE,
  type IndexReader,
  nextRowId,
  openTable,
  RowChange,
  SHARED,
  type StoredRow,
  type StoredTable,
} from '../../storage/index.js';
import { retry, type Task, waitOf } from '../../task.js';
import type { SqlMode } from '../../values/environment.js';
import { characterCount } from '../../values/index.js';
import type { Row, Value } from '../../values/value.js';
import { ColumnRules, type Surroundings } from './column-rules.js';
import { describeForeignKey, type ForeignKey, openForeignKey } from './foreign-keys.js';
import { applySetters } from './setters.js';

const MAX_CASCADE_DEPTH = 15;

/** The changes that led to this one, from the statement's own onwards. */
type Causes = readonly { readonly table: TableDefinition; readonly isUpdate: boolean }[];

const NO_CAUSES: Causes = [];

const writers = new WeakMap<TableDefinition, TableWriter>();

export function writerOf(definition: TableDefinition, surroundings: Surroundings): TableWriter {
  let writer = writers.get(definition);
  if (writer?.catalogVersion !== surroundings.catalog.version || !isDeepStrictEqual(writer.mode, surroundings.mode)) {
    writers.set(definition, (writer = new TableWriter(definition, surroundings)));
  }
  return writer;
}

export class TableWriter {
  readonly table: StoredTable;
  readonly rules: ColumnRules;
  readonly mode: SqlMode;
  readonly catalogVersion: number;
  /** The position of the AUTO_INCREMENT column, or -1. */
  readonly counted: number;
  private readonly toParents: readonly ForeignKey[];
  private readonly fromChildren: readonly ForeignKey[];
  private readonly lockingReader: IndexReader;

  constructor(
    readonly definition: TableDefinition,
    surroundings: Surroundings,
  ) {
    const { catalog, mode } = surroundings;
    const table = (this.table = openTable(definition));
    this.rules = new ColumnRules(definition, surroundings);
    this.mode = mode;
    this.catalogVersion = catalog.version;
    this.counted = definition.columns.findIndex(({ autoIncrement }) => autoIncrement);
    this.toParents = definition.foreignKeys.map((key) => openForeignKey(definition, key, catalog));
    this.fromChildren = catalog
      .referencing(definition)
      .map(({ table, foreignKey }) => openForeignKey(table, foreignKey, catalog));
    this.lockingReader = table.reader({ index: table.primary, columns: table.allColumns, locking: EXCLUSIVE });
  }

  /** If it is, a write may fail when part of it is done. */
  get isReferenced(): boolean {
    return this.fromChildren.length > 0;
  }

  /** Locks a row, and reads its newest version. */
  *read(key: Key, frame: Frame): Task<StoredRow | undefined> {
    const values: Row = this.table.allColumns.map(() => null);
    return (yield* retry(() => this.lockingReader.findKey(frame, key, values))) ? { key, values } : undefined;
  }

  /** Writes nothing if there is a clash. With `sharesClash`, others may still read the row in the way under a lock. */
  *insert(values: Row, frame: Frame, sharesClash: boolean): Task<Clash | undefined> {
    const { table } = this;
    const rowId = table.hasRowIds ? yield* retry(() => nextRowId(table, frame)) : '';
    const change = RowChange.insert(table, frame, values, rowId);
    let counter: ReturnType<typeof autoIncrementOf> | undefined;
    // Every row of a load comes this way, so all the steps share one loop of retries.
    for (let isChecked = false; ;) {
      try {
        if (!isChecked) {
          if (this.counted >= 0) counter = autoIncrementOf(table, frame);
          const clash = (sharesClash ? change.findClash(SHARED) : undefined) ?? change.findClash(EXCLUSIVE);
          if (clash) return clash;
          if (this.toParents.length > 0) yield* this.checkParents(undefined, values, frame, false);
          isChecked = true;
        }
        change.write();
        break;
      } catch (error) {
        yield waitOf(error);
      }
    }
    if (this.isReferenced) yield* this.checkParents(undefined, values, frame, true);
    counter?.use(this.countOf(values));
    return undefined;
  }

  *update(old: StoredRow, values: Row, frame: Frame, causes = NO_CAUSES): Task<void> {
    const { table, counted } = this;
    const change = yield* retry(() => RowChange.update(table, frame, old, values));
    if (!change) return;
    const clash = yield* retry(() => change.findClash(EXCLUSIVE));
    if (clash) throw table.duplicateError(clash.index, values);

    if (this.toParents.length > 0) yield* this.checkParents(old.values, values, frame, false);
    if (counted >= 0 && old.values[counted] !== values[counted]) {
      const counter = yield* retry(() => autoIncrementOf(table, frame));
      counter.retire(this.countOf(old.values));
      counter.use(this.countOf(values));
    }
    yield* retry(() => change.write());
    if (!this.isReferenced) return;
    yield* this.checkParents(old.values, values, frame, true);
    yield* this.followChildren(old.values, values, frame, causes);
  }

  *delete(old: StoredRow, frame: Frame, causes = NO_CAUSES): Task<void> {
    const { table } = this;
    const change = yield* retry(() => RowChange.delete(table, frame, old));
    if (!change) return;
    if (this.counted >= 0) yield* retry(() => autoIncrementOf(table, frame).retire(this.countOf(old.values)));
    yield* retry(() => change.write());
    if (this.isReferenced) yield* this.followChildren(old.values, undefined, frame, causes);
  }

  private countOf(values: Row): bigint {
    return BigInt((values[this.counted] ?? 0) as number | bigint);
  }

  /** A row may be its own parent, so keys to the table itself are checked once it is written, and the others before. */
  private *checkParents(old: Row | undefined, row: Row, frame: Frame, toItself: boolean): Task<void> {
    if (!checksForeignKeys(frame)) return;
    for (const { definition, child, parent } of this.toParents) {
      if ((parent?.table === this.definition) !== toItself || (old && !child.differs(old, row))) continue;
      const values = child.valuesIn(row);
      if (values && !(parent && (yield* parent.has(values, frame))))
        throw noParentRow(describeForeignKey(child.table, definition));
    }
  }

  /** `row` is absent after a delete. */
  private *followChildren(old: Row, row: Row | undefined, frame: Frame, earlier: Causes): Task<void> {
    if (!checksForeignKeys(frame)) return;
    const causes = [...earlier, { table: this.definition, isUpdate: row !== undefined }];
    for (const key of this.fromChildren) {
      const { child, parent } = key;
      const values = parent?.valuesIn(old);
      if (!parent || !values || (row && !parent.differs(old, row))) continue;
      const replacement = row && parent.columns.map((column) => row[column]);
      const nextChild = child.matches(values, frame);
      for (let childKey = yield* retry(nextChild); childKey !== undefined; childKey = yield* retry(nextChild)) {
        yield* writerOf(child.table, frame).followParent(key, childKey, replacement, frame, causes);
        const pause = frame.pause();
        if (pause) yield pause;
      }
    }
  }

  /** Does to one row what its foreign key says, now that its parent has the key `replacement` or is gone. */
  private *followParent(
    { definition, child }: ForeignKey,
    key: Key,
    replacement: Value[] | undefined,
    frame: Frame,
    causes: Causes,
  ): Task<void> {
    const action = replacement ? definition.onUpdate : definition.onDelete;
    const refusal = () => rowIsReferenced(describeForeignKey(child.table, definition));
    if (action === 'restrict' || action === 'no action') throw refusal();
    const old = yield* this.read(key, frame);
    if (!old) return;
    if (causes.length >= MAX_CASCADE_DEPTH) throw cascadeTooDeep(MAX_CASCADE_DEPTH);
    if (action === 'cascade' && !replacement) return yield* this.delete(old, frame, causes);

    // Updates that come back to a table might never end.
    if (causes.some(({ table, isUpdate }) => isUpdate && table === this.definition)) throw refusal();
    const values = old.values.slice();
    child.columns.forEach(
      (column, at) => (values[column] = action === 'cascade' && replacement ? replacement[at] : null),
    );
    if (!child.columns.every((column) => this.canHold(column, values[column]))) throw refusal();
    yield* applySetters(this.rules.generated, values, frame, 1);
    yield* this.update(old, values, frame, causes);
  }

  private canHold(column: number, value: Value): boolean {
    const { type, nullable } = this.definition.columns[column];
    if (value === null) return nullable;
    return type.kind !== 'string' || characterCount(value as string) <= type.length;
  }
}

function checksForeignKeys(frame: Frame): boolean {
  return frame.session.variable('foreign_key_checks') !== 0;
}
