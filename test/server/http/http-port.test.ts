import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../support/network.js';
import { rowsOf, startTestServer } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';

const get = (port: number, path: string, method = 'GET') => fetch(`http://127.0.0.1:${port}${path}`, { method });

async function start(options = {}) {
  const server = await startTestServer(options);
  onTestFinished(() => server.close());
  return server;
}

test('a node that is still opening is alive, and ready only once it has the database', async () => {
  const bucket = await mkdtemp(join(tmpdir(), 'neapdb-bucket-'));
  onTestFinished(() => rm(bucket, { recursive: true }));
  const port = await freePort();
  const replica = start({ object_store_path: bucket, replica_mode: true, http_port: port });
  expect((await eventually('the port', () => get(port, '/livez'))).status).toBe(200);
  expect((await get(port, '/readyz')).status).toBe(503);
  expect(await (await get(port, '/metrics')).text()).toMatch(/^neapdb_ready 0$/m);

  await start({ object_store_path: bucket });
  await replica;
  expect(await (await get(port, '/readyz?verbose')).json()).toMatchObject({ ready: true, role: 'replica' });
  const metrics = await (await get(port, '/metrics')).text();
  for (const line of [
    /^neapdb_role\{role="replica"\} 1$/m,
    /^neapdb_replica_lag_seconds \d/m,
    /^neapdb_objstore_uploaded_bytes_total 0$/m,
  ]) {
    expect(metrics).toMatch(line);
  }
  expect([(await get(port, '/')).status, (await get(port, '/livez', 'POST')).status]).toEqual([404, 405]);
});

test('metrics count statements from the start, with a cumulative histogram', async () => {
  const connection = await (await start()).connect();
  const [[port]] = await rowsOf(connection, 'SELECT @@http_port');
  await connection.query('SELECT SLEEP(0.06)');
  await expect(connection.query('SELECT nothing')).rejects.toThrow();
  const response = await get(port as number, '/metrics');
  expect(response.headers.get('content-type')).toMatch(/^text\/plain; version=0.0.4/);
  const samples = Object.fromEntries((await response.text()).split('\n').map((line) => line.split(' ')));
  expect(samples).toMatchObject({
    'neapdb_statements_total{kind="select"}': '3',
    neapdb_failed_statements_total: '1',
    'neapdb_statement_duration_seconds_bucket{le="+Inf"}': '3',
    neapdb_statement_duration_seconds_count: '3',
    neapdb_open_connections: '1',
  });
  expect(Number(samples['neapdb_statement_duration_seconds_bucket{le="0.05"}'])).toBeLessThan(3);
  expect(Number(samples.neapdb_statement_duration_seconds_sum)).toBeGreaterThan(0.05);
  expect(Number(samples.process_resident_memory_bytes)).toBeGreaterThan(0);
});

test('a port that is taken stops the start only if it was asked for', async () => {
  const host = '127.0.83.6';
  const squatter = createServer().listen(8306, host);
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { port } = squatter.address() as AddressInfo;
  await expect(start({ host, http_port: port })).rejects.toThrow(`${host}:8306 for HTTP: it is already in use`);
  const connection = await (await start({ host, port: await freePort() })).connect({ host });
  expect(await rowsOf(connection, 'SELECT @@http_port')).toEqual([[null]]);
});
