import { loadTpch, tpchQueries } from '../interop/tpch/data.js';
import { connect } from '../support/server.js';
import type { Contestant } from './contestants.js';
import { geometricMean, measure, median, printRow, ratioText } from './rounds.js';

export async function benchTpch(contestants: readonly Contestant[], rounds: number, scale: number): Promise<void> {
  const connections = await Promise.all(contestants.map(({ port }) => connect(port)));
  for (const connection of connections) await loadTpch(connection, Math.round(scale * 100));

  printRow(['Query, ms', ...contestants.map(({ name }) => name), 'Times faster']);
  const ratios: number[] = [];
  for (const [index, sql] of tpchQueries().entries()) {
    const result = await measure(contestants, rounds, async (contestant) => {
      const start = performance.now();
      await connections[contestants.indexOf(contestant)].query(sql);
      return 1 / (performance.now() - start);
    });
    printRow([String(index + 1), ...result.medians.map((rate) => (1 / rate).toFixed(0)), ratioText(result)]);
    ratios.push(median(result.ratios));
  }
  console.log(`Geometric mean: ${geometricMean(ratios).toFixed(2)}`);
}
