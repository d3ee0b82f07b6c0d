/** `npm run bench:bucket -- [flags]`: commits, replica lag and a cold start, on Ceph behind a delay. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Connection } from 'mysql2/promise';
import { startCeph } from '../support/ceph-setup.js';
import { createBucket, s3Options } from '../support/s3.js';
import { rowsOf, type ServerProcess, spawnServer } from '../support/server.js';

const { values } = parseArgs({
  options: {
    'delay-ms': { type: 'string', default: '30' },
    seconds: { type: 'string', default: '10' },
    megabytes: { type: 'string', default: '2048' },
    cache: { type: 'string', default: '200M' },
  },
});
const durationMs = 1000 * Number(values.seconds);
const ROW_BYTES = 1024;
const ROWS_PER_INSERT = 4096;

/** A proxy that holds back what clients send. Returns its endpoint. */
async function startDelay(endpoint: string, delayMs: number): Promise<string> {
  const relay = (client: Socket): void => {
    const store = connect({ host: '127.0.0.1', port: Number(new URL(endpoint).port), noDelay: true });
    client.on('data', (chunk) => setTimeout(() => store.write(chunk), delayMs));
    store.pipe(client);
    for (const socket of [client, store])
      socket.on('error', () => {}).on('close', () => [client, store].map((end) => end.destroy()));
  };
  const proxy = createServer({ noDelay: true }, relay).listen(0, '127.0.0.1').unref();
  await once(proxy, 'listening');
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

/** Returns how long each step took. */
async function repeat(step: () => Promise<number>): Promise<number[]> {
  const timesMs = [];
  for (const endMs = performance.now() + durationMs; performance.now() < endMs;) timesMs.push(await step());
  return timesMs;
}

function percentiles(timesMs: number[]): string {
  const sorted = timesMs.toSorted((a, b) => a - b);
  const at = (share: number): string => sorted[Math.floor(share * sorted.length)].toFixed(1);
  return `median ${at(0.5)} ms, p99 ${at(0.99)} ms`;
}

async function commitWith(server: ServerProcess, clients: number, sql: string): Promise<void> {
  const connections = await Promise.all(Array.from({ length: clients }, () => server.connect({ database: 'bench' })));
  const timesMs = (await Promise.all(connections.map((client) => repeat(() => timed(() => client.query(sql)))))).flat();
  console.log(
    `${clients} x ${sql}: ${Math.round((1000 * timesMs.length) / durationMs)} a second, ${percentiles(timesMs)}`,
  );
  await Promise.all(connections.map((connection) => connection.end()));
}

/** From a commit's acknowledgement until the replica shows it. */
async function measureLag(primary: Connection, replica: Connection): Promise<void> {
  let beat = 0;
  const timesMs = await repeat(async () => {
    await primary.query('UPDATE bench.counters SET n = ? WHERE id = 2', [++beat]);
    return timed(async () => {
      while ((await rowsOf(replica, 'SELECT n FROM bench.counters WHERE id = 2'))[0][0] !== beat) await sleep(5);
    });
  });
  console.log(`replica lag under that load: ${percentiles(timesMs)}`);
}

async function load(primary: Connection, megabytes: number): Promise<void> {
  await primary.query('CREATE TABLE bench.bulk (id INT PRIMARY KEY AUTO_INCREMENT, pad VARCHAR(1024))');
  for (let bytes = 0; bytes < megabytes * 2 ** 20; bytes += ROW_BYTES * ROWS_PER_INSERT) {
    const rows = Array.from({ length: ROWS_PER_INSERT }, () => [randomBytes(0.75 * ROW_BYTES).toString('base64')]);
    await primary.query('INSERT INTO bench.bulk (pad) VALUES ?', [rows]);
  }
}

const ceph = await startCeph();
const servers: ServerProcess[] = [];
try {
  const endpoint = await startDelay(ceph.endpoint, Number(values['delay-ms']));
  const options = {
    ...s3Options({ ...(await createBucket(ceph.endpoint)), endpoint }),
    objstore_local_cache_max: values.cache,
  };
  const start = async (node_id: string): Promise<Connection> => {
    servers.push(await spawnServer({ ...options, node_id }));
    return servers.at(-1)!.connect();
  };
  const primary = await start('primary');
  await primary.query('CREATE DATABASE bench');
  await primary.query('CREATE TABLE bench.events (id INT PRIMARY KEY AUTO_INCREMENT, n INT)');
  await primary.query('CREATE TABLE bench.counters (id INT PRIMARY KEY, n INT)');
  await primary.query('INSERT INTO bench.counters VALUES (1, 0), (2, 0)');
  const insert = 'INSERT INTO events (n) VALUES (1)';
  await commitWith(servers[0], 1, insert);
  await commitWith(servers[0], 128, insert);
  await commitWith(servers[0], 32, 'UPDATE counters SET n = n + 1 WHERE id = 1');
  const replica = await start('replica');
  await Promise.all([commitWith(servers[0], 128, insert), measureLag(primary, replica)]);
  await servers[1].kill();

  console.log(
    `loading ${values.megabytes} MiB: ${Math.round(await timed(() => load(primary, Number(values.megabytes))))} ms`,
  );
  const startMs = performance.now();
  const newcomer = await start('newcomer');
  await newcomer.query('SELECT pad FROM bench.bulk WHERE id = 1000');
  console.log(`a new replica's first answer: ${Math.round(performance.now() - startMs)} ms`);
  const scanMs = await timed(() => newcomer.query('SELECT SUM(LENGTH(pad)) FROM bench.bulk'));
  console.log(`its scan with a cache of ${values.cache}: ${Math.round(scanMs)} ms`);
} finally {
  await Promise.all(servers.map((server) => server.close()));
  await ceph.stop();
}
