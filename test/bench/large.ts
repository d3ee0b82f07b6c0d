/** `npm run bench:large [-- ROWS]`: loads, indexes and scans a table far larger than the cache, and watches the memory. */
import { deepStrictEqual } from 'node:assert';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { BUILT_ARGUMENTS, rowsOf, spawnServer } from '../support/server.js';

const LIMIT_MIB = 1024;

const rows = Number(process.argv[2] ?? 10_000_000);
const server = await spawnServer({ block_cache_size: '128M' }, {}, BUILT_ARGUMENTS);
const peakMib = () =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))![1]) / 1024;

async function step(name: string, work: () => Promise<unknown>): Promise<void> {
  const start = performance.now();
  await work();
  console.log(`${name}: ${((performance.now() - start) / 1000).toFixed(0)} s, peak so far ${peakMib().toFixed(0)} MiB`);
}

try {
  const connection = await server.connect({ multipleStatements: true });
  await connection.query('CREATE DATABASE sbtest; USE sbtest');
  const target = ['--mysql-host=127.0.0.1', `--mysql-port=${server.port}`, '--mysql-user=root'];
  const table = [`--table-size=${rows}`, '--create_secondary=off', 'oltp_read_write', 'prepare'];
  await step(`Load ${rows} rows`, () => promisify(execFile)('sysbench', [...target, ...table]));
  await step('Create an index', () => connection.query('CREATE INDEX k ON sbtest1 (k)'));
  await step('Scan the table and the index', async () => {
    const byTable = await rowsOf(connection, "SELECT COUNT(*), SUM(k) FROM sbtest1 IGNORE INDEX (k) WHERE c <> ''");
    const byIndex = await rowsOf(connection, 'SELECT COUNT(*), SUM(k) FROM sbtest1 FORCE INDEX (k) WHERE k >= 0');
    deepStrictEqual(byIndex, byTable);
    deepStrictEqual(byTable[0][0], rows);
  });
  process.exitCode = peakMib() < LIMIT_MIB ? 0 : 1;
} finally {
  await server.close();
}
