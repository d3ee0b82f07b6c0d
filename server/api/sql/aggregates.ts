/** Groups and their measures, from lists such as `date_trunc(month,created_at)` and `count,sum(amount)`. */
import { invalid } from '../errors.js';
import { type Column, columnOf, type Dataset } from './datasets.js';
import { allOf } from './filter.js';
import { joined, named, NOTHING, Sql, sql } from './runner.js';
import { valueFor } from './values.js';

export interface Aggregation {
  readonly groups: readonly string[];
  readonly measures: readonly string[];
  /** Such as `count>10`. */
  readonly having: readonly string[];
  /** Names of the answer's columns, with `-` before those that descend. */
  readonly sort: readonly string[];
  readonly where: Sql;
  readonly limit: number;
  readonly offset: number;
}

interface Item extends Pick<Column, 'name' | 'kind'> {
  readonly value: Sql;
}

const PERIODS = new Map(
  Object.entries({
    year: '%Y-01-01',
    month: '%Y-%m-01',
    day: '%Y-%m-%d',
    hour: '%Y-%m-%d %H:00:00',
    minute: '%Y-%m-%d %H:%i:00',
  }),
);

export function selectAggregates(dataset: Dataset, aggregation: Aggregation): Sql {
  const groups = aggregation.groups.map((text) => groupOf(dataset, text));
  const items = [...groups, ...aggregation.measures.map((text) => measureOf(dataset, text))];
  const positionOf = (name: string) => {
    const position = items.findIndex((item) => item.name === name);
    if (position < 0) throw invalid(`'${name}' is none of ${items.map((item) => item.name).join(', ')}`);
    return position;
  };
  const having = aggregation.having.map((text) => {
    const [, name = text, operator, value] = /^(.*?\S)\s*(>=|<=|<>|!=|[<>=])\s*(.*)$/.exec(text) ?? [];
    const item = name.includes('(') ? measureOf(dataset, name) : items[positionOf(name)];
    if (operator === undefined) throw invalid(`having takes comparisons such as count>10, not '${text}'`);
    // The column inside a period is not among the groups, so HAVING knows a group only by its name.
    return sql`${groups.includes(item) ? named(item.name) : item.value} ${new Sql(operator)} ${valueFor(item, value)}`;
  });
  const numbers = groups.map((_, at) => new Sql(String(at + 1)));
  const order = aggregation.sort.map(
    (text) => new Sql(`${positionOf(text.replace(/^-/, '')) + 1}${text.startsWith('-') ? ' DESC' : ''}`),
  );
  const clause = (words: Sql, parts: readonly Sql[]) => (parts.length > 0 ? sql`${words} ${joined(parts)}` : NOTHING);
  return sql`SELECT ${joined(items.map(({ name, value }) => sql`${value} AS ${named(name)}`))} FROM ${dataset.table}
    WHERE ${aggregation.where} ${clause(sql`GROUP BY`, numbers)} HAVING ${allOf(having)} ${clause(sql`ORDER BY`, [...order, ...numbers])}
    LIMIT ${aggregation.limit} OFFSET ${aggregation.offset}`;
}

function groupOf(dataset: Dataset, text: string): Item {
  const [, period, name = text] = /^date_trunc\((\w+),\s*(.+)\)$/.exec(text) ?? [];
  const column = columnOf(dataset, name);
  if (period === undefined) return { ...column, value: named(column.name) };
  const format = PERIODS.get(period);
  if (!format) throw invalid(`date_trunc takes ${[...PERIODS.keys()].join(', ')}, not '${period}'`);
  return {
    name: `${column.name}_${period}`,
    kind: 'text',
    value: sql`DATE_FORMAT(${named(column.name)}, ${new Sql(`'${format}'`)})`,
  };
}

function measureOf(dataset: Dataset, text: string): Item {
  if (text === 'count' || text === 'count(*)') return { name: 'count', kind: 'integer', value: sql`COUNT(*)` };
  const [, measure, name] = /^(count|count_distinct|sum|avg|min|max|stddev)\((.+)\)$/.exec(text) ?? [];
  if (measure === undefined)
    throw invalid(`'${text}' is not count, or count, count_distinct, sum, avg, min, max or stddev of a column`);
  const column = columnOf(dataset, name);
  const opening = new Sql(measure === 'count_distinct' ? 'COUNT(DISTINCT' : `${measure.toUpperCase()}(`);
  const kind = measure === 'min' || measure === 'max' ? column.kind : 'decimal';
  return { name: `${measure}_${column.name}`, kind, value: sql`${opening} ${named(column.name)})` };
}
