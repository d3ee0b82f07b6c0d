import { loadTpch, tpchQueries } from '../interop/tpch/data.js';
import { connect } from '../support/server.js';
import type { Contestant } from './contestants.js';
import { type Comparison, geometricMean, measure, median, printHeading, printRow, ratioText } from './rounds.js';

export async function benchTpch(
  contestants: readonly Contestant[],
  rounds: number,
  scale: number,
): Promise<Comparison[]> {
  const connections = await Promise.all(contestants.map(({ port }) => connect(port)));
  for (const connection of connections) await loadTpch(connection, Math.round(scale * 100));

  printHeading(['Query, ms', ...contestants.map(({ name }) => name), 'Times faster']);
  const rows = [];
  for (const [index, sql] of tpchQueries().entries()) {
    const result = await measure(contestants, rounds, async (contestant) => {
      const start = performance.now();
      await connections[contestants.indexOf(contestant)].query(sql);
      return 1 / (performance.now() - start);
    });
    printRow([String(index + 1), ...result.medians.map((rate) => (1 / rate).toFixed(0)), ratioText(result)]);
    rows.push({ label: `Query ${index + 1}`, ratios: result.ratios });
  }
  console.log(`\nGeometric mean: ${geometricMean(rows.map(({ ratios }) => median(ratios))).toFixed(2)}`);
  return [{ title: `TPC-H-derived, scale ${scale}`, rows }];
}
