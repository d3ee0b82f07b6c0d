/** Errors of transactions, variables, locks and the server's own state. */
import { sqlError } from './define.js';

export const diskFull = sqlError(1021, 'HY000', (detail: string) => `Disk full: ${detail}`);
export const storageFailure = sqlError(1030, 'HY000', (detail: string) => `Got error from storage engine: ${detail}`);
export const unknownThread = sqlError(1094, 'HY000', (id: number) => `Unknown thread id: ${id}`);
export const lockedForReading = sqlError(
  1099,
  'HY000',
  (table: string) => `Table '${table}' was locked with a READ lock and can't be updated`,
);
export const tableNotLocked = sqlError(
  1100,
  'HY000',
  (table: string) => `Table '${table}' was not locked with LOCK TABLES`,
);
export const internalError = sqlError(1105, 'HY000', (detail: string) => `Internal error in neapdb: ${detail}`);
export const tooLargeToStore = sqlError(1114, 'HY000', (detail: string) => `The table is full: ${detail}`);
export const outcomeUnknown = sqlError(
  1180,
  'HY000',
  (detail: string) => `Got error during COMMIT, and the transaction may or may not take effect: ${detail}`,
);
export const activeLocksOrTransaction = sqlError(
  1192,
  'HY000',
  () => "Can't execute the given command because you have active locked tables or an active transaction",
);
export const unknownVariable = sqlError(1193, 'HY000', (name: string) => `Unknown system variable '${name}'`);
export const lockWaitTimeout = sqlError(1205, 'HY000', () => 'Lock wait timeout exceeded; try restarting transaction');
export const deadlock = sqlError(
  1213,
  '40001',
  (cause: string) => `${cause} found when trying to get lock; try restarting transaction`,
);
export const commandFailed = sqlError(
  1220,
  'HY000',
  (command: string, cause: string) => `Error when executing command ${command}: ${cause}`,
);
export const conflictingReadLock = sqlError(
  1223,
  'HY000',
  () => "Can't execute the query because you have a conflicting read lock",
);
export const sessionOnlyVariable = sqlError(
  1228,
  'HY000',
  (name: string) => `Variable '${name}' is a SESSION variable and can't be used with SET GLOBAL`,
);
export const globalOnlyVariable = sqlError(
  1229,
  'HY000',
  (name: string) => `Variable '${name}' is a GLOBAL variable and should be set with SET GLOBAL`,
);
export const wrongVariableValue = sqlError(
  1231,
  '42000',
  (name: string, value: string) => `Variable '${name}' can't be set to the value of '${value}'`,
);
export const wrongVariableType = sqlError(
  1232,
  '42000',
  (name: string) => `Incorrect argument type to variable '${name}'`,
);
export const wrongVariableKind = sqlError(
  1238,
  'HY000',
  (name: string, kind: 'read only' | 'GLOBAL' | 'SESSION') => `Variable '${name}' is a ${kind} variable`,
);
export const preventedByOption = sqlError(
  1290,
  'HY000',
  (option: string, reason: string = '') =>
    `The server is running with the ${option} option so it cannot execute this statement${reason}`,
);
export const readOnlyServer = () => preventedByOption('--read-only', ': it is not the primary');
export const notPreparable = sqlError(
  1295,
  'HY000',
  () => 'This command is not supported in the prepared statement protocol yet',
);
export const queryInterrupted = sqlError(1317, '70100', () => 'Query execution was interrupted');
export const definitionChanged = sqlError(
  1412,
  'HY000',
  () => 'Table definition has changed, please retry transaction',
);
export const transactionInProgress = sqlError(
  1568,
  '25001',
  () => "Transaction characteristics can't be changed while a transaction is in progress",
);
export const readOnlyTransaction = sqlError(
  1792,
  '25006',
  () => 'Cannot execute statement in a READ ONLY transaction.',
);
export const dataCorrupt = sqlError(1877, 'HY000', (detail: string) => `Operation cannot be performed: ${detail}`);
export const executionTimeExceeded = sqlError(
  3024,
  'HY000',
  () => 'Query execution was interrupted, maximum statement execution time exceeded',
);
export const lockNotAvailable = sqlError(
  3572,
  'HY000',
  () => 'Statement aborted because lock(s) could not be acquired immediately and NOWAIT is set.',
);
