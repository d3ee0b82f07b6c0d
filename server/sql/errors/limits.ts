/** Errors for what is valid, but more than the server will take on. */
import { sqlError } from './define.js';

export const outOfMemory = sqlError(
  1041,
  'HY000',
  (heapBytes: number) =>
    `Out of memory: the server's heap of ${Math.round(heapBytes / 2 ** 20)} MiB is nearly full, so the statement was stopped`,
);
export const tooManyHeld = sqlError(
  1041,
  'HY000',
  (what: string, limit: number) => `Out of resources: a connection may have ${limit} ${what}`,
);
export const listTooLong = sqlError(
  1117,
  'HY000',
  (clause: string, limit: number) => `Too many columns: ${clause} may have ${limit}`,
);
export const transactionTooLarge = sqlError(
  1197,
  'HY000',
  (limitBytes: number) =>
    `Transaction required more than 'max_transaction_size' (${limitBytes}) bytes of storage; increase this variable, or commit more often`,
);
export const jsonTooLarge = sqlError(
  3150,
  '22032',
  (limit: number) => `The JSON value is too big: a document may have ${limit} values`,
);
export const statementTooLarge = sqlError(
  3170,
  'HY000',
  (limit: number, what: string) => `The statement is too large: it has more than ${limit} ${what}`,
);
export const connectionMemoryExceeded = sqlError(
  4082,
  'HY000',
  (limitBytes: number) =>
    `User variables and prepared statements would take more than 'connection_memory_limit' (${limitBytes}) bytes`,
);
