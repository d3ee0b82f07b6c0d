/** Reads rows by way of one index. A locking read locks the index's entry and then the row, as InnoDB does. */
import type {
  Cursor,
  Database,
  Direction,
  Entry,
  EntryTest,
  FamilyId,
  Key,
  KeyRange,
  Locking,
  Transaction,
} from '../../../engine/index.js';
import type { TableDefinition } from '../catalog/schema.js';
import type { Frame } from '../context.js';
import type { Row, Value } from '../values/value.js';
import type { OrderedIndex } from './ordered-index.js';
import { rowDecoder } from './row-format.js';
import { localize, timestampSlots } from './timestamps.js';
import type { ColumnSlot, ReadRequest, RowCursor, RowReader, RowTest, Screen } from './types.js';

/** The statement's transaction. A temporary table has no other writer, and may be younger than the snapshot. */
export function transactionFor(table: TableDefinition, frame: Frame): Transaction {
  if (table.past) return table.past.transaction;
  const { transaction } = frame;
  if (table.temporary) for (const { family } of [table.primary, ...table.secondary]) transaction.adoptFamily(family);
  return transaction;
}

export function engineOf(table: TableDefinition, frame: Frame): Database {
  return table.past?.engine ?? frame.engine;
}

export class IndexReader implements RowReader {
  readonly isSemiConsistent: boolean;
  /** A key's string is made only on demand, and a plain scan of the rows has no use for it. */
  readonly needsKeys: boolean;
  private readonly locking: Locking | undefined;
  private readonly keySlot: number | undefined;
  private readonly timestamps: readonly number[];
  private readonly decodeRow: LocalDecoder;
  /** Present when the row itself need not be visited. */
  private readonly decodeEntry: ReturnType<OrderedIndex['entryDecoder']> | undefined;

  constructor(
    private readonly table: TableDefinition,
    private readonly index: OrderedIndex,
    { columns, keySlot, locking, screen, semiConsistent = false }: ReadRequest,
  ) {
    this.needsKeys = !index.isPrimary || keySlot !== undefined;
    this.isSemiConsistent = semiConsistent && index.isPrimary;
    this.locking = table.past ? undefined : locking;
    this.keySlot = keySlot;
    this.timestamps = timestampSlots(table.columns, columns);
    this.decodeRow = screen ? screeningDecoder(table, columns, screen) : localDecoder(table, columns);
    const isCovered =
      !index.isPrimary && locking?.mode !== 'exclusive' && index.covers(columns.map(({ column }) => column));
    this.decodeEntry = isCovered ? index.entryDecoder(columns) : undefined;
  }

  scan(frame: Frame, range: KeyRange, direction: Direction): RowCursor {
    const {
      index: { family },
      locking,
    } = this;
    const transaction = transactionFor(this.table, frame);
    return new IndexCursor(this, frame, (isWanted) =>
      locking
        ? transaction.lockingCursor(family, range, direction, locking, isWanted)
        : transaction.cursor(family, range, direction),
    );
  }

  find(frame: Frame, values: readonly Value[], row: Row): boolean {
    const key = this.index.prefixOf(frame, values);
    return key !== undefined && this.findKey(frame, key, row);
  }

  /** May throw `Pending`. */
  findKey(frame: Frame, key: Key, row: Row): boolean {
    const entry = this.get(transactionFor(this.table, frame), this.index.family, key);
    return entry !== undefined && this.read(frame, key, entry, row);
  }

  /** False if the entry's row has expired, is skipped as busy, or was deleted by the statement that is reading. */
  read(frame: Frame, key: Key, entry: Entry, row: Row): boolean {
    const { index } = this;
    if (index.isPrimary) this.decodeRow(entry, row, frame);
    else if (this.decodeEntry) {
      this.decodeEntry(key, entry, row);
      localize(row, this.timestamps, frame);
    } else {
      const stored = this.get(
        transactionFor(this.table, frame),
        this.table.primary.family,
        index.primaryKeyOf(key, entry),
      );
      if (!stored) return false;
      this.decodeRow(stored, row, frame);
    }
    if (this.keySlot !== undefined) row[this.keySlot] = index.primaryKeyOf(key, entry);
    return true;
  }

  unlock(frame: Frame, entry: Cursor): void {
    if (!this.locking) return;
    const { index } = this;
    frame.transaction.unlockUnmatched(index.family, entry.key);
    if (!index.isPrimary)
      frame.transaction.unlockUnmatched(this.table.primary.family, index.primaryKeyOf(entry.key, entry));
  }

  private get(transaction: Transaction, family: FamilyId, key: Key): Entry | undefined {
    return this.locking ? transaction.getLocked(family, key, this.locking) : transaction.get(family, key);
  }
}

/** Gives TIMESTAMPs in the session's time zone. */
type LocalDecoder = (entry: Entry, row: Row, frame: Frame) => void;

function localDecoder(table: TableDefinition, columns: readonly ColumnSlot[]): LocalDecoder {
  const decode = rowDecoder(table.columns, columns);
  const timestamps = timestampSlots(table.columns, columns);
  if (timestamps.length === 0) return decode;
  return (entry, row, frame) => {
    decode(entry, row);
    localize(row, timestamps, frame);
  };
}

function screeningDecoder(
  table: TableDefinition,
  columns: readonly ColumnSlot[],
  { slots, passes }: Screen,
): LocalDecoder {
  const decodeTested = localDecoder(
    table,
    columns.filter(({ slot }) => slots.includes(slot)),
  );
  const decodeOthers = localDecoder(
    table,
    columns.filter(({ slot }) => !slots.includes(slot)),
  );
  return (entry, row, frame) => {
    decodeTested(entry, row, frame);
    if (passes(row, frame)) decodeOthers(entry, row, frame);
  };
}

class IndexCursor implements RowCursor {
  private entries: Cursor | undefined = undefined;
  /** Whether the current entry's row is still to be read, because reading it had to wait. */
  private isUnread = false;

  constructor(
    private readonly reader: IndexReader,
    private readonly frame: Frame,
    private readonly open: (isWanted: EntryTest | undefined) => Cursor,
  ) {}

  next(row: Row, isWanted?: RowTest): boolean {
    const entries = (this.entries ??= this.open(this.entryTest(row, isWanted)));
    while (this.isUnread || entries.next()) {
      this.isUnread = true;
      const found = this.reader.read(this.frame, this.reader.needsKeys ? entries.key : '', entries, row);
      this.isUnread = false;
      if (found) return true;
    }
    return false;
  }

  reject(): void {
    if (this.entries) this.reader.unlock(this.frame, this.entries);
  }

  private entryTest(blank: Row, isWanted: RowTest = () => true): EntryTest | undefined {
    const { reader, frame } = this;
    if (!reader.isSemiConsistent) return undefined;
    const row = blank.slice();
    return (entry) => reader.read(frame, entry.key, entry, row) && Boolean(isWanted(row, frame));
  }
}
