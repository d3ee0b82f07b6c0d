/**
 * Pages by cursor. A cursor holds a row's sort values, so a page costs the same however deep it lies, and stays in place
 * while rows come and go. Where values do not sort as they compare, or there is no key, it holds a position instead.
 */
import { invalid } from '../errors.js';
import { type Json, type JsonObject, parseJson, printJson } from '../json.js';
import type { Dataset } from './datasets.js';
import { allOf, anyOf, testsOf } from './filter.js';
import { countRows, listRows, type Order, type Selection, totalOrder } from './reads.js';
import { type Runner, type Sql, sql } from './runner.js';

export interface PageRequest extends Selection {
  readonly limit: number;
  /** The page begins after this cursor's row; or, if it is read backwards, ends before it. */
  readonly cursor?: string;
  readonly isBackward?: boolean;
}

export interface Page {
  readonly rows: readonly JsonObject[];
  readonly hasNext: boolean;
  readonly hasPrevious: boolean;
  cursorAt(position: number): string;
}

export function readPage(runner: Runner, dataset: Dataset, request: PageRequest): Promise<Page> {
  const order = totalOrder(dataset, request.order);
  const isComparable = ({ column: { kind, type } }: Order) =>
    !['member', 'json', 'vector'].includes(kind) && !/text$|blob$|^timestamp/.test(type);
  const hasValues = dataset.key.length > 0 && order.every(isComparable);
  return (hasValues ? pageByValues : pageByPosition)(runner, dataset, { ...request, order });
}

async function pageByValues(runner: Runner, dataset: Dataset, request: PageRequest): Promise<Page> {
  const { limit, cursor, offset = 0, isBackward = false } = request;
  const order = request.order.map(({ column, descending }) => ({ column, descending: descending !== isBackward }));
  const where =
    cursor === undefined
      ? request.where
      : allOf([request.where, beyond(order, decode(cursor, request.order, order.length))]);
  const found = await listRows(runner, dataset, { where, order, offset, limit: limit + 1 });
  const rows = isBackward ? found.slice(0, limit).reverse() : found.slice(0, limit);
  const [hasMore, hasPassed] = [found.length > limit, cursor !== undefined || offset > 0];
  return {
    rows,
    hasNext: isBackward ? hasPassed : hasMore,
    hasPrevious: isBackward ? hasMore : hasPassed,
    cursorAt: (position) =>
      encode(
        request.order,
        order.map(({ column }) => rows[position][column.name]),
      ),
  };
}

async function pageByPosition(runner: Runner, dataset: Dataset, request: PageRequest): Promise<Page> {
  const { where, order, cursor, isBackward } = request;
  const [position] = cursor === undefined ? [] : decode(cursor, order, 1);
  if (position !== undefined && !(Number.isSafeInteger(position) && (position as number) >= 0)) throw notOurs();
  const end = isBackward ? ((position as number | undefined) ?? (await countRows(runner, dataset, where))) : undefined;
  const offset =
    end === undefined
      ? (request.offset ?? 0) + ((position as number | undefined) ?? -1) + 1
      : Math.max(0, end - request.limit);
  const limit = end === undefined ? request.limit : end - offset;
  const found = await listRows(runner, dataset, { where, order, offset, limit: limit + 1 });
  return {
    rows: found.slice(0, limit),
    hasNext: found.length > limit,
    hasPrevious: offset > 0,
    cursorAt: (at) => encode(order, [offset + at]),
  };
}

/** The rows that sort after these values. NULL sorts before every value. */
function beyond(order: readonly Order[], values: readonly Json[]): Sql {
  return anyOf(
    order.map(({ column, descending }, at) => {
      const value = values[at];
      const same = order.slice(0, at).map((earlier, position) => testsOf(earlier.column, { eq: values[position] }));
      if (value === null) return descending ? sql`FALSE` : allOf([...same, testsOf(column, { ne: null })]);
      const nulls = descending && column.nullable ? [testsOf(column, { eq: null })] : [];
      return allOf([...same, anyOf([testsOf(column, descending ? { lt: value } : { gt: value }), ...nulls])]);
    }),
  );
}

function signatureOf(order: readonly Order[]): string {
  return order.map(({ column, descending }) => (descending ? '-' : '') + column.name).join();
}

function encode(order: readonly Order[], values: readonly Json[]): string {
  return Buffer.from(printJson([signatureOf(order), ...values])).toString('base64url');
}

function decode(cursor: string, order: readonly Order[], count: number): Json[] {
  let decoded: Json;
  try {
    decoded = parseJson(Buffer.from(cursor, 'base64url').toString());
  } catch {
    throw notOurs();
  }
  if (!Array.isArray(decoded) || decoded[0] !== signatureOf(order) || decoded.length !== count + 1) throw notOurs();
  return decoded.slice(1) as Json[];
}

function notOurs(): Error {
  return invalid('The cursor does not come from this list in this order');
}
