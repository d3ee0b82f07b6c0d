import type { Manifest } from './manifest/manifest.js';

/** One change of state, encoded. Sequences count up by one, and times never run backwards. */
export interface LogRecord {
  readonly sequence: number;
  readonly timeMs: number;
  readonly bytes: Buffer;
  /** The SSTables that the record ingests, which have to be durable before it is. */
  readonly tables: readonly string[];
}

/** All that replay needs of a record. */
export type StoredRecord = Omit<LogRecord, 'tables'>;

/** Where a writable engine makes its history durable: a local directory, or whatever replication supplies. */
export interface Journal {
  /** Asked before each commit. Throws `Pending` to slow writers, or an `EngineError` to refuse the commit unwritten. */
  admit(bytes: number): void;
  /** Takes the next record, and calls `JournalListener.durable` once it is as durable as the settings promise. */
  append(record: LogRecord): void;
  /**
   * Makes `manifest` the state that recovery starts from, after the SSTables that it names. The engine saves one at a
   * time, and only when the records up to `manifest.sequence` are durable.
   */
  save(manifest: Manifest): Promise<void>;
  /** Makes every record so far durable, even if the settings promise less. */
  sync?(): Promise<void>;
}

export interface JournalListener {
  /** Every record up to `sequence` is durable, and so becomes visible. */
  durable(sequence: number): void;
  /** Those who wait now are told that their outcome is unknown. Their records stay pending, in order. */
  stalled(cause: Error): void;
}
