/** Whatever a statement throws, put in MySQL's terms. */
import { EngineError, type EngineErrorCode, type Logger, messageOf } from '../../engine/index.js';
import { ReplicationError } from '../../replication/index.js';
import { SqlError } from '../sql/errors/define.js';
import * as errors from '../sql/errors/session.js';
import { nestedTooDeeply } from '../sql/errors/syntax.js';

const ENGINE_ERRORS: Record<EngineErrorCode, (detail: string) => SqlError> = {
  deadlock: () => errors.deadlock('Deadlock'),
  // Applications know to run a transaction again after 1213, which is the cure for these two as well.
  conflict: () => errors.deadlock('Write conflict'),
  'snapshot-too-old': () => errors.deadlock('Expired snapshot'),
  'lock-timeout': errors.lockWaitTimeout,
  'lock-busy': errors.lockNotAvailable,
  'read-only': errors.readOnlyServer,
  'no-such-family': errors.definitionChanged,
  'too-large': errors.tooLargeToStore,
  'disk-full': errors.diskFull,
  'outcome-unknown': errors.outcomeUnknown,
  corruption: errors.dataCorrupt,
  unavailable: errors.storageFailure,
  invalid: errors.storageFailure,
  'directory-locked': errors.storageFailure,
};

/** Corruption and bugs are also logged, since the client is not the one who can mend them. */
export function toSqlError(error: unknown, logger: Logger): SqlError {
  if (error instanceof SqlError) return error;
  if (error instanceof EngineError) {
    if (error.code === 'corruption') logger.error({}, error.message);
    return ENGINE_ERRORS[error.code](error.message);
  }
  if (error instanceof ReplicationError) return errors.storageFailure(error.message);
  if (error instanceof RangeError && error.message.includes('call stack')) return nestedTooDeeply();
  logger.error({ err: error }, 'A statement failed because of a bug in neapdb');
  return errors.internalError(messageOf(error));
}
