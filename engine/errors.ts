/** What went wrong, named by what the caller can do about it. */
export type EngineErrorCode =
  /** The call is wrong: a name that is taken, an option out of range, a finished transaction. */
  | 'invalid'
  /** The family does not exist in the state being read. */
  | 'no-such-family'
  /** A key, value or transaction is over its limit. */
  | 'too-large'
  /** The transaction closed a cycle of waits and is rolled back. Run it again. */
  | 'deadlock'
  /** Another transaction committed the same key first; this one is rolled back. Run it again. */
  | 'conflict'
  /** A lock was not granted in time. The transaction goes on. */
  | 'lock-timeout'
  /** A lock is taken and the caller chose not to wait. The transaction goes on. */
  | 'lock-busy'
  /** The snapshot kept too much memory in use and is gone. Run the transaction again. */
  | 'snapshot-too-old'
  /** This engine follows another. Write to the primary. */
  | 'read-only'
  /** Nothing was written. Make room and try again. */
  | 'disk-full'
  /** The disk or the store is failing, or the engine is closed. Nothing was written. */
  | 'unavailable'
  /** The commit has its place in the log but is not known to be durable. It may yet appear, whole. */
  | 'outcome-unknown'
  /** Another process has the data directory. */
  | 'directory-locked'
  /** A file is damaged, or of an unknown format version. The message names it. */
  | 'corruption';

export class EngineError extends Error {
  override readonly name = 'EngineError';

  constructor(
    readonly code: EngineErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A bug in neapdb, never a caller's mistake. */
export class InvariantError extends Error {
  override readonly name = 'InvariantError';
}

export function invariant(condition: unknown, promise: string): asserts condition {
  if (!condition) throw new InvariantError(`Broken invariant: ${promise}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
