/** What a schema change does to the rows that are already there. */
import type { ColumnDefinition, IndexDefinition, TableDefinition } from '../../../catalog/schema.js';
import type { Frame } from '../../../context.js';
import { invalidUseOfNull } from '../../../errors/schema.js';
import {
  encodeMissingValue,
  loadFulltext,
  loadIndexes,
  openTable,
  peekAutoIncrement,
  resetCounters,
  rowIdKey,
  type RowScan,
  scanForIndexes,
  scanOf,
  storedValue,
  type Table,
} from '../../../storage/index.js';
import { retry, type Task } from '../../../task.js';
import { assigner, normalizeInteger, zeroValue } from '../../../values/index.js';
import type { Row, Value } from '../../../values/value.js';
import { ColumnRules } from '../../write/column-rules.js';
import type { Setter } from '../../write/setters.js';
import type { SchemaChange } from '../change.js';
import { isComputed } from './expressions.js';

export { findDisagreements } from '../../../storage/index.js';

export function scanRows({ definition }: Table, frame: Frame, visit: (stored: Row) => void): Task<void> {
  return scanOf(openTable(definition), frame)(({ values }) => visit(values));
}

export function* buildIndexes(
  { frame, transaction }: SchemaChange,
  definition: TableDefinition,
  wanted: readonly IndexDefinition[],
): Task<void> {
  const table = openTable(definition);
  const indexes = table.secondary.filter((index) => wanted.includes(index.definition));
  const scan = scanOf(table, frame, transaction);
  if (indexes.length > 0)
    yield* loadIndexes(table, indexes, scanForIndexes(table, indexes, frame, transaction), frame, transaction);
  for (const index of table.fulltext)
    if (wanted.includes(index.definition)) yield* loadFulltext(index, scan, frame, transaction);
}

/** What the rows that are already there hold in a column that is added with a plain default, or none. */
export function missingValueOf(
  { frame }: SchemaChange,
  table: TableDefinition,
  column: ColumnDefinition,
): string | undefined {
  const [declared] = new ColumnRules({ ...table, columns: [column], checks: [] }, frame).defaults;
  const value = declared ? valueOf(declared, [], frame, 1) : withoutDefault(column);
  return encodeMissingValue(column.type, storedValue(column.type, value, frame));
}

export function* setNextAutoIncrement(
  { frame, transaction }: SchemaChange,
  table: TableDefinition,
  next: bigint,
): Task<void> {
  yield* retry(() => resetCounters(table, frame, transaction, next > 0n ? next : 1n));
}

export function* forgetCounters({ frame, transaction }: SchemaChange, table: TableDefinition): Task<void> {
  yield* retry(() => resetCounters(table, frame, transaction));
}

/** Fills the new families of `definition` from the rows of `old`, and says how many there are. */
export function* copyRows(change: SchemaChange, old: TableDefinition, definition: TableDefinition): Task<number> {
  const { frame, transaction } = change;
  const [source, table] = [openTable(old), openTable(definition)];
  const firstId = old.columns.some(({ autoIncrement }) => autoIncrement)
    ? BigInt(yield* peekAutoIncrement(old, frame))
    : 1n;
  let converter = new RowConverter(old, definition, frame, firstId);
  frame.strict = frame.mode.strict;

  const copies: RowScan = (visit) => {
    converter = new RowConverter(old, definition, frame, firstId);
    let waiting: { from: object; copy: Parameters<typeof visit>[0] } | undefined;
    return scanOf(
      source,
      frame,
      transaction,
    )((row) => {
      if (waiting?.from !== row) {
        const values = converter.convert(row.values, source.fromStored(row.values, frame));
        const expiresAtMs = old.ttlSeconds === definition.ttlSeconds ? row.expiresAtMs : table.expiryMs(frame);
        waiting = { from: row, copy: { key: table.keyOf(values, rowIdKey(converter.rowCount)), values, expiresAtMs } };
      }
      visit(waiting.copy);
    });
  };
  yield* loadIndexes(table, table.indexes, copies, frame, transaction);
  for (const index of table.fulltext) yield* loadFulltext(index, copies, frame, transaction);
  yield* forgetCounters(change, old);
  if (converter.nextId > 1n) yield* setNextAutoIncrement(change, definition, converter.nextId);
  return converter.rowCount;
}

/** Turns rows of one definition into rows of the next. */
class RowConverter {
  rowCount = 0;
  /** By new column: where it was, or -1. */
  private readonly origins: readonly number[];
  private readonly carried: readonly Setter[];
  private readonly computed: readonly Setter[];

  constructor(
    private readonly old: TableDefinition,
    private readonly table: TableDefinition,
    private readonly frame: Frame,
    public nextId: bigint,
  ) {
    const { defaults, generated } = new ColumnRules(table, frame);
    const origins = (this.origins = table.columns.map((column) => old.columns.findIndex(({ id }) => id === column.id)));
    this.carried = table.columns.flatMap((column, slot): Setter | [] => {
      const origin = origins[slot];
      if (column.generated || (origin < 0 && isComputed(column))) return [];
      if (origin < 0)
        return defaults[slot] ?? { slot, evaluate: () => withoutDefault(column), assign: (value) => value };
      return {
        slot,
        evaluate: (row) => row[origin],
        assign: assigner(old.columns[origin].type, column.type, column.name),
      };
    });
    this.computed = table.columns.flatMap((column, slot) => {
      if (column.generated) return generated.filter((setter) => setter.slot === slot);
      return origins[slot] < 0 && isComputed(column) ? (defaults[slot] ?? []) : [];
    });
  }

  /** Takes a row both as it is stored and as the session sees it, and gives it as it is to be stored. */
  convert(stored: Row, seen: Row): Row {
    const { old, table, frame } = this;
    const rowNumber = ++this.rowCount;
    const row: Row = table.columns.map(() => null);
    for (const setter of this.carried)
      row[setter.slot] = this.settled(setter.slot, valueOf(setter, seen, frame, rowNumber));
    for (const setter of this.computed)
      row[setter.slot] = this.settled(setter.slot, valueOf(setter, row, frame, rowNumber));
    return table.columns.map(({ type, generated }, slot) => {
      // A local time can stand for two instants, so a timestamp that stays one is not converted back.
      const origin = this.origins[slot];
      const before = origin < 0 || generated ? undefined : old.columns[origin].type;
      const isKept = type.kind === 'timestamp' && before?.kind === 'timestamp' && before.fraction <= type.fraction;
      return (isKept ? stored[origin] : null) ?? storedValue(type, row[slot], frame);
    });
  }

  private settled(slot: number, value: Value): Value {
    const column = this.table.columns[slot];
    if (column.autoIncrement)
      return this.numbered(value as number | bigint | null, this.old.columns[this.origins[slot]]);
    if (value !== null || column.nullable) return value;
    this.frame.complain(invalidUseOfNull());
    return zeroValue(column.type);
  }

  private numbered(value: number | bigint | null, before: ColumnDefinition | undefined): Value {
    const keepsZero = before !== undefined && (before.autoIncrement === true || this.frame.mode.noAutoValueOnZero);
    if (value === null || (value === 0 && !keepsZero)) return normalizeInteger(this.nextId++);
    if (value >= this.nextId) this.nextId = BigInt(value) + 1n;
    return value;
  }
}

function withoutDefault(column: ColumnDefinition): Value {
  return column.nullable ? null : zeroValue(column.type);
}

function valueOf({ evaluate, assign }: Setter, row: Row, frame: Frame, rowNumber: number): Value {
  return assign(evaluate(row, frame), frame, rowNumber);
}
