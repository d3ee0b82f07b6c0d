/** What the API keeps: records in the system family, which every node has, and which no SQL can read. */
import { prefixRange, type Transaction, untilDone } from '../../engine/index.js';
import type { Instance } from '../session/index.js';
import { decodeRecord, encodeRecord } from '../sql/catalog/records.js';

const LOCK_TIMEOUT_MS = 10_000;
const EXCLUSIVE = { mode: 'exclusive', busy: 'wait' } as const;

export interface Stored {
  /** When the record may be forgotten. */
  readonly keptUntilMs?: number;
}

export class Records<T extends object & Stored> {
  constructor(
    private readonly instance: Instance,
    private readonly kind: string,
  ) {}

  async get(id: string): Promise<T | undefined> {
    const { engine, catalog } = this.instance;
    const key = this.keyOf(id);
    const snapshot = engine.snapshot();
    try {
      const entry = await untilDone(() => snapshot.get(catalog.systemFamily, key));
      return entry && (decodeRecord(key, entry.buffer.subarray(entry.start, entry.end)) as T);
    } finally {
      snapshot.release();
    }
  }

  /** Those whose ids start with `prefix`. */
  async list(prefix = ''): Promise<T[]> {
    const { engine, catalog } = this.instance;
    const snapshot = engine.snapshot();
    const cursor = snapshot.cursor(catalog.systemFamily, prefixRange(this.keyOf(prefix)), 'forward');
    const records: T[] = [];
    await untilDone(() => {
      while (cursor.next())
        records.push(decodeRecord(cursor.key, cursor.buffer.subarray(cursor.start, cursor.end)) as T);
    }).finally(() => snapshot.release());
    return records;
  }

  /** Replaces a record under its lock, or deletes it, and resolves when that is durable. Only a primary can. */
  async update<Result extends T | undefined>(id: string, change: (old: T | undefined) => Result): Promise<Result> {
    const transaction = this.instance.engine.begin({ isolation: 'read-committed', lockTimeoutMs: LOCK_TIMEOUT_MS });
    try {
      const record = change(await this.lockIn(transaction, id));
      await this.putIn(transaction, id, record);
      await transaction.commit();
      return record;
    } catch (error) {
      // That a record is gone tells of a commit, which has to be durable first.
      if (transaction.active) await transaction.settled();
      throw error;
    } finally {
      transaction.rollback();
    }
  }

  async lockIn(transaction: Transaction, id: string): Promise<T | undefined> {
    const key = this.keyOf(id);
    const entry = await untilDone(() => transaction.getLocked(this.instance.catalog.systemFamily, key, EXCLUSIVE));
    return entry && (decodeRecord(key, entry.buffer.subarray(entry.start, entry.end)) as T);
  }

  putIn(transaction: Transaction, id: string, record: T | undefined): Promise<void> {
    const [family, key] = [this.instance.catalog.systemFamily, this.keyOf(id)];
    return untilDone(() =>
      record ? transaction.put(family, key, encodeRecord(record), record.keptUntilMs) : transaction.delete(family, key),
    );
  }

  private keyOf(id: string): string {
    return `api/${this.kind}/${Buffer.from(id).toString('latin1')}`;
  }
}
