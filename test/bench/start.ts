/** From the spawn of the built command to the answer of its first query. This suite has no peers. */
import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ServerProcess } from '../support/server.js';
import { flushBytes, metric, spawnBuilt } from './contestants.js';
import { printHeading, printRow, spreadText, wholeText } from './rounds.js';
import type { Settings } from './settings.js';
import { loadTables, sysbench, TABLES } from './sysbench.js';

/** Of the size at which a flush would empty the log. */
const FULL_SHARE = 0.9;
const TRANSACTIONS_AT_A_TIME = 1000;
const POINT_SELECT = 'SELECT c FROM sbtest.sbtest1 WHERE id = 1';

export async function benchStart({ rows, rounds }: Settings): Promise<void> {
  const original = await mkdtemp(join(tmpdir(), 'neapdb-bench-'));
  const report = async (label: string, sql: string) => {
    const times = [];
    for (let round = 0; round < rounds; round++) times.push(await firstAnswerMs(original, sql));
    printRow([label, spreadText(times, 0)]);
  };
  try {
    printHeading(['Start', 'To the first answer, ms']);
    await report('A new directory', 'SELECT 1');
    await serveUntil('SIGTERM', original, ({ port }) => loadTables({ port, engine: 'innodb' }, rows));
    await report(`${TABLES} x ${wholeText(rows)} rows, after a shutdown`, POINT_SELECT);
    await serveUntil('SIGKILL', original, (server) => fillLog(server, rows));
    await report('The same, after kill -9 with a full log', POINT_SELECT);
  } finally {
    await rm(original, { recursive: true, force: true });
  }
}

async function serveUntil(
  signal: NodeJS.Signals,
  directory: string,
  work: (server: ServerProcess) => Promise<unknown>,
): Promise<void> {
  const server = await spawnBuilt({ data_dir: directory });
  await work(server).finally(() => server.kill(signal));
}

async function fillLog(server: ServerProcess, rows: number): Promise<void> {
  const args = ['--threads=16', '--time=0', `--events=${TRANSACTIONS_AT_A_TIME}`, 'oltp_write_only', 'run'];
  const fullBytes = FULL_SHARE * (await flushBytes(server));
  while ((await metric(server, 'memtable_bytes')) < fullBytes)
    await sysbench({ port: server.port, engine: 'innodb' }, rows, args);
}

/** Starts on a copy, so that each round finds the same files. */
async function firstAnswerMs(original: string, sql: string): Promise<number> {
  const directory = `${original}-copy`;
  execFileSync('cp', ['--archive', original, directory]);
  // Or else the server's first sync would wait for the copy to be written.
  execFileSync('sync', ['--file-system', directory]);
  const startMs = performance.now();
  const server = await spawnBuilt({ data_dir: directory });
  try {
    await (await server.connect()).query(sql);
    return performance.now() - startMs;
  } finally {
    await server.close();
    await rm(directory, { recursive: true, force: true });
  }
}
