import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type Api, type Caller, callerOf } from '../caller.js';
import { DELIMITER, FORMAT, sendExport } from '../export/formats.js';
import { isObject, type Json } from '../json.js';
import { COUNT, DATA, type DataRoute, datasetFor } from '../rest/request.js';
import { objectsOf, type Result } from '../sql/runner.js';
import { bindParameters, checkKind, explainStatement, withTable } from '../sql/statements.js';
import { eventText, sendEvents } from '../streams.js';
import { admitQuery, QUERY, QueryHistory, type QueryRequest } from './execution.js';
import { savedQueryRoutes } from './saved.js';
import { webhookRoutes, Webhooks } from './webhooks.js';
import { PROJECT, type ProjectRoute } from './project.js';

const DEFAULT_ROWS = 1000;
const QUERIES = `${PROJECT}/queries`;

export const HISTORY_QUERY = {
  page: COUNT.min(1).default(1),
  limit: COUNT.min(1).max(1000).default(20),
  status: z.enum(['running', 'completed', 'failed']).optional(),
  start_date: z.union([z.iso.date(), z.iso.datetime({ offset: true })]).optional(),
  end_date: z.union([z.iso.date(), z.iso.datetime({ offset: true })]).optional(),
};
export const EXPORT = z.strictObject({
  format: FORMAT.default('csv'),
  options: z
    .strictObject({
      include_headers: z.boolean().default(true),
      delimiter: DELIMITER.default(','),
      quote_char: z.literal('"').optional(),
    })
    .prefault({}),
});
export const DATASET_QUERY = z.object({
  sql: z.string(),
  parameters: z.unknown().optional(),
  options: z.object({ timeout: z.int().min(1).optional(), limit: z.int().optional() }).prefault({}),
});

