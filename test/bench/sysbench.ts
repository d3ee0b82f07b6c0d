import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { mariadbClient } from '../support/mariadb.js';
import type { Contestant } from './contestants.js';
import { geometricMean, measure, median, printRow, ratioText } from './rounds.js';

export const WORKLOADS = ['point_select', 'read_only', 'read_write', 'write_only', 'update_index', 'insert'];

const TABLES = 4;
const WARM_UP_SECONDS = 3;

interface Settings {
  readonly rounds: number;
  readonly workloads: readonly string[];
  readonly threads: readonly number[];
  readonly seconds: number;
  readonly rows: number;
  readonly preparedMode: string;
}

async function sysbench({ port, engine }: Contestant, settings: Settings, args: readonly string[]): Promise<string> {
  const server = [
    '--mysql-host=127.0.0.1',
    `--mysql-port=${port}`,
    '--mysql-user=root',
    `--mysql-storage-engine=${engine}`,
  ];
  const data = [`--tables=${TABLES}`, `--table-size=${settings.rows}`, `--db-ps-mode=${settings.preparedMode}`];
  return (await promisify(execFile)('sysbench', [...server, ...data, ...args])).stdout;
}

export async function benchSysbench(contestants: readonly Contestant[], settings: Settings): Promise<void> {
  for (const contestant of contestants) {
    await mariadbClient(contestant.port, 'CREATE DATABASE sbtest');
    const start = performance.now();
    await sysbench(contestant, settings, ['oltp_read_write', 'prepare']);
    console.log(`${contestant.name} loaded in ${((performance.now() - start) / 1000).toFixed(1)} s`);
  }
  printRow(['Threads', 'Transactions a second', ...contestants.map(({ name }) => name), 'Ratio']);
  for (const threads of settings.threads) {
    const ratios: number[] = [];
    for (const workload of settings.workloads) {
      const rate = async (contestant: Contestant, seconds = settings.seconds) => {
        const report = await sysbench(contestant, settings, [
          `--threads=${threads}`,
          `--time=${seconds}`,
          `oltp_${workload}`,
          'run',
        ]);
        return Number(/transactions:.*\(([\d.]+) per sec/.exec(report)![1]);
      };
      for (const contestant of contestants) await rate(contestant, WARM_UP_SECONDS);
      const result = await measure(contestants, settings.rounds, rate);
      printRow([String(threads), workload, ...result.medians.map((value) => value.toFixed(0)), ratioText(result)]);
      ratios.push(median(result.ratios));
    }
    console.log(`Geometric mean at ${threads} threads: ${geometricMean(ratios).toFixed(2)}`);
  }
}
