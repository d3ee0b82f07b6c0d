/**
 * A point select's latency while another connection does something large. Selects are due at a fixed rate, and each
 * is timed from when it was due: a stall counts against every select that it delays, and not just the one under way.
 */
import { setTimeout } from 'node:timers/promises';
import { connect } from '../support/server.js';
import { withWorkshop } from './bulk-jobs.js';
import type { Contestant } from './contestants.js';
import { printHeading, printRow, spreadText, takeTurns } from './rounds.js';
import type { Settings } from './settings.js';
import { settle } from './usage.js';

const INTERVAL_MS = 2;
const SCAN = "SELECT COUNT(*), MAX(pad) FROM sbtest.sbtest1 WHERE c LIKE '%123%'";

export function benchBeside(contestants: readonly Contestant[], { rows, rounds, seconds }: Settings): Promise<void> {
  const report = async (label: string, turn: (one: Contestant) => Promise<number[]>) => {
    const cells = (await takeTurns(contestants, rounds, turn)).flatMap((turns) => [
      spreadText(
        turns.map((latencies) => percentile(latencies, 99)),
        1,
      ),
      percentile(turns.flat(), 100).toFixed(0),
    ]);
    printRow([label, ...cells]);
  };
  const scanForSeconds = async ({ port }: Contestant) => {
    const connection = await connect(port);
    const endMs = performance.now() + seconds * 1000;
    while (performance.now() < endMs) await connection.query(SCAN);
    await connection.end();
  };

  return withWorkshop(contestants, rows, async ({ jobs, perform }) => {
    printHeading(['A point select beside, ms', ...contestants.flatMap(({ name }) => [`${name}, p99`, 'Worst'])]);
    await settle(contestants);
    await report('Nothing', (one) => latenciesDuring(one, rows, () => setTimeout(seconds * 1000)));
    await report('Scans of the table', (one) => latenciesDuring(one, rows, () => scanForSeconds(one)));
    for (const job of jobs)
      await report(job.label, (one) => perform(job, one, (work) => latenciesDuring(one, rows, work)));
  });
}

/** In milliseconds. The selects read the same table that the scans read and the indexes are built on. */
async function latenciesDuring({ port }: Contestant, rows: number, work: () => Promise<unknown>): Promise<number[]> {
  const connection = await connect(port);
  const statement = await connection.prepare('SELECT c FROM sbtest.sbtest1 WHERE id = ?');
  const latencies: number[] = [];
  let endMs = Infinity;
  const select = async () => {
    for (let dueMs = performance.now(); dueMs < endMs; dueMs += INTERVAL_MS) {
      while (performance.now() < dueMs) await setTimeout(1);
      await statement.execute([1 + Math.floor(Math.random() * rows)]);
      latencies.push(performance.now() - dueMs);
    }
  };
  // The work goes first, since spawning a client blocks this process for a moment.
  await Promise.all([work().finally(() => (endMs = performance.now())), select()]);
  await connection.end();
  return latencies;
}

function percentile(latencies: readonly number[], percent: number): number {
  return latencies.toSorted((a, b) => a - b)[Math.ceil((latencies.length * percent) / 100) - 1];
}
