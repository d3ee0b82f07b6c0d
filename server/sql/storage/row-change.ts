/** The writes that insert, update or delete one row, and keep every index in step with it. */
import { type Key, type Locking, type Transaction } from '../../../engine/index.js';
import type { Frame } from '../context.js';
import { transactionTooLarge } from '../errors/limits.js';
import { Decimal, DateTime, Json } from '../values/index.js';
import type { Row, Value } from '../values/value.js';
import { transactionFor } from './index-reader.js';
import type { OrderedIndex } from './ordered-index.js';
import type { StoredTable } from './stored-table.js';
import type { StoredRow } from './types.js';

export const SHARED: Locking = { mode: 'shared', busy: 'wait' };
export const EXCLUSIVE: Locking = { mode: 'exclusive', busy: 'wait' };

/** A row that has a unique value which another wants. */
export interface Clash {
  readonly index: OrderedIndex;
  readonly key: Key;
}

/** Whether two values of one column are stored alike. Strings that only compare equal are not. */
export function isSameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Decimal && b instanceof Decimal) return a.compare(b) === 0;
  if (a instanceof DateTime && b instanceof DateTime) return a.compare(b) === 0;
  return a instanceof Json && b instanceof Json && a.toString() === b.toString();
}

/** Its rows are as they are stored. Every method may throw `Pending`, and can then be called again. */
export class RowChange {
  private readonly transaction: Transaction;
  /** The versions of the row that the snapshot still shows, although others have replaced them. */
  private outdated: (StoredRow | undefined)[] | undefined = undefined;

  private constructor(
    private readonly table: StoredTable,
    private readonly frame: Frame,
    private readonly before: StoredRow | undefined,
    private readonly after: StoredRow | undefined,
  ) {
    this.transaction = transactionFor(table.definition, frame);
  }

  static insert(table: StoredTable, frame: Frame, values: Row, rowId: Key): RowChange {
    const stored = table.toStored(values, frame);
    return new RowChange(table, frame, undefined, { key: table.keyOf(stored, rowId), values: stored });
  }

  /** `old` has been read under an exclusive lock. There is no change if a cascade has deleted it since. */
  static update(table: StoredTable, frame: Frame, old: StoredRow, values: Row): RowChange | undefined {
    const before = storedVersion(table, frame, old);
    if (!before) return undefined;
    const stored = table.toStored(values, frame);
    for (const column of table.timestamps) {
      if (isSameValue(old.values[column], values[column])) stored[column] = before.values[column];
    }
    const key = differ(table.primary, before.values, stored) ? table.keyOf(stored, old.key) : old.key;
    return new RowChange(table, frame, before, { key, values: stored });
  }

  static delete(table: StoredTable, frame: Frame, old: StoredRow): RowChange | undefined {
    const before = storedVersion(table, frame, old);
    return before && new RowChange(table, frame, before, undefined);
  }

  /** Locks the unique values that the row takes, and gives the first other row that has one of them. */
  findClash(locking: Locking): Clash | undefined {
    const { table, before, after } = this;
    if (!after) return undefined;
    for (const index of table.indexes) {
      if (index.declared.length === 0 || !index.isExclusive(after.values)) continue;
      if (before && !differ(index, before.values, after.values)) continue;
      const entryKey = index.entryKey(after);
      const entry = this.transaction.getLocked(index.family, entryKey, locking);
      const key = entry && index.primaryKeyOf(entryKey, entry);
      if (key !== undefined && key !== before?.key) return { index, key };
    }
    return undefined;
  }

  /** Call when there is no clash. */
  write(): void {
    const { table, transaction, before, after } = this;
    const outdated = (this.outdated ??= this.findOutdated());
    const expiresAtMs = table.expiryMs(this.frame);
    const moves = before?.key !== after?.key;
    if (before && moves) transaction.delete(table.primary.family, before.key);
    if (after) transaction.put(table.primary.family, after.key, table.encode(after.values), expiresAtMs);

    // The entries of a row expire with it, so a new expiry has to reach them all.
    const rewritesAll = moves || expiresAtMs !== 0 || outdated.length > 0;
    for (const index of table.secondary) {
      if (before && after && !rewritesAll && !differ(index, before.values, after.values)) continue;
      for (const row of outdated) if (row) transaction.hide(index.family, index.entryKey(row));
      const oldKey = before && index.entryKey(before);
      const newKey = after && index.entryKey(after);
      if (oldKey !== undefined && oldKey !== newKey) transaction.delete(index.family, oldKey);
      if (after) transaction.put(index.family, newKey!, index.entryValue(after), expiresAtMs);
    }
    for (const index of table.fulltext) {
      const isSame = before && after && index.columns.every((column) => before.values[column] === after.values[column]);
      if (isSame && !rewritesAll) continue;
      for (const [key] of before ? index.entriesOf(before) : []) transaction.delete(index.family, key);
      for (const [key, value] of after ? index.entriesOf(after) : [])
        transaction.put(index.family, key, value, expiresAtMs);
    }
    const { maxTransactionBytes } = this.frame;
    if (transaction.writtenBytes > maxTransactionBytes) throw transactionTooLarge(maxTransactionBytes);
  }

  /** Once the transaction has written a key, its plain reads must not find the snapshot's index entries for it. */
  private findOutdated(): (StoredRow | undefined)[] {
    const { table, transaction, before, after } = this;
    const outdated: (StoredRow | undefined)[] = [];
    if (table.secondary.length === 0) return outdated;
    for (const row of [before, after?.key === before?.key ? undefined : after]) {
      if (!row || !transaction.isStale(table.primary.family, row.key)) continue;
      const seen = transaction.get(table.primary.family, row.key);
      outdated.push(seen && { key: row.key, values: table.decode(seen) });
    }
    return outdated;
  }
}

function differ(index: OrderedIndex, a: Row, b: Row): boolean {
  return index.declared.some(({ column }) => !isSameValue(a[column], b[column]));
}

/**
 * The old index entries are worked out from the old row, so it has to be exact. It is read again if it has timestamps,
 * since a local time can stand for two instants, or if a stored program may have set off a cascade that reached it.
 */
function storedVersion(table: StoredTable, frame: Frame, row: StoredRow): StoredRow | undefined {
  if (table.timestamps.length === 0 && !table.takesCascades) return row;
  const entry = frame.transaction.getLocked(table.primary.family, row.key, EXCLUSIVE);
  return entry && { key: row.key, values: table.decode(entry) };
}
