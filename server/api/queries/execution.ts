/** A user's own statement, from its request to its place in the history. */
import { z } from 'zod';
import { newId, ownerText } from '../auth/credential.js';
import type { Caller } from '../caller.js';
import { invalid, notFound } from '../errors.js';
import { clipped, type Json } from '../json.js';
import type { Outcome, Sql } from '../sql/runner.js';
import { bindParameters, checkKind, parseOne } from '../sql/statements.js';
import type { Webhooks } from './webhooks.js';

const MAX_ROWS = 100_000;
const MAX_TIMEOUT_SECONDS = 3600;
const MAX_REMEMBERED_QUERIES = 1000;
const MAX_REMEMBERED_LENGTH = 16_384;

export const OPTIONS = z
  .object({
    limit: z.int().min(0).max(MAX_ROWS).optional(),
    timeout_seconds: z.number().positive().max(MAX_TIMEOUT_SECONDS).optional(),
    explain: z.boolean().default(false),
  })
  .prefault({});

export const QUERY = z.object({
  query: z.string(),
  type: z.literal('sql', 'only SQL is understood').default('sql'),
  parameters: z.unknown().optional(),
  options: OPTIONS,
});

export type QueryRequest = z.infer<typeof QUERY>;

export interface PastQuery {
  readonly id: string;
  readonly type: 'sql';
  readonly query: string;
  readonly created_at: string;
  readonly created_by: { readonly id: string };
  status: 'running' | 'completed' | 'failed';
  row_count?: number;
  execution_time_ms?: number;
  error?: object;
}

interface Remembered {
  readonly owner: string;
  readonly database: string;
  readonly shown: PastQuery;
  /** Absent if it was too long to keep, or may hold a password. */
  readonly request: QueryRequest | undefined;
}

/** Makes the caller's session ready for the statement. A key may run only those that read or change rows. */
export async function admitQuery(
  caller: Caller,
  database: string,
  { query, parameters, options }: QueryRequest,
): Promise<Sql> {
  const { runner, credential } = caller;
  caller.checkMayQuery();
  await runner.use(database);
  const statement = bindParameters(query, parameters as Json | undefined);
  if (credential.key) checkKind(statement, 'rows');
  if (options.timeout_seconds !== undefined) runner.timeoutMs = options.timeout_seconds * 1000;
  return statement;
}

/** The latest queries that this node has run. Each caller sees only its own. */
export class QueryHistory {
  private readonly remembered: Remembered[] = [];

  constructor(private readonly webhooks: Webhooks) {}

  async record<T extends Outcome & { readonly rowCount: number }>(
    caller: Caller,
    database: string,
    request: QueryRequest,
    execute: () => Promise<T>,
  ): Promise<T & { readonly query: PastQuery }> {
    const isSecret = /\b(identified|password)\b/i.test(request.query) && !isRowStatement(request.query);
    const isKept = !isSecret && JSON.stringify(request).length <= MAX_REMEMBERED_LENGTH;
    const query: PastQuery = {
      id: newId('qry'),
      type: 'sql',
      query: isSecret ? '(may hold a password)' : clipped(request.query, MAX_REMEMBERED_LENGTH),
      status: 'running',
      created_at: new Date().toISOString(),
      created_by: { id: caller.credential.account.user },
    };
    const entry = { owner: identityOf(caller), database, shown: query, request: isKept ? request : undefined };
    if (this.remembered.push(entry) > MAX_REMEMBERED_QUERIES) this.remembered.shift();
    this.webhooks.announce(caller, database, 'query.started', query);
    const startedMs = performance.now();
    try {
      const result = await execute();
      if (caller.runner.session.transactions.inProgress)
        throw invalid(
          'A transaction cannot outlast its request, and is rolled back. Use a bulk request, or a procedure that commits',
        );
      Object.assign(query, { status: 'completed', row_count: result.rowCount });
      return { ...result, query };
    } catch (error) {
      const refusal = caller.api.refusalOf(error);
      Object.assign(query, { status: 'failed', error: isSecret ? { code: refusal.code } : refusal });
      throw refusal;
    } finally {
      query.execution_time_ms = Math.round(performance.now() - startedMs);
      this.webhooks.announce(caller, database, query.status === 'failed' ? 'query.failed' : 'query.completed', query);
    }
  }

  /** Newest first. */
  list(caller: Caller, database: string): PastQuery[] {
    return this.own(caller, database)
      .map(({ shown }) => shown)
      .reverse();
  }

  find(caller: Caller, database: string, id: string): Pick<Remembered, 'shown' | 'request'> {
    const found = this.own(caller, database).find(({ shown }) => shown.id === id);
    if (!found) throw notFound('This node remembers no such query');
    return found;
  }

  requestOf(caller: Caller, database: string, id: string): QueryRequest {
    const { request } = this.find(caller, database, id);
    if (!request) throw notFound('That query was too long to keep, or may hold a password');
    return request;
  }

  private own(caller: Caller, database: string): Remembered[] {
    const owner = identityOf(caller);
    return this.remembered.filter((entry) => entry.owner === owner && entry.database === database);
  }
}

function identityOf({ credential: { account, key } }: Caller): string {
  return ownerText(account) + (key?.id ?? '');
}

function isRowStatement(text: string): boolean {
  try {
    return parseOne(text).kind === 'select';
  } catch {
    return false;
  }
}