export function queryRoutes(app: FastifyInstance, api: Api): void {
  const webhooks = new Webhooks(api);
  const history = new QueryHistory(webhooks);

  const perform = (caller: Caller, database: string, asked: QueryRequest, onlyReads = false) =>
    history.record(caller, database, asked, async (): Promise<Result & { rowCount: number; explanation?: object }> => {
      const statement = await admitQuery(caller, database, asked);
      if (onlyReads) checkKind(statement, 'reads');
      const explanation = asked.options.explain ? await explain(caller, database, asked) : undefined;
      const result = await caller.runner.run(statement, asked.options.limit ?? DEFAULT_ROWS);
      return { ...result, explanation, rowCount: result.rows.length };
    });

  const execute = async (caller: Caller, database: string, asked: QueryRequest) => {
    const { query, fields, rows, isTruncated, affectedRows, insertId, explanation } = await perform(
      caller,
      database,
      asked,
    );
    return {
      query_id: query.id,
      status: query.status,
      type: query.type,
      results: {
        columns: fields,
        rows,
        row_count: rows.length,
        truncated: isTruncated,
        affected_rows: affectedRows,
        insert_id: insertId,
      },
      explanation,
      metadata: { execution_time_ms: query.execution_time_ms },
      created_at: query.created_at,
    };
  };

  app.post<ProjectRoute>(`${QUERIES}/execute`, (request) =>
    execute(callerOf(request), request.params.database, askedIn(request)),
  );
  app.post<ProjectRoute>(`${QUERIES}/explain`, async (request) => ({
    explanation: await explain(callerOf(request), request.params.database, askedIn(request)),
  }));
  app.post<ProjectRoute>(`${QUERIES}/validate`, (request) =>
    validate(callerOf(request), request.params.database, askedIn(request)),
  );

  app.post<ProjectRoute>(`${QUERIES}/stream`, (request, reply) =>
    sendEvents(reply, async (outlet) => {
      const [caller, asked] = [callerOf(request), askedIn(request)];
      const { query, affectedRows } = await history.record(caller, request.params.database, asked, async () => {
        caller.runner.timeoutMs = 0;
        const statement = await admitQuery(caller, request.params.database, asked);
        let [rowCount, columns] = [0, ''];
        const outcome = await caller.runner.stream(
          statement,
          {
            begin: (fields) => (columns += eventText('schema', { columns: fields })),
            write(rows) {
              const text = columns + rows.map((values) => eventText('row', { values })).join('');
              [rowCount, columns] = [rowCount + rows.length, ''];
              return outlet.write(text);
            },
          },
          asked.options.limit,
        );
        await outlet.write(columns);
        return { ...outcome, rowCount };
      });
      const { id, row_count, execution_time_ms } = query;
      await outlet.write(
        eventText('complete', { query_id: id, row_count, affected_rows: affectedRows, execution_time_ms }),
      );
    }),
  );

  app.get<ProjectRoute>(QUERIES, (request) => {
    const { page, limit, status, start_date: start, end_date: end } = z.object(HISTORY_QUERY).parse(request.query);
    const endMs = Date.parse(end?.includes('T') === false ? `${end}T23:59:59.999Z` : (end ?? ''));
    const isInTime = (timeMs: number) => !(timeMs < Date.parse(start ?? '') || timeMs > endMs);
    const found = history
      .list(callerOf(request), request.params.database)
      .filter((query) => (status ?? query.status) === query.status && isInTime(Date.parse(query.created_at)));
    const pagination = { page, limit, total: found.length, pages: Math.ceil(found.length / limit) };
    return { queries: found.slice((page - 1) * limit, page * limit), pagination };
  });

  app.get<ProjectRoute>(
    `${QUERIES}/:id`,
    (request) => history.find(callerOf(request), request.params.database, request.params.id).shown,
  );

  app.post<ProjectRoute>(`${QUERIES}/:id/export`, async (request, reply) => {
    const [caller, { database, id }] = [callerOf(request), request.params];
    const { format, options } = EXPORT.parse(request.body ?? {});
    const statement = await admitQuery(caller, database, history.requestOf(caller, database, id));
    // Results are not kept, so the query runs again. It must not write again.
    checkKind(statement, 'reads');
    caller.runner.forbidWrites();
    return sendExport(reply, statement, {
      format,
      name: id,
      delimiter: options.delimiter,
      hasHeader: options.include_headers,
      isCompressed: false,
    });
  });

  app.post<DataRoute>(`${DATA}/query`, async (request) => {
    const [caller, dataset] = [callerOf(request), await datasetFor(request)];
    const { sql: text, parameters, options } = DATASET_QUERY.parse(request.body);
    const limits = { limit: options.limit, timeout_seconds: options.timeout && options.timeout / 1000 };
    const asked = QUERY.parse({ query: withTable(text, dataset.table), parameters, options: limits });
    caller.runner.forbidWrites();
    const result = await perform(caller, dataset.database, asked, true);
    const { id, row_count, execution_time_ms } = result.query;
    return {
      data: objectsOf(result),
      schema: result.fields,
      meta: { query_id: id, row_count, truncated: result.isTruncated, execution_time_ms },
    };
  });

  savedQueryRoutes(app, api, { history, webhooks, execute });
  webhookRoutes(app, webhooks);
}

/** `sql` is another name for `query`, and `params` for `parameters`. */
function askedIn({ body }: FastifyRequest): QueryRequest {
  const given = isObject(body) ? body : {};
  return QUERY.parse({ query: given.sql, parameters: given.params, ...given });
}

async function explain(caller: Caller, database: string, asked: QueryRequest): Promise<object> {
  return explainStatement(caller.runner, await admitQuery(caller, database, asked));
}

async function validate(caller: Caller, database: string, asked: QueryRequest): Promise<object> {
  caller.checkMayQuery();
  await caller.runner.use(database);
  try {
    const { fields, parameterCount } = await caller.runner.describe(
      bindParameters(asked.query, asked.parameters as Json | undefined).text,
    );
    return { valid: true, columns: fields, parameter_count: parameterCount, errors: [] };
  } catch (error) {
    return { valid: false, errors: [caller.api.refusalOf(error)] };
  }
}
