/** One long read_write run on each server in turn, which shows what flushes and compactions do to its pace and memory. */
import type { Contestant } from './contestants.js';
import { median, printHeading, printRow, takeTurns, wholeText } from './rounds.js';
import type { Settings } from './settings.js';
import { loadTables, sysbench, transactionRate } from './sysbench.js';
import { residentMib, settle } from './usage.js';

interface Run {
  readonly rate: number;
  readonly p99Ms: number;
  /** These two have an entry for each second. */
  readonly rates: readonly number[];
  readonly residentMibs: readonly number[];
  readonly upkeep: string;
}

const FIGURES: Record<string, (run: Run) => string> = {
  'Transactions a second': ({ rate }) => wholeText(rate),
  'p99, ms': ({ p99Ms }) => p99Ms.toFixed(1),
  'Median second': ({ rates }) => wholeText(median(rates)),
  'Worst second': ({ rates }) => wholeText(Math.min(...rates)),
  'Worst over median': ({ rates }) => (Math.min(...rates) / median(rates)).toFixed(2),
  'Seconds under half the median': ({ rates }) => String(rates.filter((rate) => rate < median(rates) / 2).length),
  'Most resident in each minute, MiB': ({ residentMibs }) =>
    byMinute(residentMibs)
      .map((minute) => Math.max(...minute).toFixed(0))
      .join(', '),
  'Background work': ({ upkeep }) => upkeep,
};

export async function benchSteady(contestants: readonly Contestant[], settings: Settings): Promise<void> {
  const runs = (await takeTurns(contestants, 1, (one) => runSteadily(one, settings))).flat();
  printHeading([`read_write for ${settings.minutes} minutes`, ...contestants.map(({ name }) => name)]);
  for (const [label, textOf] of Object.entries(FIGURES)) printRow([label, ...runs.map(textOf)]);

  printHeading(['Server', 'Minute', 'Transactions in each second']);
  for (const [which, { rates }] of runs.entries()) {
    for (const [index, minute] of byMinute(rates).entries())
      printRow([contestants[which].name, String(index + 1), minute.map(Math.round).join(' ')]);
  }
}

async function runSteadily(one: Contestant, { rows, threads, minutes, warmUpSeconds }: Settings): Promise<Run> {
  const args = [`--threads=${threads[0]}`, '--report-interval=1', '--percentile=99', 'oltp_read_write', 'run'];
  await loadTables(one, rows);
  await settle([one]);
  if (warmUpSeconds > 0) await sysbench(one, rows, [`--time=${warmUpSeconds}`, ...args]);

  const before = await one.upkeep?.();
  const residentMibs: number[] = [];
  const seconds = Math.round(minutes * 60);
  const sampler = setInterval(() => residentMibs.push(residentMib(one.child)), 1000);
  const report = await sysbench(one, rows, [`--time=${seconds}`, ...args]).finally(() => clearInterval(sampler));
  const after = await one.upkeep?.();
  return {
    rate: transactionRate(report),
    p99Ms: Number(/99th percentile:\s*([\d.]+)/.exec(report)![1]),
    rates: [...report.matchAll(/ tps: ([\d.]+)/g)].slice(0, seconds).map(([, rate]) => Number(rate)),
    residentMibs: residentMibs.slice(0, seconds),
    upkeep:
      before && after
        ? `${after.flushes - before.flushes} flushes, ${after.compactions - before.compactions} compactions`
        : '-',
  };
}

function byMinute(seconds: readonly number[]): number[][] {
  const length = Math.ceil(seconds.length / 60);
  return Array.from({ length }, (_, minute) => seconds.slice(minute * 60, (minute + 1) * 60));
}
