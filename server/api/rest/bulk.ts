import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type Api, callerOf } from '../caller.js';
import { ApiError, invalid } from '../errors.js';
import type { Json } from '../json.js';
import type { Dataset } from '../sql/datasets.js';
import { allOf, anyOf, strictConditionOf } from '../sql/filter.js';
import { byKey } from '../sql/reads.js';
import type { Runner, Sql } from '../sql/runner.js';
import { deleteRows, insertRow, patchRows } from '../sql/writes.js';
import { idempotencyKeyOf, writeOnce } from './receipts.js';
import { DATA, type DataRoute, datasetFor } from './request.js';

const MAX_OPERATIONS = 1000;

const OPERATION = z.strictObject({
  method: z.enum(['create', 'update', 'delete']),
  data: z.unknown().optional(),
  filter: z.unknown().optional(),
  ids: z.array(z.unknown()).max(MAX_OPERATIONS).optional(),
  soft: z.boolean().optional(),
});
export const BULK = z.strictObject({
  operations: z.array(OPERATION).max(MAX_OPERATIONS),
  options: z
    .strictObject({
      atomic: z.boolean().optional(),
      continue_on_error: z.boolean().default(false),
      return_ids: z.boolean().default(true),
    })
    .prefault({}),
});

type Operation = z.infer<typeof OPERATION>;

export function bulkRoute(app: FastifyInstance, api: Api): void {
  app.post<DataRoute>(`${DATA}/bulk`, async (request) => {
    const dataset = await datasetFor(request);
    const { runner } = callerOf(request);
    const { operations, options } = BULK.parse(request.body);
    const { continue_on_error: goesOn, atomic = !goesOn, return_ids: returnsRows } = options;
    if (atomic && goesOn) throw invalid('An atomic request cannot continue on an error');
    if (!atomic && idempotencyKeyOf(request)) throw invalid('An idempotency key needs an atomic request');

    const performAll = async () => {
      const results: { readonly index: number; readonly success: boolean; readonly error?: ApiError }[] = [];
      for (const [index, operation] of operations.entries()) {
        try {
          const outcome = await perform(runner, dataset, operation);
          results.push({ index, success: true, ...(returnsRows || operation.method !== 'create' ? outcome : {}) });
        } catch (thrown) {
          const error = api.refusalOf(thrown);
          if (atomic)
            throw new ApiError(error.status, error.code, `Operation ${index}: ${error.message}`, {
              ...error.details,
              index,
            });
          results.push({ index, success: false, error });
          if (!goesOn) break;
        }
      }
      return results;
    };
    const results = await (atomic ? writeOnce(request, dataset, performAll) : performAll());
    const succeeded = results.filter(({ success }) => success).length;
    return { succeeded, failed: results.length - succeeded, results };
  });
}

async function perform(runner: Runner, dataset: Dataset, operation: Operation): Promise<object> {
  const data = operation.data as Json | undefined;
  if (operation.method === 'create') {
    const { key, row } = await insertRow(runner, dataset, data);
    return { id: key?.length === 1 ? key[0] : key, data: row };
  }
  const where = chosenBy(dataset, operation);
  return {
    affected: await (operation.method === 'update'
      ? patchRows(runner, dataset, where, data)
      : deleteRows(runner, dataset, where, operation.soft)),
  };
}

function chosenBy(dataset: Dataset, { method, filter, ids }: Operation): Sql {
  if (!ids && filter === undefined) throw invalid(`To ${method}, give ids or a filter`);
  const keys = ids?.map((id) => byKey(dataset, (Array.isArray(id) ? id : [id]) as Json[]));
  return allOf([
    ...(filter === undefined ? [] : [strictConditionOf(dataset, filter as Json)]),
    ...(keys ? [anyOf(keys)] : []),
  ]);
}
