import type { LogRecord } from '../journal.js';
import type { Manifest } from '../manifest/manifest.js';

/** Takes over what a local database has finished with, to keep its history. No failure of its own may reach the engine. */
export interface Keeper {
  /** The directory has been locked, and the log is yet to be replayed over `manifest`. */
  open(manifest: Manifest): Promise<void>;
  /** Of each record that ingests files, whether it is new or replayed. */
  noteFilesOf(record: LogRecord): void;
  /** A manifest is about to be saved, after which the records that it covers are never replayed. */
  saving(): Promise<void>;
  /** It has been saved, and the engine is about to give up what it has made needless. */
  saved(manifest: Manifest): void;
  /** A segment is about to be removed, unless this has moved it. It has no record after `lastSequence`. */
  keepSegment(path: string, lastSequence: number): Promise<void>;
  /** Whether it takes a file of the table store that the engine has released. It then removes the file itself. */
  keepFile(name: string): boolean;
  /** The disk is full. Returns nothing if there is no history left to give up. */
  makeRoom(): Promise<void> | undefined;
  close(): Promise<void>;
}
