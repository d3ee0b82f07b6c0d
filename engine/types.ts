import type { Family, FamilyId } from './family.js';
import type { Key, KeyRange } from './keys.js';
import type { Snapshot } from './reader.js';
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
  /** The newest commit that is durable, and so can be read. */
  readonly visibleSequence: number;
  families(): readonly Family[];
  family(name: string): Family | undefined;
  snapshot(): Snapshot;
  begin(options: TransactionOptions): Transaction;
  /** Returns the function that stops the watching. */
  watch(family: FamilyId, watcher: Watcher): () => void;
  /** From metadata in memory alone: never waits. */
  estimate(family: FamilyId, range: KeyRange): { readonly keys: number; readonly bytes: number };
}
