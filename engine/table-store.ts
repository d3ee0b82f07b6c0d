/** Where an engine's immutable files live. A local directory holds them all; replication may hold only a cache. */
export interface TableStore {
  /** A prefix that no other call, process or node ever gets. A job names its outputs `<prefix>-<n>`. */
  newPrefix(): string;
  /** The folder in which a local file lies under its name. */
  readonly directory: string;
  /** Asked before each read of the disk. */
  isLocal(name: string): boolean;
  /** Reads part of a file that is not local. */
  fetch(name: string, offset: number, length: number): Promise<Buffer>;
  /** Makes files local for a compaction or a backup, and keeps them so until the returned function is called. */
  hold(names: readonly string[]): Promise<() => void>;
  /** A new file is complete and synced in `directory`. */
  added(name: string, bytes: number): void;
  /** No state or snapshot of this engine needs the file any more. */
  released(name: string): void;
  /** The local copy fails its checksum. Says whether it was discarded in favour of a copy that `fetch` can read. */
  damaged(name: string): boolean;
}
