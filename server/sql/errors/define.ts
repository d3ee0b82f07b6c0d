/** An error that a client is told about, with MySQL's number and SQLSTATE. Warnings are the same objects, not thrown. */
export class SqlError extends Error {
  override readonly name = 'SqlError';

  constructor(
    readonly code: number,
    readonly sqlState: string,
    message: string,
  ) {
    // A client's mistake needs no stack, and a statement may raise a warning for each row.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = limit;
  }
}

/** Declares an error, once. */
export function sqlError<Args extends unknown[]>(code: number, sqlState: string, message: (...args: Args) => string) {
  return Object.assign((...args: Args) => new SqlError(code, sqlState, message(...args)), { code });
}

export const notSupported = sqlError(
  1235,
  '42000',
  (feature: string) => `This version of neapdb doesn't yet support '${feature}'`,
);
