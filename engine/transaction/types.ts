import type { FamilyId, FamilyOptions } from '../family.js';
import type { Key, KeyRange } from '../keys.js';
import type { Cursor, Direction, Entry, Reader } from '../reader.js';

export type Isolation = 'read-uncommitted' | 'read-committed' | 'repeatable-read' | 'snapshot' | 'serializable';

export interface Locking {
  readonly mode: 'shared' | 'exclusive';
  /** What to do about another holder: wait, fail with `lock-busy`, or act as if the key were absent. */
  readonly busy: 'wait' | 'fail' | 'skip';
}

/** May throw `Pending`. */
export type EntryTest = (entry: Omit<Cursor, 'next'>) => boolean;

export interface TransactionOptions {
  readonly isolation: Isolation;
  readonly lockTimeoutMs: number;
}

/** A point that `rollbackTo` can return to. */
export type Savepoint = number;

/** Sorts any number of entries in bounded memory, and writes them straight to SSTables. */
export interface BulkLoader {
  /** Takes entries in any order. May throw `Pending`. */
  add(key: Key, value: Buffer, expiresAtMs?: number): void;
  /** Makes the entries part of the transaction's commit, unless a key came twice: then it returns that key. */
  finish(): Promise<Key | undefined>;
}

/**
 * Writes stay private until the commit, and every read sees them.
 *
 * Plain reads (`get`, `cursor`) see the snapshot, which is taken at the first of them; in a serializable transaction
 * they are shared locking reads. Locking reads wait for the key and see its newest version. Any call that reads,
 * locks or writes may throw `Pending`. A cursor sees the transaction's own writes as they were when it was opened.
 */
export interface Transaction extends Reader {
  readonly isolation: Isolation;
  /** False once committed or rolled back, which a `deadlock` or `conflict` does too. */
  readonly active: boolean;
  /** The keys and values of the writes that have not been undone, overwritten ones included. */
  readonly writtenBytes: number;
  lockTimeoutMs: number;

  /** Takes the snapshot now, rather than at the first read. */
  takeSnapshot(): void;
  /** Marks the end of a unit of work; under read-committed the next read takes a new snapshot. */
  endStatement(): void;

  /**
   * Locks a key without reading it, present or not. False only if it is busy and `busy` is `skip`. It also waits until
   * the last exclusive holder's commit is visible, so it can guard what a `Watcher` keeps, and whoever asks for it
   * exclusively is the last choice of victim in a deadlock. For rows, use `getLocked`.
   */
  lock(family: FamilyId, key: Key, locking: Locking): boolean;
  /** Locks a key, present or not, and reads its newest version. */
  getLocked(family: FamilyId, key: Key, locking: Locking): Entry | undefined;
  /**
   * Locks each key before yielding its newest version, and waits for others' uncommitted inserts on its way. From
   * repeatable-read upwards it also keeps inserts out of the gaps that it has passed. Below that, given `isWanted`, it
   * waits for a busy key only if its committed version passes that test: InnoDB's semi-consistent read.
   */
  lockingCursor(
    family: FamilyId,
    range: KeyRange,
    direction: Direction,
    locking: Locking,
    isWanted?: EntryTest,
  ): Cursor;
  /** Gives back a lock that the latest locking read of this key took, if the isolation level allows it. */
  unlockUnmatched(family: FamilyId, key: Key): void;

  /** Writes take the key's exclusive lock. The transaction keeps `value`, which must not change afterwards. */
  put(family: FamilyId, key: Key, value: Buffer, expiresAtMs?: number): void;
  delete(family: FamilyId, key: Key): void;

  /**
   * Whether a plain read of the key would show a version that a later commit has replaced. Under repeatable-read,
   * writing such a key leaves whatever the snapshot derives from it, such as index entries, out of step: the writer
   * then has to `hide` the old entries and `put` all the new ones. May throw `Pending`.
   */
  isStale(family: FamilyId, key: Key): boolean;
  /** Takes the snapshot's version of a key out of this transaction's plain reads. Locks nothing and commits nothing. */
  hide(family: FamilyId, key: Key): void;
  /** Plain reads of a family that no other transaction writes see its newest state, even if the snapshot lacks it. */
  adoptFamily(family: FamilyId): void;

  savepoint(): Savepoint;
  /** Undoes later writes and family changes. Locks are kept. */
  rollbackTo(savepoint: Savepoint): void;
  /** Says that the savepoint is no longer needed. A transaction that keeps many cannot spill its writes to disk. */
  releaseSavepoint(savepoint: Savepoint): void;

  /** Changes to families commit atomically with the writes. A new family can be written and read at once. */
  createFamily(name: string, options?: Partial<FamilyOptions>): FamilyId;
  dropFamily(family: FamilyId): void;
  renameFamily(family: FamilyId, name: string): void;
  /** The clone starts with the source's committed contents, and shares its files. */
  cloneFamily(source: FamilyId, name: string): FamilyId;
  configureFamily(family: FamilyId, options: Partial<FamilyOptions>): void;
  /** Fills a family that this transaction created. */
  bulkLoad(family: FamilyId): BulkLoader;

  /**
   * Locks are released as soon as a commit has its place in the log, so a locking read may see a commit that is not
   * yet durable. This waits for all such commits; call it before showing what was read to anyone.
   */
  settled(): Promise<void> | undefined;
  /** Resolves when the commit is durable and visible. Returns nothing if there was nothing to wait for. */
  commit(): Promise<void> | undefined;
  rollback(): void;
  /** Fails the lock wait in progress, if any, with `reason`. */
  interrupt(reason: Error): void;
}
