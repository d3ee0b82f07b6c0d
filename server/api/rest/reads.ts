import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { callerOf } from '../caller.js';
import { invalid, notFound } from '../errors.js';
import { DELIMITER, FORMAT, sendExport } from '../export/formats.js';
import { type Json, type JsonObject, printJson } from '../json.js';
import { selectAggregates } from '../sql/aggregates.js';
import { allDatasets, columnOf, type Dataset, datasetOf, describeDataset, type Relation } from '../sql/datasets.js';
import { allOf, equalTo } from '../sql/filter.js';
import { readPage } from '../sql/pages.js';
import { columnList, countRows, findRow, MAX_PAGE_ROWS, relatedRows, selectFrom, whole } from '../sql/reads.js';
import { objectsOf, type Runner, type Sql, sql } from '../sql/runner.js';
import {
  CARRIED_SECRETS,
  columnsIn,
  COUNT,
  DATA,
  type DataRequest,
  type DataRoute,
  datasetFor,
  FLAG,
  isAmongTags,
  keyIn,
  LIST,
  narrowed,
  orderIn,
  parseQuery,
  pathOf,
  tagOf,
  whereIn,
} from './request.js';

const DEFAULT_PAGE_ROWS = 20;
const MAX_INCLUDED_ROWS = 100;
/** Marks a cursor that leads back. It is no character of base64. */
const BACK = '~';

const LIMIT = COUNT.min(1).max(MAX_PAGE_ROWS);
export const RECORD_QUERY = { fields: LIST, exclude: LIST, include: LIST, expand: LIST };
export const LIST_QUERY = {
  ...RECORD_QUERY,
  sort: LIST,
  limit: LIMIT.default(DEFAULT_PAGE_ROWS),
  page: COUNT.min(1)
    .max(2 ** 40)
    .optional(),
  offset: COUNT.optional(),
  cursor: z.string().optional(),
  count: FLAG.optional(),
};
export const AGGREGATE_QUERY = {
  group_by: LIST,
  agg: LIST,
  having: LIST,
  sort: LIST,
  limit: LIMIT.default(MAX_PAGE_ROWS),
  offset: COUNT.default(0),
};
export const EXPORT_QUERY = {
  format: FORMAT.default('csv'),
  fields: LIST,
  exclude: LIST,
  sort: LIST,
  limit: COUNT.optional(),
  delimiter: DELIMITER.default(','),
  header: FLAG.default(true),
  compress: FLAG.default(false),
  stream: FLAG.default(false),
};

export function readRoutes(app: FastifyInstance): void {
  app.get('/api/v1/datasets', async (request) => ({
    data: (await allDatasets(callerOf(request).runner)).map((dataset) => ({
      ...describeDataset(dataset),
      path: pathOf(dataset),
    })),
  }));
  app.get<DataRoute>('/api/v1/datasets/:dataset', async (request) => ({
    data: describeDataset(await datasetFor(request)),
  }));
  app.get<DataRoute>(DATA, async (request) => list(request, await datasetFor(request), []));

  app.get<DataRoute>(`${DATA}/:id`, async (request, reply) => {
    const dataset = await datasetFor(request);
    const row = await requestedRow(request, dataset);
    const printed = printJson(row);
    const tag = tagOf(row, printed);
    void reply.header('etag', tag);
    if (!request.url.includes('?')) {
      const known = request.headers['if-none-match'];
      if (known && isAmongTags(known, tag)) return reply.code(304).send();
      void reply.header('content-type', 'application/json; charset=utf-8').serializer(String);
      return `{"data":${printed}}`;
    }
    const [data] = await present(
      callerOf(request).runner,
      dataset,
      [row],
      parseQuery(request.query, RECORD_QUERY, false),
    );
    return { data };
  });

  app.get<DataRoute>(`${DATA}/:id/:relation`, async (request) => {
    const dataset = await datasetFor(request);
    const { columns, other } = relationOf(dataset, request.params.relation);
    const row = await requestedRow(request, dataset);
    const related = await datasetOf(callerOf(request).runner, other.database, other.name);
    return list(request, related, [
      equalTo(
        other.columns.map((name) => columnOf(related, name)),
        columns.map((name) => row[name]),
      ),
    ]);
  });

  app.get<DataRoute>(`${DATA}/aggregate`, async (request) => {
    const dataset = await datasetFor(request);
    const { group_by: groups, agg, ...rest } = parseQuery(request.query, AGGREGATE_QUERY);
    const aggregation = {
      ...rest,
      groups,
      measures: agg.length > 0 ? agg : ['count'],
      where: whereIn(dataset, request.query),
    };
    const found = objectsOf(
      whole(await callerOf(request).runner.run(selectAggregates(dataset, { ...aggregation, limit: rest.limit + 1 }))),
    );
    return {
      data: found.slice(0, rest.limit),
      meta: { groups: Math.min(found.length, rest.limit), has_next: found.length > rest.limit },
    };
  });

  app.get<DataRoute>(`${DATA}/export`, async (request, reply) => {
    const dataset = await datasetFor(request);
    const { format, fields, exclude, sort, limit, delimiter, header, compress, stream } = parseQuery(
      request.query,
      EXPORT_QUERY,
    );
    const selection = { where: whereIn(dataset, request.query), order: orderIn(dataset, sort), limit };
    const options = { name: dataset.name, delimiter, hasHeader: header, isCompressed: compress };
    const statement = selectFrom(dataset, columnList(columnsIn(dataset, fields, exclude)), selection);
    return sendExport(reply, statement, { ...options, format: format === 'json' && stream ? 'jsonl' : format });
  });
}

