import { EngineError } from '../engine/index.js';

export type ReplicationErrorCode =
  /** The store does not answer, or fails. Try again. */
  | 'unreachable'
  /** The store answers, and will not do it: wrong credentials, no such bucket, no permission. Mend the settings. */
  | 'denied'
  /** The store does not give the guarantees that the protocol rests on. Use another. */
  | 'unfit-store'
  /** The data directory and the bucket do not belong together. */
  | 'wrong-database'
  /** The node will not make this change of role now. The message says why. */
  | 'refused'
  /** Another node has taken over, or this one is closing. */
  | 'superseded';

export class ReplicationError extends Error {
  override readonly name = 'ReplicationError';

  constructor(
    readonly code: ReplicationErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function hasCode(error: unknown, code: ReplicationErrorCode): error is ReplicationError {
  return error instanceof ReplicationError && error.code === code;
}

export function isCorruption(error: unknown): boolean {
  return error instanceof EngineError && error.code === 'corruption';
}

/** Throws a failure of the bucket in the engine's terms, for work that the engine has asked for. */
export function throwUnavailable(error: unknown): never {
  throw error instanceof ReplicationError ? new EngineError('unavailable', error.message) : error;
}
