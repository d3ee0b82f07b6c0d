/**
 * LOCK TABLES and FLUSH TABLES WITH READ LOCK. They outlast commits, so a transaction of their own holds them, as the
 * metadata locks that every other session's statements ask for anyway.
 */
import type { Transaction } from '../../engine/index.js';
import { conflictingReadLock, lockedForReading, tableNotLocked } from '../sql/errors/session.js';
import { retry, type Task } from '../sql/task.js';
import type { Instance } from './instance.js';
import { tableKey, type Plan } from './prepared.js';

export interface WantedLock {
  readonly database: string;
  readonly name: string;
  readonly mode: 'read' | 'write';
}

export class TableLocks {
  /** True for a lock on every table, which keeps writes out and lets the session read anything. */
  isGlobal = false;
  private holder: Transaction | undefined;
  private modes = new Map<string, WantedLock['mode']>();

  constructor(private readonly instance: Instance) {}

  get areHeld(): boolean {
    return this.holder !== undefined;
  }

  /** Gives up the locks held so far, and takes all of these or none. */
  *acquire(locks: readonly WantedLock[], timeoutMs: number, isGlobal = false): Task<void> {
    this.release();
    const { engine, catalog } = this.instance;
    const holder = (this.holder = engine.begin({ isolation: 'read-committed', lockTimeoutMs: timeoutMs }));
    this.instance.tableLockHolders++;
    this.isGlobal = isGlobal;
    // In one order for all sessions, so that two of them cannot deadlock.
    const keyed = locks.map((lock) => ({ ...lock, key: tableKey(lock.database, lock.name) }));
    keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
    try {
      for (const { database, name, mode, key } of keyed) {
        if (this.modes.get(key) !== 'write') this.modes.set(key, mode);
        if (!engine.writable) continue;
        yield* retry(() => catalog.lock(holder, database, name, mode === 'write' ? 'exclusive' : 'no-writes'));
      }
    } catch (error) {
      this.release();
      throw error;
    }
  }

  release(): void {
    if (!this.holder) return;
    this.holder.rollback();
    this.holder = undefined;
    this.instance.tableLockHolders--;
    this.isGlobal = false;
    this.modes = new Map();
  }

  /** Throws unless the locks held allow the plan. */
  check({ executable, tables }: Plan): void {
    if (this.isGlobal) {
      if (executable.writes) throw conflictingReadLock();
      return;
    }
    for (const { database, name, lock, isDirect } of tables) {
      const mode = this.modes.get(tableKey(database, name));
      if (isDirect && mode === undefined) throw tableNotLocked(name);
      if (lock === 'write' && mode === 'read') throw lockedForReading(name);
    }
  }

  /** Lets a transaction of the same session through. */
  admit(transaction: Transaction): void {
    if (this.holder?.active) this.instance.catalog.delegateLocks(transaction, this.holder);
  }

  interrupt(reason: Error): void {
    this.holder?.interrupt(reason);
  }
}
