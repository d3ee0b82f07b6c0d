/** Reading a dataset: by key, as a list, and along foreign keys. */
import { invalid } from '../errors.js';
import type { Json, JsonObject } from '../json.js';
import { type Column, columnOf, type Dataset, type Relation } from './datasets.js';
import { allOf, equalTo } from './filter.js';
import { joined, named, NOTHING, objectOf, objectsOf, type Result, type Runner, Sql, sql } from './runner.js';

export const MAX_PAGE_ROWS = 1000;
export const PARENTS_AT_ONCE = 50;

export interface Order {
  readonly column: Column;
  readonly descending: boolean;
}

export interface Selection {
  readonly where: Sql;
  readonly order: readonly Order[];
  readonly limit?: number;
  readonly offset?: number;
}

/** The primary key breaks ties, so that pages neither overlap nor leave gaps. */
export function totalOrder({ key }: Dataset, order: readonly Order[]): Order[] {
  const rest = key.filter((column) => !order.some((given) => given.column === column));
  return [...order, ...rest.map((column) => ({ column, descending: order.at(-1)?.descending ?? false }))];
}

export function columnList(columns: readonly Column[]): Sql {
  return joined(columns.map(({ name }) => named(name)));
}

export function selectFrom(dataset: Dataset, items: Sql, { where, order, limit, offset = 0 }: Selection): Sql {
  const keys = totalOrder(dataset, order).map(({ column, descending }) =>
    descending ? sql`${named(column.name)} DESC` : named(column.name),
  );
  const orderBy = keys.length > 0 ? sql` ORDER BY ${joined(keys)}` : NOTHING;
  const range = limit === undefined ? NOTHING : sql` LIMIT ${limit} OFFSET ${offset}`;
  return sql`SELECT ${items} FROM ${dataset.table} WHERE ${where}${orderBy}${range}`;
}

export async function listRows(
  runner: Runner,
  dataset: Dataset,
  selection: Selection,
  columns = dataset.columns,
): Promise<JsonObject[]> {
  return objectsOf(whole(await runner.run(selectFrom(dataset, columnList(columns), selection))));
}

export async function countRows(runner: Runner, dataset: Dataset, where: Sql): Promise<number> {
  return (await runner.run(sql`SELECT COUNT(*) FROM ${dataset.table} WHERE ${where}`)).rows[0][0] as number;
}

export function byKey({ database, name, key }: Dataset, values: readonly Json[]): Sql {
  if (key.length === 0) throw invalid(`${database}.${name} has no primary key. Use a filter`);
  if (values.length !== key.length)
    throw invalid(`The key of ${database}.${name} is ${key.map((column) => column.name).join(', ')}`);
  return equalTo(key, values);
}

const selectsOfAll = new WeakMap<Dataset, Sql>();

export async function findRow(
  runner: Runner,
  dataset: Dataset,
  key: readonly Json[],
  lock = NOTHING,
): Promise<JsonObject | undefined> {
  let select = selectsOfAll.get(dataset);
  if (!select) selectsOfAll.set(dataset, (select = sql`SELECT ${columnList(dataset.columns)} FROM ${dataset.table}`));
  return objectsOf(await runner.run(sql`${select} WHERE ${byKey(dataset, key)} ${lock}`))[0];
}

/** For each row, those of `other` that it is related to. SQL matches them, so that collations count as in a join. */
export async function relatedRows(
  runner: Runner,
  relation: Relation,
  other: Dataset,
  rows: readonly JsonObject[],
  selection: Selection,
): Promise<JsonObject[][]> {
  const matched = relation.other.columns.map((name) => columnOf(other, name));
  const names = other.columns.map(({ name }) => name);
  const related = rows.map((): JsonObject[] => []);
  for (let first = 0; first < rows.length; first += PARENTS_AT_ONCE) {
    const selects = rows.slice(first, first + PARENTS_AT_ONCE).map((row, at) => {
      const where = allOf([
        equalTo(
          matched,
          relation.columns.map((name) => row[name]),
        ),
        selection.where,
      ]);
      return sql`(${selectFrom(other, sql`${columnList(other.columns)}, ${new Sql(String(at))} AS ${named('#')}`, { ...selection, where })})`;
    });
    for (const row of whole(await runner.run(joined(selects, ' UNION ALL '))).rows) {
      related[first + (row.at(-1) as number)].push(objectOf(names, row));
    }
  }
  return related;
}

export function whole(result: Result): Result {
  if (result.isTruncated) throw invalid('The rows are too large for one answer. Ask for fewer, or export them');
  return result;
}
