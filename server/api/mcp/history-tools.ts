/** The tools that read the past. */
import { z } from 'zod';
import { type AsOf, parseExpression, printQuery, type Query, quoteString, type With } from '../../sql/syntax/index.js';
import { invalid } from '../errors.js';
import { columnOf } from '../sql/datasets.js';
import { allOf } from '../sql/filter.js';
import { joined, named, objectOf, type Runner, Sql, sql } from '../sql/runner.js';
import { parseOne } from '../sql/statements.js';
import { rowsOf, TABLE, type Toolbox } from './toolbox.js';

const POINT = z.union([z.string(), z.int().min(0)]).describe("A time in ISO 8601, or a commit's sequence number");

type Point = z.infer<typeof POINT>;

export function addHistoryTools(tools: Toolbox): void {
  const { maxRows } = tools.backend;

  tools.add('query_at_time', {
    description: 'Runs a SELECT on the tables as they were at an earlier time.',
    input: { sql: z.string(), timestamp: POINT },
    async run({ sql: text, timestamp }, runner) {
      tools.backend.checkMayQuery();
      const statement = parseOne(text);
      if (statement.kind !== 'select' || statement.into) throw invalid('query_at_time takes a plain SELECT');
      return rowsOf(
        await runner.run(new Sql(printQuery(inThePast(statement.query, asOf(timestamp), []) as Query)), maxRows),
      );
    },
  });

  tools.add('compare_versions', {
    description: 'Gives the rows of a table that were added, removed and changed between two times.',
    input: {
      table: TABLE,
      from: POINT,
      to: POINT.optional().describe('By default, now'),
      key: z
        .array(z.string())
        .min(1)
        .optional()
        .describe('The columns that identify a row. By default, the primary key'),
    },
    async run({ table, from, to, key }, runner) {
      const dataset = await tools.dataset(runner, table);
      const identity = key?.map((name) => columnOf(dataset, name)) ?? dataset.key;
      if (identity.length === 0) throw invalid(`${dataset.name} has no primary key. Give key`);
      const at = (point: Point | undefined) => {
        if (point === undefined) return dataset.table;
        return typeof point === 'number'
          ? sql`${dataset.table} FOR SYSTEM_TIME AS OF TRANSACTION ${point}`
          : sql`${dataset.table} FOR SYSTEM_TIME AS OF ${timeText(point)}`;
      };
      return compare(
        runner,
        at(from),
        at(to),
        identity.map(({ name }) => name),
        maxRows,
      );
    },
  });
}

async function compare(
  runner: Runner,
  earlier: Sql,
  later: Sql,
  key: readonly string[],
  maxRows: number,
): Promise<object> {
  const namesIn = async (table: Sql) =>
    (await runner.run(sql`SELECT * FROM ${table} LIMIT 0`)).fields.map(({ name }) => name);
  const [oldNames, newNames] = [await namesIn(earlier), await namesIn(later)];
  const sameKey = allOf(key.map((name) => sql`${named('a', name)} = ${named('b', name)}`));
  // As bytes, since a collation would hide a change of case.
  const sameValues = oldNames
    .filter((name) => newNames.includes(name))
    .map((name) => sql`CAST(${named('a', name)} AS BINARY) <=> CAST(${named('b', name)} AS BINARY)`);
  const order = joined(key.map((name) => named('a', name)));
  const onlyIn = (one: Sql, other: Sql) =>
    runner.run(
      sql`SELECT * FROM ${one} AS a WHERE NOT EXISTS (SELECT 1 FROM ${other} AS b WHERE ${sameKey}) ORDER BY ${order}`,
      maxRows,
    );
  const [added, removed] = [await onlyIn(later, earlier), await onlyIn(earlier, later)];
  const changed = await runner.run(
    sql`SELECT a.*, b.* FROM ${earlier} AS a JOIN ${later} AS b ON ${sameKey} WHERE NOT (${allOf(sameValues)}) ORDER BY ${order}`,
    maxRows,
  );
  return {
    added: added.rows.map((row) => objectOf(newNames, row)),
    removed: removed.rows.map((row) => objectOf(oldNames, row)),
    changed: changed.rows.map((row) => ({
      before: objectOf(oldNames, row),
      after: objectOf(newNames, row.slice(oldNames.length)),
    })),
    columns_added: newNames.filter((name) => !oldNames.includes(name)),
    columns_removed: oldNames.filter((name) => !newNames.includes(name)),
    truncated: [added, removed, changed].some(({ isTruncated }) => isTruncated),
  };
}

function timeText(point: string): string {
  return point.replace(/Z$/, '+00:00');
}

function asOf(point: Point): AsOf {
  return typeof point === 'number'
    ? { unit: 'transaction', value: parseExpression(String(point)) }
    : { unit: 'timestamp', value: parseExpression(quoteString(timeText(point))) };
}

/** A copy of a piece of a query, in which each table without a time of its own has this one. `common` are the names of WITH. */
function inThePast(tree: unknown, time: AsOf, common: readonly string[]): unknown {
  if (Array.isArray(tree)) return tree.map((each) => inThePast(each, time, common));
  if (typeof tree !== 'object' || tree === null || Object.getPrototypeOf(tree) !== Object.prototype) return tree;
  const node = tree as { kind?: string; database?: string; name?: string; asOf?: AsOf; with?: With };
  if (node.kind === 'table')
    return node.database === undefined && common.includes(node.name!) ? node : { ...node, asOf: node.asOf ?? time };
  const names = node.with?.tables.map(({ name }) => name) ?? [];
  const copy = Object.entries(node).map(([name, child]) => [
    name,
    name === 'with' ? undefined : inThePast(child, time, [...common, ...names]),
  ]);
  const tables = node.with?.tables.map((table, at) =>
    inThePast(table, time, [...common, ...names.slice(0, at + Number(node.with!.recursive))]),
  );
  return { ...Object.fromEntries(copy), ...(tables && { with: { ...node.with, tables } }) } as unknown;
}
