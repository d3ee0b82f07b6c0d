/** All that the protocol asks of a store: a create-only PUT, and reads and listings that are strongly consistent. */

/** A key is `<folder>/<name>`. What is in `scratch` means nothing to the database. */
export type Folder = 'manifest' | 'wal' | 'sst' | 'pin' | 'scratch';
export type ObjectKey = `${Folder}/${string}`;

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

export interface ListedObject {
  readonly name: string;
  readonly bytes: number;
}

export interface Page {
  readonly objects: readonly ListedObject[];
  readonly hasMore: boolean;
}

export interface Deadline {
  /** Aborts once nobody waits for the answer. */
  readonly signal: AbortSignal;
  /** Gives the request the time to move this many bytes. */
  allow(bytes: number): void;
}

/**
 * Each call is one attempt. A write that fails may have landed, or may land later. Whatever is not a
 * `ReplicationError` is taken for a passing fault.
 */
export interface ObjectStore {
  /** Names the store to people. It holds no credentials. */
  readonly location: string;
  get(key: ObjectKey, range: ByteRange | undefined, deadline: Deadline): Promise<Buffer | undefined>;
  /** False if the key is taken. */
  create(key: ObjectKey, bytes: Buffer, deadline: Deadline): Promise<boolean>;
  /** For an object of any size, whose key is never given to other bytes. It replaces a copy that is damaged. */
  put(key: ObjectKey, bytes: Buffer, deadline: Deadline): Promise<void>;
  /** In the order of their names, from the first after `after`. */
  list(folder: Folder, after: string, deadline: Deadline): Promise<Page>;
  /** An object that is already gone is no error. */
  remove(key: ObjectKey, deadline: Deadline): Promise<void>;
  /** The store at a path from this one, which may have `..` in it. Closing either closes both. */
  at(path: string): ObjectStore;
  close(): void;
}
