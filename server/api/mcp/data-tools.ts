/** The tools that find, read and change rows. */
import { z } from 'zod';
import { invalid } from '../errors.js';
import type { Json, JsonObject } from '../json.js';
import { columnOf, describeDataset } from '../sql/datasets.js';
import { conditionOf, strictConditionOf } from '../sql/filter.js';
import { columnList } from '../sql/reads.js';
import { named, NOTHING, objectsOf, sql } from '../sql/runner.js';
import { bindParameters, checkKind, explainStatement } from '../sql/statements.js';
import { valueFor } from '../sql/values.js';
import { deleteRows, insertRow, patchRows } from '../sql/writes.js';
import { FILTER, rowsOf, TABLE, type Toolbox } from './toolbox.js';

const ROW = z.record(z.string(), z.unknown());
const STATEMENT = {
  sql: z.string().describe("One statement in MySQL's dialect"),
  params: z
    .union([z.array(z.unknown()), ROW])
    .optional()
    .describe('A list for the placeholders ?, or an object for :name'),
};

export function addDataTools(tools: Toolbox): void {
  const { backend } = tools;
  const { maxRows, allowsWrites } = backend;
  const limit = z.int().min(0).max(maxRows);
  const unlessAllowed = allowsWrites ? '' : ' Writes are switched off on this server.';
  const statementIn = (given: { sql: string; params?: unknown }) => {
    backend.checkMayQuery();
    const statement = bindParameters(given.sql, given.params as Json | undefined);
    checkKind(statement, allowsWrites ? 'calls' : 'rows');
    return statement;
  };

  tools.add('query', {
    description: `Runs SQL, and gives at most ${maxRows} rows.${unlessAllowed}`,
    input: { ...STATEMENT, limit: limit.default(maxRows) },
    writes: true,
    run: async (given, runner) => rowsOf(await runner.run(statementIn(given), given.limit)),
  });

  tools.add('explain', {
    description: 'Shows how a statement would run, without running it.',
    input: STATEMENT,
    run: (given, runner) => explainStatement(runner, statementIn(given)),
  });

  tools.add('list_tables', {
    description: 'Lists the tables and views, with an estimate of their rows.',
    input: { database: z.string().optional() },
    async run({ database = backend.database }, runner) {
      const chosen =
        database === undefined ? sql`NOT IN ('information_schema', 'performance_schema', 'mysql')` : sql`= ${database}`;
      const tables = await runner.run(sql`
        SELECT TABLE_SCHEMA AS ${named('database')}, TABLE_NAME AS name, IF(TABLE_TYPE = 'VIEW', 'view', 'table') AS type, TABLE_ROWS AS estimated_rows
        FROM information_schema.TABLES WHERE TABLE_SCHEMA ${chosen} ORDER BY 1, 2`);
      return { tables: objectsOf(tables) };
    },
  });

  tools.add('describe_table', {
    description: "Gives a table's columns, key, indexes and relations.",
    input: { table_name: TABLE.optional(), table: TABLE.optional().describe('Another name for table_name') },
    async run({ table_name, table = table_name }, runner) {
      if (table === undefined) throw invalid('Give table_name');
      const dataset = await tools.dataset(runner, table);
      const indexes = await runner.run(sql`
        SELECT INDEX_NAME AS name, MIN(NON_UNIQUE) = 0 AS is_unique, GROUP_CONCAT(COLUMN_NAME ORDER BY SEQ_IN_INDEX) AS columns
        FROM information_schema.STATISTICS WHERE TABLE_SCHEMA = ${dataset.database} AND TABLE_NAME = ${dataset.name} GROUP BY INDEX_NAME`);
      return { ...describeDataset(dataset), indexes: objectsOf(indexes) };
    },
  });

  tools.add('insert', {
    description: `Adds one row or several, all or none.${unlessAllowed}`,
    input: { table: TABLE, data: z.union([ROW, z.array(ROW).max(maxRows)]) },
    writes: true,
    async run({ table, data }, runner) {
      const dataset = await tools.dataset(runner, table);
      const rows = [];
      for (const row of [data].flat()) rows.push((await insertRow(runner, dataset, row as JsonObject)).row);
      return { affected_rows: rows.length, rows };
    },
  });

  tools.add('update', {
    description: `Sets columns in the rows that match. {"$inc": {"column": 1}} adds to one.${unlessAllowed}`,
    input: { table: TABLE, data: ROW, where: FILTER },
    writes: true,
    async run({ table, data, where }, runner) {
      const dataset = await tools.dataset(runner, table);
      return {
        affected_rows: await patchRows(
          runner,
          dataset,
          strictConditionOf(dataset, where as JsonObject),
          data as JsonObject,
        ),
      };
    },
  });

  tools.add('delete', {
    description: `Deletes the rows that match.${unlessAllowed}`,
    input: { table: TABLE, where: FILTER },
    writes: true,
    async run({ table, where }, runner) {
      const dataset = await tools.dataset(runner, table);
      return { affected_rows: await deleteRows(runner, dataset, strictConditionOf(dataset, where as JsonObject)) };
    },
  });

  tools.add('vector_search', {
    description:
      'Finds the rows whose VECTOR column is nearest to a vector. It is exact: every row that matches is compared.',
    input: {
      table: TABLE,
      vector: z.array(z.number()).min(1),
      column: z.string().optional().describe('Needed only if the table has several VECTOR columns'),
      metric: z
        .enum(['cosine', 'euclidean', 'dot'])
        .default('cosine')
        .describe('For dot, the largest product is the nearest'),
      limit: limit.default(Math.min(10, maxRows)),
      filters: FILTER.optional(),
    },
    async run({ table, vector, column: name, metric, limit: count, filters }, runner) {
      const dataset = await tools.dataset(runner, table);
      const vectors = (name === undefined ? dataset.columns : [columnOf(dataset, name)]).filter(
        ({ kind }) => kind === 'vector',
      );
      if (vectors.length !== 1) throw invalid(`Name one VECTOR column of ${dataset.name}`);
      const others = dataset.columns.filter(({ kind }) => kind !== 'vector');
      const distance = sql`DISTANCE(${named(vectors[0].name)}, ${valueFor(vectors[0], vector)}, ${metric})`;
      return rowsOf(
        await runner.run(sql`
          SELECT ${distance} AS _distance, ${columnList(others.length > 0 ? others : vectors)} FROM ${dataset.table}
          WHERE ${conditionOf(dataset, filters as JsonObject | undefined)} HAVING _distance IS NOT NULL
          ORDER BY 1 ${metric === 'dot' ? sql`DESC` : NOTHING} LIMIT ${count}`),
      );
    },
  });
}
