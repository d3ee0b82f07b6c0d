/** The tool that sums up a table's values. */
import { z } from 'zod';
import { invalid } from '../errors.js';
import { type Column, columnOf, type Dataset, isNumeric } from '../sql/datasets.js';
import { joined, named, objectsOf, type Runner, type Sql, sql } from '../sql/runner.js';
import { TABLE, type Toolbox } from './toolbox.js';

const COMMONEST_VALUES = 10;
const OUTLIER_DEVIATIONS = 3;
const MAX_CORRELATED_COLUMNS = 10;

type Analysis = (
  runner: Runner,
  dataset: Dataset,
  column: Column,
  all: readonly Column[],
) => Promise<object | undefined>;

const ANALYSES = {
  async summary(runner, { table }, column) {
    const value = named(column.name);
    const measures = [sql`COUNT(*) - COUNT(${value}) AS null_count`];
    if (isPlain(column))
      measures.push(sql`COUNT(DISTINCT ${value}) AS distinct_count, MIN(${value}) AS min, MAX(${value}) AS max`);
    if (isNumeric(column)) measures.push(sql`AVG(${value}) AS mean, STDDEV_POP(${value}) AS stddev`);
    return (await select(runner, sql`SELECT ${joined(measures)} FROM ${table}`))[0];
  },

  async distribution(runner, { table }, column) {
    if (!isPlain(column)) return undefined;
    const commonest = sql`SELECT ${named(column.name)} AS value, COUNT(*) AS count FROM ${table} GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${COMMONEST_VALUES}`;
    return { commonest: await select(runner, commonest) };
  },

  async outliers(runner, { table }, column) {
    if (!isNumeric(column)) return undefined;
    const value = named('t', column.name);
    const [found] = await select(
      runner,
      sql`
      SELECT COUNT(*) AS outlier_count, MIN(${value}) AS min, MAX(${value}) AS max
      FROM ${table} AS t, (SELECT AVG(${value}) AS mean, STDDEV_POP(${value}) AS deviation FROM ${table} AS t) AS s
      WHERE ABS(${value} - s.mean) > ${OUTLIER_DEVIATIONS} * s.deviation`,
    );
    return found;
  },

  /** Pearson's, from the variance of the sum, over the rows that have both values. */
  async correlation(runner, { table }, column, all) {
    const numbers = all.filter(isNumeric);
    if (numbers.length > MAX_CORRELATED_COLUMNS)
      throw invalid(`Name at most ${MAX_CORRELATED_COLUMNS} numeric columns`);
    if (!isNumeric(column)) return undefined;
    const correlations = [];
    for (const other of numbers.filter((each) => each !== column)) {
      const [x, y] = [column, other].map(({ name }) => sql`CAST(${named(name)} AS DOUBLE)`);
      const coefficient = sql`(VAR_POP(${x} + ${y}) - VAR_POP(${x}) - VAR_POP(${y})) / NULLIF(2 * STDDEV_POP(${x}) * STDDEV_POP(${y}), 0)`;
      const [found] = await select(
        runner,
        sql`SELECT ROUND(${coefficient}, 6) AS coefficient FROM ${table} WHERE ${x} + ${y} IS NOT NULL`,
      );
      correlations.push({ with: other.name, ...found });
    }
    return { correlations };
  },
} satisfies Record<string, Analysis>;

export function addProfileTool(tools: Toolbox): void {
  tools.add('analyze', {
    description: `Profiles a table's columns: their ranges and NULLs, their commonest values, their correlations, or the values over ${OUTLIER_DEVIATIONS} standard deviations from the mean.`,
    input: {
      table: TABLE,
      columns: z.array(z.string()).min(1).max(100).optional(),
      analysis_type: z.enum(['summary', 'distribution', 'correlation', 'outliers']).default('summary'),
    },
    async run({ table, columns: names, analysis_type: type }, runner) {
      const dataset = await tools.dataset(runner, table);
      const chosen = names?.map((name) => columnOf(dataset, name)) ?? dataset.columns;
      const [counted] = await select(runner, sql`SELECT COUNT(*) AS row_count FROM ${dataset.table}`);
      const columns = [];
      for (const column of chosen) {
        const found = await ANALYSES[type](runner, dataset, column, chosen);
        if (found) columns.push({ name: column.name, type: column.type, ...found });
      }
      return { ...counted, columns };
    },
  });
}

async function select(runner: Runner, statement: Sql): Promise<object[]> {
  return objectsOf(await runner.run(statement));
}

function isPlain({ kind }: Column): boolean {
  return kind !== 'bytes' && kind !== 'json' && kind !== 'vector';
}