export async function requestedRow(request: DataRequest, dataset: Dataset, lock?: Sql): Promise<JsonObject> {
  const row = await findRow(callerOf(request).runner, dataset, keyIn(dataset, request.params.id), lock);
  if (!row) throw notFound(`${dataset.database}.${dataset.name} has no row '${request.params.id}'`);
  return row;
}

async function list(request: DataRequest, dataset: Dataset, conditions: readonly Sql[]): Promise<object> {
  const startedMs = performance.now();
  const { runner } = callerOf(request);
  const query = parseQuery(request.query, LIST_QUERY);
  const { limit, cursor } = query;
  if ([query.page, query.offset, cursor].filter((given) => given !== undefined).length > 1)
    throw invalid('Give only one of page, offset and cursor');
  const offset = query.offset ?? ((query.page ?? 1) - 1) * limit;
  const where = allOf([...conditions, whereIn(dataset, request.query)]);
  const isBackward = cursor?.startsWith(BACK);
  const page = await readPage(runner, dataset, {
    where,
    order: orderIn(dataset, query.sort),
    limit,
    offset,
    isBackward,
    cursor: cursor?.replace(BACK, ''),
  });
  const total = (query.count ?? cursor === undefined) ? await countRows(runner, dataset, where) : undefined;
  const { rows, hasNext, hasPrevious } = page;
  const nextCursor = hasNext && rows.length > 0 ? page.cursorAt(rows.length - 1) : null;
  const previousCursor = hasPrevious && rows.length > 0 ? BACK + page.cursorAt(0) : null;
  return {
    data: await present(runner, dataset, rows, query),
    pagination: {
      ...(cursor === undefined && { page: Math.floor(offset / limit) + 1, offset }),
      ...(total !== undefined && { total, pages: Math.ceil(total / limit) }),
      limit,
      has_next: hasNext,
      has_prev: hasPrevious,
      next_cursor: nextCursor,
      prev_cursor: previousCursor,
      next_page_url: nextCursor && urlAt(request, nextCursor),
      prev_page_url: previousCursor && urlAt(request, previousCursor),
    },
    meta: {
      sort: query.sort,
      search_query: request.query.search ?? null,
      execution_time_ms: Math.round(performance.now() - startedMs),
    },
  };
}

function urlAt({ url }: DataRequest, cursor: string): string {
  const [path] = url.split('?', 1);
  const query = new URLSearchParams(url.slice(path.length));
  for (const name of [...CARRIED_SECRETS, 'page', 'offset']) query.delete(name);
  query.set('cursor', cursor);
  return `${path}?${query.toString()}`;
}

async function present(
  runner: Runner,
  dataset: Dataset,
  rows: readonly JsonObject[],
  { fields, exclude, include, expand }: Record<keyof typeof RECORD_QUERY, string[]>,
): Promise<JsonObject[]> {
  const columns = columnsIn(dataset, fields, exclude);
  let shown = rows.map((row) => narrowed(dataset, row, columns));
  for (const name of new Set([...include, ...expand])) {
    const relation = relationOf(dataset, name);
    const other = await datasetOf(runner, relation.other.database, relation.other.name);
    const related = await relatedRows(runner, relation, other, rows, {
      where: sql`TRUE`,
      order: [],
      limit: MAX_INCLUDED_ROWS + 1,
    });
    if (related.some(({ length }) => length > MAX_INCLUDED_ROWS)) {
      throw invalid(
        `A row has more than ${MAX_INCLUDED_ROWS} in ${name}. Page through them at ${pathOf(dataset)}/{id}/${name}`,
      );
    }
    shown = shown.map((row, at) => ({
      ...row,
      [name]: (relation.isToMany ? related[at] : (related[at][0] ?? null)) satisfies Json,
    }));
  }
  return shown;
}

function relationOf({ relations, name: table }: Dataset, name: string): Relation {
  const relation = relations.find((each) => each.name === name);
  if (!relation)
    throw notFound(
      `${table} has no relation '${name}'. It has ${relations.map((each) => each.name).join(', ') || 'none'}`,
    );
  return relation;
}
