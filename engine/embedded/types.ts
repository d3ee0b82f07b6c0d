/** The public face of the embedded engine. Whatever may have to wait returns a promise. */
import type { Bytes } from './bytes.js';
import type { KeyOrder } from './key-orders.js';

export type { Bytes };

export interface DatabaseOptions {
  /** When the log is synced: before each commit resolves (the default), every `syncIntervalMs`, or only by `sync`. */
  readonly syncMode?: 'full' | 'interval' | 'none';
  readonly syncIntervalMs?: number;
  /** Recent writes are flushed to a table when they reach this size. */
  readonly memtableBytes?: number;
  readonly blockCacheBytes?: number;
  readonly maxOpenFiles?: number;
}

export interface Database {
  createFamily<Key = Buffer, Input = Bytes>(
    name: string,
    options?: NewFamilyOptions<Key, Input>,
  ): Promise<Family<Key, Input>>;
  /** `keyOrder` has to be the order that the family was created with. */
  family<Key = Buffer, Input = Bytes>(name: string, keyOrder?: KeyOrder<Key, Input>): Family<Key, Input> | undefined;
  familyNames(): string[];

  /** The caller has to commit or roll back. */
  begin(options?: TransactionOptions): Transaction;
  /** Commits when `work` resolves and rolls back when it throws. After a deadlock or a conflict, runs it again. */
  transact<T>(work: (transaction: Transaction) => Promise<T>, options?: TransactionOptions): Promise<T>;

  /** Makes every commit so far durable, whatever the sync mode. */
  sync(): Promise<void>;
  /** Moves every commit so far from the log into tables. */
  flush(): Promise<void>;
  /** Flushes, and then compacts every family. */
  purge(): Promise<void>;
  /** Copies the database, while it is in use, to a directory that is new or empty. The copy opens like any other. */
  backup(directory: string): Promise<void>;
  /** Like `backup`, with hard links in place of copies where the file system allows them. */
  checkpoint(directory: string): Promise<void>;
  stats(): DatabaseStats;
  /** Transactions that are still open can no longer commit. */
  close(): Promise<void>;
}

export interface FamilyOptions {
  readonly compression: 'none' | 'lz4' | 'snappy' | 'zstd';
  /** The share of lookups for absent keys that get past the bloom filter; 1 means no filter. */
  readonly bloomFalsePositiveRate: number;
  /** Values of at least this size are stored apart from their keys. */
  readonly largeValueBytes: number;
}

export interface NewFamilyOptions<Key, Input> extends Partial<FamilyOptions> {
  readonly keyOrder?: KeyOrder<Key, Input>;
  /** What the family starts with, in any order and of any size. It is sorted on disk and bypasses the log. */
  readonly entries?: Iterable<NewEntry<NoInfer<Key | Input>>> | AsyncIterable<NewEntry<NoInfer<Key | Input>>>;
}

/** An ordered map. Each of its own reads and writes is a transaction by itself. */
export interface Family<Key = Buffer, Input = Bytes> {
  readonly name: string;
  readonly options: FamilyOptions;

  get(key: Key | Input): Promise<Buffer | undefined>;
  put(key: Key | Input, value: Bytes, options?: PutOptions): Promise<void>;
  delete(key: Key | Input): Promise<void>;
  /** Reads one snapshot, which it holds until the loop ends. */
  scan(options?: ScanOptions<Key | Input>): AsyncGenerator<Entry<Key>, void, void>;

  /** Calls `hook` for each commit that writes the family, in order, once it is durable. Returns the way to stop. */
  onCommit(hook: (commit: Commit<Key>) => void): () => void;
  /** What a scan would cost, from metadata alone. Overwritten and deleted keys count until they are compacted. */
  estimate(range?: Range<Key | Input>): { readonly keys: number; readonly bytes: number };
  stats(): FamilyStats;

  /** Applies to tables that are written from now on. */
  configure(options: Partial<FamilyOptions>): Promise<void>;
  rename(name: string): Promise<void>;
  /** The clone shares files with its source, and is independent of it. */
  clone(name: string): Promise<Family<Key, Input>>;
  drop(): Promise<void>;
  /** Rewrites the family's tables without their dead versions, deletions and expired keys. */
  compact(): Promise<void>;
  /** Flushes, and then compacts. */
  purge(): Promise<void>;
}

export interface TransactionOptions {
  /** `repeatable-read` by default. */
  readonly isolation?: 'read-uncommitted' | 'read-committed' | 'repeatable-read' | 'snapshot' | 'serializable';
  /** 50 seconds by default. */
  readonly lockTimeoutMs?: number;
}

