/** What one commit did to tables: the difference between the snapshots on its two sides, at the keys that it wrote. */
import { isDeepStrictEqual } from 'node:util';
import {
  ALL_KEYS,
  type Batch,
  type Cursor,
  type Engine,
  type Entry,
  type FamilyId,
  type Key,
  type Snapshot,
} from '../../engine/index.js';
import type { TableDefinition } from '../sql/catalog/schema.js';
import { openTable } from '../sql/storage/index.js';
import type { Row } from '../sql/values/value.js';

export type Operation = 'insert' | 'update' | 'delete' | 'create' | 'alter' | 'drop';

export interface TableChange {
  readonly operation: Operation;
  /** As it is after the commit; for a drop, as it was before. */
  readonly table: TableDefinition;
  /** Every column in the table's order, with timestamps in UTC. */
  readonly before?: Row;
  readonly after?: Row;
}

/** One side of a commit. */
export interface Side {
  readonly snapshot: Snapshot;
  /** By the family of their rows. */
  readonly tables: ReadonlyMap<FamilyId, TableDefinition>;
}

/**
 * Gives the next change, `null` if it has only got further, and `undefined` at its end. It may throw `Pending`, so a
 * commit is read as a series of these.
 */
export type ChangeSource = () => TableChange | null | undefined;

export function* changesOf(
  batch: Batch,
  engine: Engine,
  [before, after]: readonly [Side, Side],
  isWanted: (table: TableDefinition) => boolean,
): Generator<ChangeSource> {
  if (before.tables !== after.tables) yield* schemaChanges(before, after, isWanted);
  const written = new Map<FamilyId, Set<Key>>(batch.ingests.map(({ family }) => [family, new Set()]));
  for (const { family, key } of batch.writes) written.set(family, (written.get(family) ?? new Set<Key>()).add(key));

  for (const [family, keys] of written) {
    const table = after.tables.get(family);
    if (!table || !keepsRows(before.tables.get(family), table) || !isWanted(table)) continue;
    const changeAt = (key: Key) => rowChange(table, before.snapshot.get(family, key), after.snapshot.get(family, key));
    const runs = batch.ingests.filter((ingest) => ingest.family === family).map(({ tables }) => tables);
    if (runs.length > 0) {
      const ingested = engine.ingestedKeys(runs);
      try {
        yield eachOf(ingested, ({ key }) => (keys.has(key) ? null : changeAt(key)));
      } finally {
        ingested.release();
      }
    }
    yield listed([...keys], changeAt);
  }
}

/** A table whose rows cannot be carried over as they are is dropped, created, and given all its rows again. */
function* schemaChanges(
  before: Side,
  after: Side,
  isWanted: (table: TableDefinition) => boolean,
): Generator<ChangeSource> {
  const once = (operation: Operation, table: TableDefinition) => listed([table], () => ({ operation, table }));
  for (const [family, table] of before.tables) {
    if (!keepsRows(table, after.tables.get(family)) && isWanted(table)) yield once('drop', table);
  }
  for (const [family, table] of after.tables) {
    const old = before.tables.get(family);
    if (isDeepStrictEqual(old, table) || !isWanted(table)) continue;
    yield once(keepsRows(old, table) ? 'alter' : 'create', table);
    if (keepsRows(old, table)) continue;
    yield eachOf(after.snapshot.cursor(family, ALL_KEYS, 'forward'), (entry) => rowChange(table, undefined, entry));
  }
}

function keepsRows(before: TableDefinition | undefined, after: TableDefinition | undefined): boolean {
  if (!before || !after) return false;
  const shapeOf = ({ database, name, columns }: TableDefinition) => [
    database,
    name,
    columns.flatMap(({ id, name, type, hidden }) => (hidden ? [] : { id, name, type })),
  ];
  return before === after || isDeepStrictEqual(shapeOf(before), shapeOf(after));
}

function rowChange(table: TableDefinition, before: Entry | undefined, after: Entry | undefined): TableChange | null {
  const stored = openTable(table);
  if (!before) return after ? { operation: 'insert', table, after: stored.decode(after) } : null;
  if (!after) return { operation: 'delete', table, before: stored.decode(before) };
  if (before.buffer.compare(after.buffer, after.start, after.end, before.start, before.end) === 0) return null;
  return { operation: 'update', table, before: stored.decode(before), after: stored.decode(after) };
}

function listed<T>(items: readonly T[], change: (item: T) => TableChange | null): ChangeSource {
  let next = 0;
  return () => {
    if (next === items.length) return undefined;
    const found = change(items[next]);
    next++;
    return found;
  };
}

function eachOf<T extends Pick<Cursor, 'next'>>(cursor: T, change: (current: T) => TableChange | null): ChangeSource {
  let isUnread = false;
  return () => {
    isUnread ||= cursor.next();
    if (!isUnread) return undefined;
    const found = change(cursor);
    isUnread = false;
    return found;
  };
}
