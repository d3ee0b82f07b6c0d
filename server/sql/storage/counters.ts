/**
 * AUTO_INCREMENT values and hidden row ids. A counter lives in memory, outside every transaction, so taking a value
 * costs no lock and no write, and is never undone.
 *
 * It starts, after a restart or a promotion, above the highest value in the table and at or above a *floor* in the
 * system family. Before a row that the floor does not cover can disappear, the floor is raised by a commit of its own.
 * That needs no waiting for: unless writers are being held back, it precedes the row's removal in the log.
 */
import {
  ALL_KEYS,
  type Database,
  type Direction,
  type FamilyId,
  type Key,
  type Reader,
  type Transaction,
  untilDone,
} from '../../../engine/index.js';
import type { TableDefinition } from '../catalog/schema.js';
import type { Frame } from '../context.js';
import { retry, type Task } from '../task.js';
import { keyDecoder, keyEncoder, normalizeInteger } from '../values/index.js';
import { UNSIGNED_BIGINT } from '../values/type.js';
import type { Value } from '../values/value.js';
import { openTable, type StoredTable } from './stored-table.js';

/** Rows that expire go without notice, so the floor of their table is kept this far ahead. */
const EXPIRING_STRIDE = 1024n;
const FLOOR_LOCK_TIMEOUT_MS = 60_000;

export const rowIdKey = keyEncoder(UNSIGNED_BIGINT);

interface Counters {
  readonly generation: number;
  /** By the family of a table's rows. */
  readonly autoIncrements: Map<FamilyId, AutoIncrement>;
  readonly rowIds: Map<FamilyId, number>;
}

const countersByEngine = new WeakMap<Database, Counters>();

export class AutoIncrement {
  constructor(
    private readonly engine: Database,
    private readonly systemFamily: FamilyId,
    private readonly table: TableDefinition,
    /** No lower value is free. */
    public next: bigint,
    private floor: bigint,
  ) {}

  /** Marks every value up to `value` as used. */
  use(value: bigint): void {
    if (value >= this.next) this.next = value + 1n;
    if (this.table.ttlSeconds && value >= this.floor) this.raiseFloor(this.next + EXPIRING_STRIDE);
  }

  /** Call before a row gives up its value. */
  retire(value: bigint): void {
    if (value >= this.floor) this.raiseFloor(this.next);
  }

  private raiseFloor(floor: bigint): void {
    this.floor = floor;
    this.storeFloor(floor).catch(() => (this.floor = 0n));
  }

  /** The commit has its place in the log before this returns, unless writers are being held back. */
  private async storeFloor(floor: bigint): Promise<void> {
    const transaction = this.engine.begin({ isolation: 'read-committed', lockTimeoutMs: FLOOR_LOCK_TIMEOUT_MS });
    try {
      await untilDone(() => {
        transaction.put(this.systemFamily, floorKey(this.table), Buffer.from(String(floor)));
        return transaction.commit();
      });
    } finally {
      transaction.rollback();
    }
  }
}

/** For a table that has such a column. May throw `Pending`. */
export function autoIncrementOf(table: StoredTable, frame: Frame): AutoIncrement {
  const { autoIncrements } = countersOf(frame.engine);
  let counter = autoIncrements.get(table.primary.family);
  if (!counter) autoIncrements.set(table.primary.family, (counter = loadAutoIncrement(table, frame)));
  return counter;
}

/** The next value, which stays free. */
export function* peekAutoIncrement(definition: TableDefinition, frame: Frame): Task<number | bigint> {
  const known = countersOf(frame.engine).autoIncrements.get(definition.primary.family);
  const { next } = known ?? (yield* retry(() => loadAutoIncrement(openTable(definition), frame)));
  return normalizeInteger(next);
}

/**
 * Has the counters start afresh from the table's rows and `floor`, once `transaction` commits. It must keep other
 * writers out of the table. May throw `Pending`.
 */
export function resetCounters(table: TableDefinition, frame: Frame, transaction: Transaction, floor?: bigint): void {
  const { systemFamily } = frame.catalog;
  if (floor === undefined) transaction.delete(systemFamily, floorKey(table));
  else transaction.put(systemFamily, floorKey(table), Buffer.from(String(floor)));
  const { autoIncrements, rowIds } = countersOf(frame.engine);
  autoIncrements.delete(table.primary.family);
  if (floor === undefined) rowIds.delete(table.primary.family);
}

/** The key for a new row of a table without a primary key. No client sees it, so it needs no floor. May throw `Pending`. */
export function nextRowId({ primary: { family } }: StoredTable, { engine }: Frame): Key {
  const { rowIds } = countersOf(engine);
  const id = (rowIds.get(family) ?? highestRowId(engine, family)) + 1;
  rowIds.set(family, id);
  return rowIdKey(id);
}

/** What was counted under another role, or another primary, is out of date. */
function countersOf(engine: Database): Counters {
  let counters = countersByEngine.get(engine);
  if (counters?.generation !== engine.generation) {
    counters = { generation: engine.generation, autoIncrements: new Map(), rowIds: new Map() };
    countersByEngine.set(engine, counters);
  }
  return counters;
}

function floorKey({ primary }: TableDefinition): Key {
  return `counter/${primary.family}`;
}

function loadAutoIncrement(table: StoredTable, frame: Frame): AutoIncrement {
  const { engine } = frame;
  const { systemFamily } = frame.catalog;
  const readFloor = (reader: Reader) => reader.get(systemFamily, floorKey(table.definition));
  // The floor of a table that is being created is not committed yet.
  const record = isCommitted(engine, table.primary.family)
    ? readNewest(engine, systemFamily, readFloor)
    : readFloor(frame.transaction);
  const floor = record ? BigInt(record.buffer.toString('latin1', record.start, record.end)) : 1n;
  const highest = BigInt((highestValue(engine, table) ?? 0) as number | bigint);
  return new AutoIncrement(engine, systemFamily, table.definition, highest >= floor ? highest + 1n : floor, floor);
}

function highestValue(engine: Database, { definition, indexes }: StoredTable): Value | undefined {
  const index = indexes.find(({ parts }) => parts.length > 0 && definition.columns[parts[0].column].autoIncrement);
  if (!index) return undefined;
  const [part] = index.parts;
  const key = firstKey(engine, index.family, part.descending ? 'forward' : 'backward');
  return key === undefined ? undefined : part.read({ key, offset: 0 }, true);
}

function highestRowId(engine: Database, family: FamilyId): number {
  const key = firstKey(engine, family, 'backward');
  return key === undefined ? 0 : (keyDecoder(UNSIGNED_BIGINT)?.({ key, offset: 0 }) as number);
}

function firstKey(engine: Database, family: FamilyId, direction: Direction): Key | undefined {
  if (!isCommitted(engine, family)) return undefined;
  return readNewest(engine, family, (reader) => {
    const cursor = reader.cursor(family, ALL_KEYS, direction);
    return cursor.next() ? cursor.key : undefined;
  });
}

function isCommitted(engine: Database, family: FamilyId): boolean {
  return engine.families().some(({ id }) => id === family);
}

/** A writer lets go of the table before its commit is durable, so a snapshot may lack values that have been taken. */
function readNewest<T>(engine: Database, family: FamilyId, read: (reader: Reader) => T): T {
  const transaction = engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
  try {
    transaction.adoptFamily(family);
    return read(transaction);
  } finally {
    transaction.rollback();
  }
}