/** Its operations run in the order in which they are called, and each sees the writes before it. */
export interface Transaction {
  get<Key, Input>(
    family: Family<Key, Input>,
    key: NoInfer<Key | Input>,
    options?: ReadOptions,
  ): Promise<Buffer | undefined>;
  put<Key, Input>(
    family: Family<Key, Input>,
    key: NoInfer<Key | Input>,
    value: Bytes,
    options?: PutOptions,
  ): Promise<void>;
  delete<Key, Input>(family: Family<Key, Input>, key: NoInfer<Key | Input>): Promise<void>;
  scan<Key, Input>(
    family: Family<Key, Input>,
    options?: ScanOptions<NoInfer<Key | Input>> & ReadOptions,
  ): AsyncGenerator<Entry<Key>, void, void>;
  cursor<Key, Input>(
    family: Family<Key, Input>,
    options?: Range<NoInfer<Key | Input>> & ReadOptions,
  ): Cursor<Key, Input>;

  savepoint(): Promise<Savepoint>;
  /** Resolves when the commit is as durable as the sync mode promises. */
  commit(): Promise<void>;
  /** Takes effect at once, and does nothing to a transaction that has ended. */
  rollback(): void;
}

export interface Savepoint {
  /** Undoes the writes since, and ends the savepoints since. Locks are kept, and so is this savepoint. */
  rollback(): Promise<void>;
  release(): Promise<void>;
}

/** Each move gives the entry that it lands on, or nothing if it runs off that end of the range. */
export interface Cursor<Key = Buffer, Input = Bytes> {
  first(): Promise<Entry<Key> | undefined>;
  last(): Promise<Entry<Key> | undefined>;
  /** To the first key at or after `key`. */
  seek(key: Key | Input): Promise<Entry<Key> | undefined>;
  /** To the last key at or before `key`. */
  seekForPrevious(key: Key | Input): Promise<Entry<Key> | undefined>;
  /** On a new cursor, the same as `first`. */
  next(): Promise<Entry<Key> | undefined>;
  /** On a new cursor, the same as `last`. */
  previous(): Promise<Entry<Key> | undefined>;
}

export interface ReadOptions {
  /** Locks what is read until the transaction ends, and reads its newest version rather than the snapshot's. */
  readonly lock?: 'shared' | 'exclusive';
  /** What to do about a lock that another holds: `wait` (the default), fail with `lock-busy`, or skip the key. */
  readonly ifLocked?: 'wait' | 'fail' | 'skip';
}

export interface PutOptions {
  /** The key disappears this long from now. */
  readonly ttlMs?: number;
}

/** In the family's order: `from` is included and `to` is not. */
export interface Range<Key> {
  readonly from?: Key;
  readonly to?: Key;
}

export interface ScanOptions<Key> extends Range<Key> {
  /** Walks the same range from its end. */
  readonly reverse?: boolean;
}

export interface NewEntry<Key> extends PutOptions {
  readonly key: Key;
  readonly value: Bytes;
}

export interface Entry<Key = Buffer> {
  readonly key: Key;
  readonly value: Buffer;
  /** In Unix milliseconds. */
  readonly expiresAtMs: number | undefined;
}

export interface Change<Key = Buffer> extends Omit<Entry<Key>, 'value'> {
  /** `undefined` for a deletion. */
  readonly value: Buffer | undefined;
}

export interface Commit<Key = Buffer> {
  /** Rises from one commit to the next, across all families. */
  readonly sequence: number;
  /** `undefined` if the commit was too large to list: read the family afresh. */
  readonly changes: readonly Change<Key>[] | undefined;
}

export interface DatabaseStats {
  /** Of the newest commit. */
  readonly sequence: number;
  /** Of tables, without the log. */
  readonly diskBytes: number;
  readonly files: number;
  readonly openFiles: number;
  readonly memtableBytes: number;
  /** These, and the cache's hits and misses, count from when the database was opened. */
  readonly flushes: number;
  readonly compactions: number;
  readonly cache: Readonly<Record<'capacityBytes' | 'usedBytes' | 'hits' | 'misses', number>>;
}

/** All but `memtableBytes` describe what has been flushed. */
export interface FamilyStats {
  /** Overwritten keys and deletions count until they are compacted. */
  readonly entries: number;
  readonly tombstones: number;
  /** Of keys and values before compression. */
  readonly rawBytes: number;
  readonly diskBytes: number;
  readonly tables: number;
  /** The most tables that one lookup can visit. */
  readonly runs: number;
  readonly memtableBytes: number;
}
