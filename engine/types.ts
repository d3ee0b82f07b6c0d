import type { Family, FamilyId } from './family.js';
import type { Key, KeyRange } from './keys.js';
import type { Snapshot } from './reader.js';
import type { EngineStatistics, FamilyStatistics } from './statistics.js';
import type { Transaction, TransactionOptions } from './transaction/types.js';

export interface Change {
  readonly key: Key;
  /** `undefined` for a deletion. */
  readonly value: Buffer | undefined;
  readonly expiresAtMs: number;
}

export interface Watcher {
  /** A commit that wrote the family has just become visible, here or by replay. Its committer has not been told yet. */
  committed(changes: readonly Change[], sequence: number): void;
  /** The family changed other than by listed writes (an ingest, or a jump to another state): read it afresh. */
  replaced(): void;
}

/** What the layers above use of an engine, whether it leads or follows. */
export interface Database {
  readonly writable: boolean;
  /** Changes whenever the engine starts or stops leading, or jumps to another state. */
  readonly generation: number;
  /** The newest commit that is durable, and so can be read. */
  readonly visibleSequence: number;
  /** The newest that has its place in the log, durable or not. */
  readonly lastSequence: number;
  families(): readonly Family[];
  family(name: string): Family | undefined;
  snapshot(): Snapshot;
  begin(options: TransactionOptions): Transaction;
  /** Returns the function that stops the watching. */
  watch(family: FamilyId, watcher: Watcher): () => void;
  /** Never waits. An overwritten key may count more than once; `bytes` is before compression. */
  estimate(family: FamilyId, range: KeyRange): { readonly keys: number; readonly bytes: number };
  statistics(): EngineStatistics;
  familyStatistics(family: FamilyId): FamilyStatistics;

  /** Puts every commit so far into SSTables and a saved manifest. */
  flush(): Promise<void>;
  /** Rewrites a family's SSTables as one run, without dead keys and under its present options. */
  compact(family: FamilyId): Promise<void>;
  /** Flushes, and then compacts one family or all. */
  purge(family?: FamilyId): Promise<void>;
  /** Makes every commit so far durable, whatever the sync mode. */
  syncWal(): Promise<void>;
  /** Checks every checksum in a family's files. Fails with `corruption`, naming the file. */
  verify(family: FamilyId): Promise<void>;
  /** Copies the database into a directory that is empty or absent. Returns the sequence of its last commit. */
  backup(directory: string): Promise<number>;
  /** A backup that shares SSTables by hard links, where the file system allows. */
  checkpoint(directory: string): Promise<number>;
}
