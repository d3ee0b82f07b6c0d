/** Work on all of a table's rows at once, in bounded memory: filling indexes, and checking them. */
import {
  ALL_KEYS,
  type Cursor,
  type FamilyId,
  type Key,
  type KeyRange,
  type Transaction,
} from '../../../engine/index.js';
import type { TableDefinition } from '../catalog/schema.js';
import type { Frame } from '../context.js';
import { awaited, retry, type Task, waitOf } from '../task.js';
import type { Row } from '../values/value.js';
import type { FulltextIndex } from './fulltext-index.js';
import { transactionFor } from './index-reader.js';
import type { OrderedIndex } from './ordered-index.js';
import { rowDecoder } from './row-format.js';
import { openTable, type StoredTable } from './stored-table.js';
import type { StoredRow, Table } from './types.js';

const ROWS_BETWEEN_PAUSES = 256;

/** A row as it is stored. */
export interface RowImage extends StoredRow {
  readonly expiresAtMs: number;
}

/** Hands each row to `visit`, and hands it over again if that throws `Pending`. */
export type RowScan = (visit: (row: RowImage) => void) => Task<void>;

export function scanOf(
  table: StoredTable,
  frame: Frame,
  transaction = transactionFor(table.definition, frame),
  decode = (entry: Cursor) => table.decode(entry),
): RowScan {
  const read = (entry: Cursor) => ({ key: entry.key, values: decode(entry), expiresAtMs: entry.expiresAtMs });
  return (visit) => walk(transaction, table.primary.family, frame, read, visit);
}

/** Like `scanOf`, but only the columns that `indexes` declare have their values. */
export function scanForIndexes(
  table: StoredTable,
  indexes: readonly OrderedIndex[],
  frame: Frame,
  transaction: Transaction,
): RowScan {
  const declared = new Set(indexes.flatMap((index) => index.declared.map(({ column }) => column)));
  const wanted = table.allColumns.filter(({ column }) => declared.has(column));
  const decodeInto = rowDecoder(table.definition.columns, wanted);
  const blank: Row = table.allColumns.map(() => null);
  return scanOf(table, frame, transaction, (entry) => {
    const values = blank.slice();
    decodeInto(entry, values);
    return values;
  });
}

export function visitEntries(
  table: TableDefinition,
  family: FamilyId,
  range: KeyRange,
  frame: Frame,
  visit: (entry: Cursor) => void,
): Task<void> {
  return walk(transactionFor(table, frame), family, frame, (entry) => entry, visit, range);
}

/** Fills a FULLTEXT index whose family `transaction` has just created. */
export function* loadFulltext(index: FulltextIndex, scan: RowScan, frame: Frame, transaction: Transaction): Task<void> {
  const loader = transaction.bulkLoad(index.family);
  let unwritten: [Key, Buffer][] | undefined;
  yield* scan((row) => {
    for (unwritten ??= index.entriesOf(row); unwritten.length > 0; unwritten.pop()) {
      loader.add(...unwritten[unwritten.length - 1], row.expiresAtMs);
    }
    unwritten = undefined;
  });
  yield frame.interruptible(loader.finish());
}

/** Fills indexes whose families `transaction` has just created. Fails if a unique value comes twice. */
export function* loadIndexes(
  table: StoredTable,
  indexes: readonly OrderedIndex[],
  scan: RowScan,
  frame: Frame,
  transaction: Transaction,
): Task<void> {
  const loaders = indexes.map(({ family }) => transaction.bulkLoad(family));
  let next = 0;
  yield* scan((row) => {
    for (; next < indexes.length; next++) {
      const index = indexes[next];
      loaders[next].add(
        index.entryKey(row),
        index.isPrimary ? table.encode(row.values) : index.entryValue(row),
        row.expiresAtMs,
      );
    }
    next = 0;
  });
  for (const [at, loader] of loaders.entries()) {
    const repeated = yield* awaited(frame.interruptible(loader.finish()));
    if (repeated !== undefined) yield* failOnKey(table, indexes[at], repeated, scan, frame);
  }
}

/** A key does not always give its values back, so the error takes them from a row that has it. */
function* failOnKey(table: StoredTable, index: OrderedIndex, key: Key, scan: RowScan, frame: Frame): Task<never> {
  yield* scan((row) => {
    if (index.entryKey(row) === key) throw table.duplicateError(index, table.fromStored(row.values, frame));
  });
  throw table.duplicateError(
    index,
    table.allColumns.map(() => null),
  );
}

/** Says, for each index that does not have exactly one right entry for each row, what is wrong with it. */
export function* findDisagreements({ definition }: Table, frame: Frame): Task<string[]> {
  const table = openTable(definition);
  const transaction = transactionFor(table.definition, frame);
  const problems: string[] = [];
  for (const index of table.indexes) {
    const counts = { rows: 0, matched: 0, entries: 0 };
    yield* scanOf(
      table,
      frame,
    )((row) => {
      if (hasEntry(table, index, row, transaction)) counts.matched++;
      counts.rows++;
    });
    yield* walk(
      transaction,
      index.family,
      frame,
      (entry) => entry,
      () => counts.entries++,
    );
    const { rows, matched, entries } = counts;
    if (matched === rows && entries === rows) continue;
    problems.push(
      `Index '${index.definition.name}' has ${entries} entries, of which ${matched} match the table's ${rows} rows`,
    );
  }
  return problems;
}

function hasEntry(table: StoredTable, index: OrderedIndex, row: RowImage, transaction: Transaction): boolean {
  if (index.isPrimary) return table.keyOf(row.values, row.key) === row.key;
  const key = index.entryKey(row);
  const entry = transaction.get(index.family, key);
  return entry?.expiresAtMs === row.expiresAtMs && index.primaryKeyOf(key, entry) === row.key;
}

function* walk<T>(
  transaction: Transaction,
  family: FamilyId,
  frame: Frame,
  read: (entry: Cursor) => T,
  visit: (item: T) => void,
  range = ALL_KEYS,
): Task<void> {
  const cursor = yield* retry(() => transaction.cursor(family, range, 'forward'));
  let item: T | undefined;
  for (;;) {
    let wait;
    try {
      for (let count = 0; count < ROWS_BETWEEN_PAUSES; count++) {
        if (item === undefined && !cursor.next()) return;
        visit((item ??= read(cursor)));
        item = undefined;
      }
      wait = frame.pause();
    } catch (error) {
      wait = waitOf(error);
    }
    if (wait) yield wait;
  }
}
