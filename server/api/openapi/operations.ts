/** What the OpenAPI document says of each route. Parameters and bodies are described by the schemas that check them. */
import type { z } from 'zod';
import { AUDIT_QUERY } from '../audit.js';
import { LOGIN, NEW_KEY, REFRESH, ROTATION } from '../auth/routes.js';
import { QUERY } from '../queries/execution.js';
import { DATASET_QUERY, EXPORT, HISTORY_QUERY } from '../queries/routes.js';
import { DESCRIPTION, SAVED_QUERY, SAVED_RUN } from '../queries/saved.js';
import { NEW_WEBHOOK } from '../queries/webhooks.js';
import { BULK } from '../rest/bulk.js';
import { STREAM_QUERY } from '../rest/live.js';
import { AGGREGATE_QUERY, EXPORT_QUERY, LIST_QUERY, RECORD_QUERY } from '../rest/reads.js';
import { DELETE_QUERY } from '../rest/writes.js';

export interface Operation {
  readonly summary: string;
  readonly query?: z.ZodRawShape;
  readonly takesFilters?: boolean;
  readonly headers?: readonly string[];
  readonly body?: z.ZodType | 'row' | 'patch';
  readonly status?: number;
  /** By default, some JSON object. */
  readonly answer?: 'row' | 'rows' | 'file' | 'events';
  readonly isOpen?: boolean;
}

/** By method and path. */
type Operations = Readonly<Record<string, Operation>>;

const rows = { query: LIST_QUERY, takesFilters: true };
const changed = { headers: ['If-Match', 'Idempotency-Key', 'X-Return-Fields'], answer: 'row' } as const;

/** Below `/api/v1/datasets/{dataset}/data`. */
export const OF_A_DATASET: Operations = {
  'get ': { summary: 'List rows', ...rows, answer: 'rows' },
  'post ': {
    summary: 'Create a row',
    body: 'row',
    headers: ['Idempotency-Key', 'X-Return-Fields'],
    status: 201,
    answer: 'row',
  },
  'get /{id}': { summary: 'Get a row by its key', query: RECORD_QUERY, headers: ['If-None-Match'], answer: 'row' },
  'put /{id}': { summary: 'Replace a row', body: 'row', ...changed },
  'patch /{id}': { summary: 'Change some columns of a row', body: 'patch', ...changed },
  'delete /{id}': {
    summary: 'Delete a row',
    query: DELETE_QUERY,
    headers: ['If-Match', 'Idempotency-Key'],
    status: 204,
  },
  'get /{id}/{relation}': { summary: 'List the rows that a foreign key relates to a row', ...rows },
  'get /aggregate': { summary: 'Count and sum up groups of rows', query: AGGREGATE_QUERY, takesFilters: true },
  'get /export': { summary: 'Export rows as a file', query: EXPORT_QUERY, takesFilters: true, answer: 'file' },
  'post /bulk': { summary: 'Create, change and delete many rows', body: BULK, headers: ['Idempotency-Key'] },
  'post /query': { summary: 'Run a SELECT, in which ${table} is this dataset', body: DATASET_QUERY },
  'get /stream': {
    summary: 'Follow changes by server-sent events',
    query: STREAM_QUERY,
    headers: ['Last-Event-ID'],
    answer: 'events',
  },
  'get /ws': { summary: 'Follow changes on a WebSocket', status: 101 },
};

/** Below `/api/v1/projects/{database}`. */
export const OF_A_PROJECT: Operations = {
  'post /queries/execute': { summary: 'Run a statement', body: QUERY },
  'post /queries/stream': { summary: "Stream a query's rows", body: QUERY, answer: 'events' },
  'post /queries/validate': { summary: 'Check a statement without running it', body: QUERY },
  'post /queries/explain': { summary: "Show a statement's plan", body: QUERY },
  'get /queries': { summary: 'List your latest queries on this node', query: HISTORY_QUERY },
  'get /queries/{id}': { summary: 'Get a past query' },
  'post /queries/{id}/export': { summary: 'Run a past query again, into a file', body: EXPORT, answer: 'file' },
  'post /queries/{id}/save': { summary: 'Save a past query', body: DESCRIPTION, status: 201 },
  'get /saved-queries': { summary: 'List saved queries' },
  'post /saved-queries': { summary: 'Save a query', body: SAVED_QUERY, status: 201 },
  'get /saved-queries/{id}': { summary: 'Get a saved query' },
  'put /saved-queries/{id}': { summary: 'Replace a saved query', body: SAVED_QUERY },
  'delete /saved-queries/{id}': { summary: 'Delete a saved query', status: 204 },
  'post /saved-queries/{id}/execute': { summary: 'Run a saved query', body: SAVED_RUN },
  'get /webhooks': { summary: 'List your webhooks' },
  'post /webhooks': { summary: 'Create a webhook', body: NEW_WEBHOOK, status: 201 },
  'delete /webhooks/{id}': { summary: 'Delete a webhook', status: 204 },
};

/** Below `/api/v1`. */
export const OF_ACCESS: Operations = {
  'post /auth/login': { summary: 'Log in', body: LOGIN, isOpen: true },
  'post /auth/refresh': { summary: 'Exchange a refresh token for new tokens', body: REFRESH, isOpen: true },
  'post /auth/logout': { summary: 'Revoke the tokens of this login', status: 204 },
  'get /auth/me': { summary: 'Show who is calling' },
  'get /api-keys': { summary: 'List API keys' },
  'post /api-keys': { summary: 'Create an API key', body: NEW_KEY, status: 201 },
  'post /api-keys/{id}/rotate': { summary: 'Give an API key a new secret', body: ROTATION },
  'delete /api-keys/{id}': { summary: 'Revoke an API key', status: 204 },
  'get /audit-log': { summary: "List this node's latest audited requests", query: AUDIT_QUERY },
};

/** Below `/api/v1/datasets`. */
export const OF_THE_CATALOG: Operations = {
  'get ': { summary: 'List the datasets that you may see' },
  'get /{dataset}': { summary: "Get a dataset's columns and relations" },
};
