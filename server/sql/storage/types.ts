/** A table as the planner and the operators see it: indexes that turn values into key ranges, and readers of rows. */
import type { Direction, Key, KeyRange, Locking } from '../../../engine/index.js';
import type { IndexDefinition, TableDefinition } from '../catalog/schema.js';
import type { Frame } from '../context.js';
import type { Row, Value } from '../values/value.js';
import type { FulltextIndex } from './fulltext-index.js';

export interface KeyPart {
  /** The column's position in the table. */
  readonly column: number;
  readonly descending: boolean;
  /** Only the start of the value is in the key, so the part gives no order, and its ranges hold extra rows. */
  readonly truncated: boolean;
}

/** A value of the column's own type. NULL is less than all others. */
export interface Bound {
  readonly value: Value;
  readonly inclusive: boolean;
}

export interface Index {
  readonly definition: IndexDefinition;
  /** The order of the entries: the declared parts and, unless they are unique, the rest of the primary key. */
  readonly parts: readonly KeyPart[];
  /** Whether these columns can be read without visiting the primary index. */
  covers(columns: readonly number[]): boolean;
  /** The entries whose first parts equal `equal`, and whose next lies between the bounds, whichever way it sorts. */
  range(frame: Frame, equal: readonly Value[], low?: Bound, high?: Bound): KeyRange;
}

/** A column's position in the table, and where a row has it. */
export interface ColumnSlot {
  readonly column: number;
  readonly slot: number;
}

export interface ReadRequest {
  readonly index: Index;
  /** Which columns to decode, and into which slots of a row. */
  readonly columns: readonly ColumnSlot[];
  /** Spares a plain read the decoding of the other columns of a row that fails. The row is given all the same. */
  readonly screen?: Screen;
  /** The slot that takes the row's primary key, by which writers know it. */
  readonly keySlot?: number;
  /** Absent for a plain read. */
  readonly locking?: Locking;
  /** Under READ COMMITTED, a scan of the primary index passes a locked row whose committed version is not wanted. */
  readonly semiConsistent?: boolean;
}

export type RowTest = (row: Row, frame: Frame) => boolean | null;

/** A test that never waits, and the slots that it reads. */
export interface Screen {
  readonly slots: readonly number[];
  readonly passes: RowTest;
}

export interface RowCursor {
  /**
   * Writes the next row into its slots, if there is one. May throw `Pending`. `isWanted` only spares a semi-consistent
   * scan some waits: the caller still has to test the row.
   */
  next(row: Row, isWanted?: RowTest): boolean;
  /** The row just read is not wanted, so its lock may go. */
  reject(): void;
}

/** Compiled once for a plan. Reads through `frame.transaction`. */
export interface RowReader {
  scan(frame: Frame, range: KeyRange, direction: Direction): RowCursor;
  /** Reads by the declared parts of a primary or unique index, none NULL. Locks no gap. May throw `Pending`. */
  find(frame: Frame, values: readonly Value[], row: Row): boolean;
  /** The same, by an entry's key. */
  findKey(frame: Frame, key: Key, row: Row): boolean;
}

export interface Table {
  readonly definition: TableDefinition;
  readonly primary: Index;
  /** The ordered indexes, the primary first. */
  readonly indexes: readonly Index[];
  readonly fulltext: readonly FulltextIndex[];
  reader(request: ReadRequest): RowReader;
}

/** A row as writers take it: every column in the table's order, and the key that it is stored under. */
export interface StoredRow {
  readonly key: Key;
  readonly values: Row;
}
