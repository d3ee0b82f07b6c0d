/** sysbench's six OLTP workloads, on four tables. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { type Contestant, execute } from './contestants.js';
import {
  type Comparison,
  geometricMean,
  measure,
  median,
  printHeading,
  printRow,
  ratioText,
  secondsOf,
  takeTurns,
  wholeText,
} from './rounds.js';
import type { Settings } from './settings.js';
import { settle } from './usage.js';

export const TABLES = 4;

type Target = Pick<Contestant, 'port' | 'engine'>;

/** How the clients connect. `preparedMode` is sysbench's `--db-ps-mode`. */
interface Clients {
  readonly threads: number;
  readonly preparedMode: string;
}

/** Returns its report. */
export async function sysbench(
  { port, engine }: Target,
  rows: number,
  args: readonly string[],
  tables = TABLES,
): Promise<string> {
  const server = ['--mysql-host=127.0.0.1', `--mysql-port=${port}`, '--mysql-user=root'];
  const data = [`--mysql-storage-engine=${engine}`, `--tables=${tables}`, `--table-size=${rows}`];
  return (await promisify(execFile)('sysbench', [...server, ...data, ...args])).stdout;
}

/** Fills the database `sbtest`, and returns the seconds that it took. */
export async function loadTables(target: Target, rows: number, tables = TABLES): Promise<number> {
  await execute(target, 'CREATE DATABASE sbtest');
  return secondsOf(() => sysbench(target, rows, ['oltp_read_write', 'prepare'], tables));
}

export function transactionRate(report: string): number {
  return Number(/transactions:.*\(([\d.]+) per sec/.exec(report)![1]);
}

/** The first mode runs with each number of threads, and any other mode with the first number. */
export async function benchSysbench(contestants: readonly Contestant[], settings: Settings): Promise<Comparison[]> {
  const loads = await takeTurns(contestants, 1, (one) => loadTables(one, settings.rows));
  printHeading(['Seconds', ...contestants.map(({ name }) => name)]);
  printRow([`Loading ${TABLES} x ${wholeText(settings.rows)} rows`, ...loads.map(([seconds]) => seconds.toFixed(1))]);

  const [firstMode, ...otherModes] = settings.preparedModes;
  const comparisons: Comparison[] = [];
  for (const clients of [
    ...settings.threads.map((threads) => ({ threads, preparedMode: firstMode })),
    ...otherModes.map((preparedMode) => ({ threads: settings.threads[0], preparedMode })),
  ]) {
    comparisons.push(await compareWorkloads(contestants, clients, settings));
  }
  return comparisons;
}

/** Prints a table of transactions a second. */
export async function compareWorkloads(
  contestants: readonly Contestant[],
  { threads, preparedMode }: Clients,
  { rows, rounds, seconds, warmUpSeconds, workloads }: Settings,
): Promise<Comparison> {
  const title = `sysbench, ${threads} thread${threads > 1 ? 's' : ''}${preparedMode === 'disable' ? ', as text' : ''}`;
  printHeading([title, ...contestants.map(({ name }) => name), 'Ratio']);
  const measured = [];
  for (const workload of workloads) {
    const args = [`--threads=${threads}`, `--db-ps-mode=${preparedMode}`, `oltp_${workload}`, 'run'];
    const runFor = (time: number) => async (one: Contestant) =>
      transactionRate(await sysbench(one, rows, [`--time=${time}`, ...args]));
    await settle(contestants);
    if (warmUpSeconds > 0) await takeTurns(contestants, 1, runFor(warmUpSeconds));
    const result = await measure(contestants, rounds, runFor(seconds));
    printRow([workload, ...result.medians.map(wholeText), ratioText(result)]);
    measured.push({ label: workload, ratios: result.ratios });
  }
  if (contestants.length > 1) {
    const mean = geometricMean(measured.map(({ ratios }) => median(ratios)));
    printRow(['Geometric mean', ...contestants.map(() => ''), mean.toFixed(2)]);
  }
  return { title, rows: measured };
}
