import { createHash } from 'node:crypto';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { ownerText } from '../auth/credential.js';
import { type Api, callerOf } from '../caller.js';
import { changedMeanwhile, invalid, keyReused } from '../errors.js';
import { isObject, type Json, type JsonObject, parseJson, printJson } from '../json.js';
import type { Dataset } from '../sql/datasets.js';
import { byKey, findRow } from '../sql/reads.js';
import { inTransaction, type Sql, sql } from '../sql/runner.js';
import { deleteRows, type Inserted, insertRow, patchRows, replaceRows } from '../sql/writes.js';
import { Records, type Stored } from '../store.js';
import { requestedRow } from './reads.js';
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

const IDEMPOTENCY_MS = 24 * 3_600_000;
const MAX_IDEMPOTENCY_KEY_LENGTH = 255;

export const DELETE_QUERY = { soft: FLAG.default(false) };

/** The answer to a request that has been carried out, for when it comes again. */
interface Receipt extends Stored {
  readonly requestHash: string;
  readonly answer: string;
}

export function writeRoutes(app: FastifyInstance, { instance }: Api): void {
  const receipts = new Records<Receipt>(instance, 'receipt');

  app.post<DataRoute>(DATA, async (request, reply) => {
    const dataset = await datasetFor(request);
    const { runner } = callerOf(request);
    const send = sender(request, reply, dataset);
    parseQuery(request.query, {}, false);
    const insert = () => insertRow(runner, dataset, request.body as Json);
    const { key, row } = await inTransaction(runner, () => once(receipts, request, insert));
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
  return inTransaction(callerOf(request).runner, async () => {
    const old = await requestedRow(request, dataset, sql`FOR UPDATE`);
    const expected = request.headers['if-match'];
    if (expected !== undefined && !isAmongTags(expected, tagOf(old)))
      throw changedMeanwhile('The row has changed since that ETag');
    return change(byKey(dataset, keyIn(dataset, request.params.id)), old);
  });
}

/** The receipt commits with the row, so a retry after any failure, or a failover, finds both or neither. */
async function once(
  receipts: Records<Receipt>,
  request: DataRequest,
  insert: () => Promise<Inserted>,
): Promise<Inserted> {
  const given = request.headers['idempotency-key'] ?? request.headers['x-idempotency-key'];
  if (typeof given !== 'string') return insert();
  if (given.length > MAX_IDEMPOTENCY_KEY_LENGTH)
    throw invalid(`An idempotency key has at most ${MAX_IDEMPOTENCY_KEY_LENGTH} characters`);
  const { runner, credential } = callerOf(request);
  const id = `${ownerText(credential.account)}${credential.key?.id ?? ''}\0${given}`;
  const requestHash = createHash('sha256')
    .update(printJson([request.params.dataset, request.body]))
    .digest('hex');
  const transaction = runner.engineTransaction;
  const receipt = await receipts.lockIn(transaction, id);
  if (receipt && receipt.requestHash !== requestHash)
    throw keyReused('The idempotency key has been used for another request');
  if (receipt) return parseJson(receipt.answer) as unknown as Inserted;
  const inserted = await insert();
  await receipts.putIn(transaction, id, {
    requestHash,
    answer: printJson(inserted),
    keptUntilMs: Date.now() + IDEMPOTENCY_MS,
  });
  return inserted;
}
