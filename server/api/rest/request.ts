/** What the URL of a dataset's route says. */
import { hash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { callerOf } from '../caller.js';
import { invalid } from '../errors.js';
import { type Json, type JsonObject, parseJson, printJson } from '../json.js';
import { type Column, columnOf, type Dataset, datasetNamed } from '../sql/datasets.js';
import { allOf, conditionOf, searchFor, testsOf } from '../sql/filter.js';
import type { Order } from '../sql/reads.js';
import type { Sql } from '../sql/runner.js';

export const DATA = '/api/v1/datasets/:dataset/data';

export type Query = Record<string, string | string[] | undefined>;
export type DataRoute = { Params: { dataset: string; id: string; relation: string }; Querystring: Query };
export type DataRequest = FastifyRequest<DataRoute>;

export const FLAG = z.stringbool();
export const COUNT = z.coerce.number().int().min(0);
/** Commas within parentheses do not separate. */
export const LIST = z
  .union([z.string(), z.array(z.string())])
  .default([])
  .transform((given) =>
    [given].flat().flatMap((text) =>
      text
        .split(/,(?![^(]{0,200}\))/)
        .map((item) => item.trim())
        .filter(Boolean),
    ),
  );

export const CARRIED_SECRETS = ['api_key', 'access_token'];
/** As the end of a path, these mean something else. */
const NO_PLAIN_ID = /^(\.{0,2}|aggregate|export|stream|ws)$|^\["/;

/** A parameter that the route does not know is refused: a mistyped filter must not give every row. */
export function parseQuery<Shape extends z.ZodRawShape>(query: Query, shape: Shape, takesFilters = true) {
  const isOwn = (name: string) =>
    !CARRIED_SECRETS.includes(name) && !(takesFilters && /^(filter($|\[)|search$)/.test(name));
  return z.strictObject(shape).parse(Object.fromEntries(Object.entries(query).filter(([name]) => isOwn(name))));
}

export function datasetFor(request: DataRequest): Promise<Dataset> {
  return datasetNamed(callerOf(request).runner, request.params.dataset);
}

/** A key of several columns is separated by commas. Any key may be a JSON array, and a single one then holds a string. */
export function keyIn(dataset: Dataset, id: string): readonly Json[] {
  if (dataset.key.length < 2) return id.startsWith('["') ? (parseJson(id) as Json[]) : [id];
  return id.startsWith('[') ? (parseJson(id) as Json[]) : id.split(',');
}

export function pathOf({ database, name }: Dataset, key?: readonly Json[]): string {
  const path = DATA.replace(':dataset', () => encodeURIComponent(`${database}.${name}`));
  if (!key) return path;
  const texts = key.map((value) => (typeof value === 'string' ? value : printJson(value)));
  const isPlain = key.length === 1 ? !NO_PLAIN_ID.test(texts[0]) : !texts.some((text) => /^\[|,/.test(text));
  return `${path}/${isPlain ? texts.map(encodeURIComponent).join() : encodeURIComponent(printJson(key))}`;
}

/** `filter[column][operator]=value`, `filter[column]=value`, `filter=column:operator:value`, or `filter=` and JSON. */
export function whereIn(dataset: Dataset, query: Query): Sql {
  const conditions = Object.entries(query).flatMap(([name, given]) =>
    [given ?? []].flat().flatMap((value): Sql | [] => {
      if (name === 'search') return searchFor(dataset, value);
      if (name === 'filter' && value.startsWith('{')) return conditionOf(dataset, parseJson(value));
      if (name !== 'filter' && !name.startsWith('filter[')) return [];
      const [, column, operator = 'eq', text = value] =
        (name === 'filter' ? /^([^:]+):(\w+):(.*)$/s.exec(value) : /^filter\[(.+?)\](?:\[(\w+)\])?$/s.exec(name)) ?? [];
      if (column === undefined) throw invalid(`${name}=${value} is no filter. Write filter[column][operator]=value`);
      return testsOf(columnOf(dataset, column), { [operator]: text });
    }),
  );
  return allOf(conditions);
}

/** `-column` or `column:desc` descends. */
export function orderIn(dataset: Dataset, sort: readonly string[]): Order[] {
  return sort.map((item) => {
    const [, name, direction] = /^(.*):(asc|desc)$/is.exec(item) ?? [];
    return name === undefined
      ? { column: columnOf(dataset, item.replace(/^[-+]/, '')), descending: item.startsWith('-') }
      : { column: columnOf(dataset, name), descending: direction.toLowerCase() === 'desc' };
  });
}

export function columnsIn(
  dataset: Dataset,
  fields: readonly string[],
  exclude: readonly string[] = [],
): readonly Column[] {
  if (fields.length + exclude.length === 0) return dataset.columns;
  const excluded = exclude.map((name) => columnOf(dataset, name));
  const columns = (fields.length > 0 ? fields.map((name) => columnOf(dataset, name)) : dataset.columns).filter(
    (column) => !excluded.includes(column),
  );
  if (columns.length === 0) throw invalid('No column is left');
  return columns;
}

export function narrowed(dataset: Dataset, row: JsonObject, columns: readonly Column[]): JsonObject {
  return columns === dataset.columns
    ? row
    : Object.fromEntries(columns.filter(({ name }) => Object.hasOwn(row, name)).map(({ name }) => [name, row[name]]));
}

export function tagOf(row: JsonObject, printed = printJson(row)): string {
  return `"${hash('sha256', printed, 'base64url').slice(0, 22)}"`;
}

export function isAmongTags(header: string, tag: string): boolean {
  return header.split(',').some((given) => ['*', tag, tag.slice(1, -1)].includes(given.trim()));
}
