import type { FastifyInstance, FastifyReply } from 'fastify';
import { callerOf } from '../caller.js';
import { changedMeanwhile, invalid } from '../errors.js';
import { isObject, type Json, type JsonObject } from '../json.js';
import { type Dataset } from '../sql/datasets.js';
import { byKey, findRow } from '../sql/reads.js';
import { type Sql, sql } from '../sql/runner.js';
import { deleteRows, insertRow, patchRows, replaceRows } from '../sql/writes.js';
import { requestedRow } from './reads.js';
import { writeOnce } from './receipts.js';
import {
  columnsIn,
  DATA,
  type DataRequest,
  type DataRoute,
  datasetFor,
  FLAG,
  isAmongTags,
  keyIn,
  LIST,
  narrowed,
  parseQuery,
  pathOf,
  tagOf,
} from './request.js';

export const DELETE_QUERY = {
  soft: FLAG.default(false),
  cascade: FLAG.refine((isOn) => !isOn, "a foreign key's ON DELETE decides what becomes of related rows").optional(),
};

export function writeRoutes(app: FastifyInstance): void {
  app.post<DataRoute>(DATA, async (request, reply) => {
    const dataset = await datasetFor(request);
    const { runner } = callerOf(request);
    const send = sender(request, reply, dataset);
    parseQuery(request.query, {}, false);
    const { key, row } = await writeOnce(request, dataset, () => insertRow(runner, dataset, request.body as Json));
    if (key) void reply.header('location', pathOf(dataset, key));
    return send(201, row);
  });

  for (const [method, change] of [
    ['PUT', replaceRows],
    ['PATCH', patchRows],
  ] as const) {
    app.route<DataRoute>({
      method,
      url: `${DATA}/:id`,
      async handler(request, reply) {
        const dataset = await datasetFor(request);
        const { runner } = callerOf(request);
        const send = sender(request, reply, dataset);
        const body = request.body as Json;
        parseQuery(request.query, {}, false);
        const changed = await withRow(request, dataset, async (where, old) => {
          await change(runner, dataset, where, body);
          const key = dataset.key.map(({ name }) =>
            isObject(body) && Object.hasOwn(body, name) ? body[name] : old[name],
          );
          const row = await findRow(runner, dataset, key);
          if (!row) throw invalid('A new key has to be given as a plain value');
          return row;
        });
        return send(200, changed);
      },
    });
  }

  app.delete<DataRoute>(`${DATA}/:id`, async (request, reply) => {
    const dataset = await datasetFor(request);
    const { soft } = parseQuery(request.query, DELETE_QUERY, false);
    await withRow(request, dataset, (where) => deleteRows(callerOf(request).runner, dataset, where, soft));
    return reply.code(204).send();
  });
}

/** It is made before the write, so that a bad X-Return-Fields stops that. */
function sender({ headers }: DataRequest, reply: FastifyReply, dataset: Dataset) {
  const columns = columnsIn(dataset, LIST.parse(headers['x-return-fields']));
  return (status: number, row: JsonObject) =>
    reply
      .code(status)
      .header('etag', tagOf(row))
      .send({ data: narrowed(dataset, row, columns) });
}

/** Locks the row, so that nothing comes between the check of If-Match and the change. */
function withRow<T>(
  request: DataRequest,
  dataset: Dataset,
  change: (where: Sql, old: JsonObject) => Promise<T>,
): Promise<T> {
  return writeOnce(request, dataset, async () => {
    const old = await requestedRow(request, dataset, sql`FOR UPDATE`);
    const expected = request.headers['if-match'];
    if (expected !== undefined && !isAmongTags(expected, tagOf(old)))
      throw changedMeanwhile('The row has changed since that ETag');
    return change(byKey(dataset, keyIn(dataset, request.params.id)), old);
  });
}
