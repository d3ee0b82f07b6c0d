/**
 * The one language of conditions. REST, GraphQL and MCP all give a filter in this form:
 *
 *     { "status": "open", "total": { "gte": 10, "lt": 20 }, "OR": [{ "note": null }, { "note": { "contains": "x" } }] }
 */
import { invalid } from '../errors.js';
import { isObject, type Json, type JsonObject, parseJson } from '../json.js';
import { type Column, columnOf, type Dataset } from './datasets.js';
import { joined, named, Sql, sql } from './runner.js';
import { valueFor } from './values.js';

type Operator = (column: Column, value: Json) => Sql;

export const CONNECTIVES = ['AND', 'OR', 'NOT'];
const MAX_DEPTH = 16;
/** A statement is planned without a pause. */
const MAX_VALUES = 10_000;
const MAX_WORDS = 32;

const compare =
  (operator: string): Operator =>
  (column, value) =>
    sql`${named(column.name)} ${new Sql(operator)} ${comparand(column, value)}`;

const equal: Operator = (column, value) => (value === null ? isNull(column, true) : compare('=')(column, value));
const unequal: Operator = (column, value) => (value === null ? isNull(column, false) : compare('<>')(column, value));
const isNull: Operator = (column, value) =>
  flagOf(value) ? sql`${named(column.name)} IS NULL` : sql`${named(column.name)} IS NOT NULL`;

const among: Operator = (column, value) => {
  const values = listOf(value).map((each) => comparand(column, each));
  return values.length === 0 ? sql`FALSE` : sql`${named(column.name)} IN (${joined(values)})`;
};

const like =
  (before: string, after: string): Operator =>
  (column, value) =>
    sql`${named(column.name)} LIKE ${before + textOf(value).replace(/[\\%_]/g, '\\$&') + after}`;

/** By their names in lower case, without underscores or a leading `$`. */
const OPERATORS = new Map<string, Operator>(
  Object.entries({
    eq: equal,
    equals: equal,
    ne: unequal,
    not: unequal,
    gt: compare('>'),
    gte: compare('>='),
    lt: compare('<'),
    lte: compare('<='),
    in: among,
    notin: (column, value) => sql`NOT (${among(column, value)})`,
    nin: (column, value) => sql`NOT (${among(column, value)})`,
    between(column, value) {
      const ends = listOf(value);
      if (ends.length !== 2) throw invalid('between takes two values');
      return allOf([compare('>=')(column, ends[0]), compare('<=')(column, ends[1])]);
    },
    like: (column, value) => sql`${named(column.name)} LIKE ${textOf(value)}`,
    contains: like('%', '%'),
    startswith: like('', '%'),
    endswith: like('%', ''),
    isnull: isNull,
    null: isNull,
  } satisfies Record<string, Operator>),
);

export function conditionOf(dataset: Dataset, filter: Json = null): Sql {
  let room = MAX_VALUES;
  return conditionAt(dataset, filter, 0, (values) => {
    if ((room -= values) < 0) throw tooManyValues();
  });
}

function conditionAt(dataset: Dataset, filter: Json, depth: number, spend: (values: number) => void): Sql {
  if (filter === null || (isObject(filter) && Object.keys(filter).length === 0)) spend(1);
  if (filter === null) return sql`TRUE`;
  if (!isObject(filter)) throw invalid('A filter is an object');
  if (depth > MAX_DEPTH) throw invalid(`A filter nests at most ${MAX_DEPTH} deep`);
  const inner = (value: Json) =>
    (Array.isArray(value) ? (value as Json[]) : [value]).map((each) => conditionAt(dataset, each, depth + 1, spend));
  return allOf(
    Object.entries(filter).map(([name, value]) => {
      if (name === 'AND') return allOf(inner(value));
      if (name === 'OR') return anyOf(inner(value));
      if (name === 'NOT') return sql`NOT (${anyOf(inner(value))})`;
      const tests = testsOf(columnOf(dataset, name), isObject(value) ? value : { eq: value });
      spend(Math.max(1, tests.parameters.length));
      return tests;
    }),
  );
}

/** For a change to many rows. A part that tests nothing, as a variable left out can leave it, must not mean every row. */
export function strictConditionOf(dataset: Dataset, filter: Json | undefined): Sql {
  const condition = conditionOf(dataset, filter);
  if (hasEmptyPart(filter ?? {})) throw invalid('The filter, or a part of it, is empty, and could take every row');
  return condition;
}

function hasEmptyPart(filter: Json): boolean {
  if (Array.isArray(filter)) return filter.length === 0 || (filter as Json[]).some(hasEmptyPart);
  if (!isObject(filter) || Object.keys(filter).length === 0) return true;
  return Object.entries(filter).some(([name, value]) =>
    CONNECTIVES.includes(name) ? hasEmptyPart(value) : isObject(value) && Object.keys(value).length === 0,
  );
}

export function testsOf(column: Column, tests: JsonObject): Sql {
  return allOf(
    Object.entries(tests).map(([name, value]) => {
      const operator = OPERATORS.get(name.toLowerCase().replace(/^\$|_/g, ''));
      if (!operator) throw invalid(`'${name}' is no operator. They are ${[...OPERATORS.keys()].join(', ')}`);
      return operator(column, value);
    }),
  );
}

/** Each word has to be somewhere in some text column. */
export function searchFor({ columns }: Dataset, text: string): Sql {
  const texts = columns.filter(({ kind }) => kind === 'text' || kind === 'member');
  const words = text.split(/\s+/).filter(Boolean);
  if (words.length > MAX_WORDS) throw invalid(`search takes at most ${MAX_WORDS} words`);
  return allOf(words.map((word) => anyOf(texts.map((column) => like('%', '%')(column, word)))));
}

export function equalTo(columns: readonly Column[], values: readonly Json[]): Sql {
  return allOf(columns.map((column, at) => compare('=')(column, values[at])));
}

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 1
    ? conditions[0]
    : conditions.length === 0
      ? sql`TRUE`
      : sql`(${joined(conditions, ' AND ')})`;
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`FALSE` : sql`(${joined(conditions, ' OR ')})`;
}

/** A FLOAT is shown by its shortest digits, which as a double are not equal to it. */
function comparand(column: Column, value: Json): Sql {
  const given = valueFor(column, value);
  return column.type.startsWith('float') ? sql`CAST(${given} AS FLOAT)` : given;
}

/** In a URL, a list is separated by commas, or else is a JSON array. */
function listOf(value: Json): readonly Json[] {
  const list = typeof value === 'string' ? (value.startsWith('[') ? parseJson(value) : value.split(',')) : value;
  if (!Array.isArray(list)) return [list];
  if (list.length > MAX_VALUES) throw tooManyValues();
  return list as Json[];
}

function tooManyValues(): Error {
  return invalid(`A filter has at most ${MAX_VALUES} values`);
}

function textOf(value: Json): string {
  if (typeof value !== 'string' && typeof value !== 'number') throw invalid('A pattern is text');
  return String(value);
}

function flagOf(value: Json): boolean {
  if (value === true || value === 'true' || value === '1' || value === '') return true;
  if (value === false || value === 'false' || value === '0') return false;
  throw invalid('is_null takes true or false');
}
