/** A refusal, as every interface of the API gives it: an HTTP status, a code, and MySQL's number if SQL made it. */
import type { FastifyError } from 'fastify';
import { z } from 'zod';
import { type Instance, toSqlError } from '../session/index.js';
import { SqlError } from '../sql/errors/define.js';

export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly details: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }

  toJSON(): object {
    return { code: this.code, message: this.message, ...this.details };
  }
}

const refusal = (status: number, code: string) => (message: string) => new ApiError(status, code, message);

export const invalid = refusal(400, 'VALIDATION_ERROR');
export const unauthenticated = refusal(401, 'AUTH_REQUIRED');
export const noCredentials = () => unauthenticated('Send a token as Authorization: Bearer, or a key as X-API-Key');
export const expired = refusal(401, 'TOKEN_EXPIRED');
export const forbidden = refusal(403, 'PERMISSION_DENIED');
export const notFound = refusal(404, 'NOT_FOUND');
export const changedMeanwhile = refusal(412, 'PRECONDITION_FAILED');
export const keyReused = refusal(422, 'IDEMPOTENCY_KEY_REUSED');
export const tooMany = refusal(429, 'RATE_LIMITED');
export const unavailable = refusal(503, 'UNAVAILABLE');

const NOT_PRIMARY = 'NOT_PRIMARY';
const MAX_ISSUES = 20;

/** Any other error of SQL is the request's fault. */
const SQL_ERRORS: readonly (readonly [status: number, code: string, numbers: readonly number[]])[] = [
  [401, 'AUTH_REQUIRED', [1045, 3118, 3159]],
  [403, 'PERMISSION_DENIED', [1044, 1142, 1143, 1227, 1370, 1792]],
  [404, 'NOT_FOUND', [1049, 1146]],
  [408, 'QUERY_TIMEOUT', [3024]],
  [409, 'CONFLICT', [1062, 1451, 1452]],
  [409, 'TRY_AGAIN', [1205, 1213, 3572]],
  [410, 'OUTSIDE_HISTORY', [1373]],
  [429, 'RATE_LIMITED', [1040, 1226]],
  [500, 'INTERNAL_ERROR', [1105, 1877]],
  [503, 'UNAVAILABLE', [1021, 1030, 1053]],
  [504, 'OUTCOME_UNKNOWN', [1180]],
];

/** Nothing for what is no refusal, but a bug. */
export function toApiError(error: unknown): ApiError | undefined {
  if (error instanceof ApiError) return error;
  if (error instanceof z.ZodError) {
    const details = error.issues
      .slice(0, MAX_ISSUES)
      .map(({ path, code, message }) => ({ field: path.join('.'), code, message }));
    const text = details.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join('; ');
    return new ApiError(400, 'VALIDATION_ERROR', text, { details });
  }
  if (!(error instanceof SqlError)) return undefined;
  const details = { errno: error.code, sql_state: error.sqlState };
  if (error.code === 1290 && error.message.includes('--read-only'))
    return new ApiError(421, NOT_PRIMARY, error.message, details);
  const [status, code] = SQL_ERRORS.find(([, , numbers]) => numbers.includes(error.code)) ?? [400, 'INVALID_QUERY'];
  return new ApiError(status, code, error.message, details);
}

export function isDenied(error: unknown): boolean {
  return toApiError(error)?.status === 403;
}

/** Whatever has been thrown on a server, as its client is told it. */
export function refusalOf(thrown: unknown, { node, logger }: Instance): ApiError {
  const error = toApiError(thrown) ?? frameworkRefusal(thrown) ?? toApiError(toSqlError(thrown, logger))!;
  if (error.code !== NOT_PRIMARY || 'primary' in error.details) return error;
  const { primaryAddress: primary } = node.status();
  const message = primary ? `${error.message}. The primary is ${primary}` : error.message;
  return new ApiError(error.status, error.code, message, { ...error.details, primary });
}

function frameworkRefusal(thrown: unknown): ApiError | undefined {
  const { statusCode = 500, message, name } = (thrown ?? {}) as Partial<FastifyError>;
  if (name === 'AbortError') return unavailable('The request has been ended');
  return statusCode < 500
    ? new ApiError(statusCode, statusCode === 413 ? 'TOO_LARGE' : 'VALIDATION_ERROR', message ?? '')
    : undefined;
}
