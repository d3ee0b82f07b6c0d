import { expect, test } from 'vitest';
import { Command } from '../../../server/protocol/constants.js';
import { bytes, RawClient } from '../../support/raw-client.js';
import { rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { cappedServer, MIB } from './capped-server.js';

const { server, admin, connect, status } = cappedServer(256, { connect_timeout: 600, net_write_timeout: 600 });

/** 10 GB. */
const STREAMED = "SELECT RPAD(a.s, 10000, 'x') FROM d.t a, d.t b";
/** Each would hold 20 MB, which is within `query_memory_limit`. All together are more than the heap. */
const SORTED = "SELECT x FROM (SELECT v, UPPER(RPAD(s, 20000, 'x')) AS x FROM d.t LIMIT 1000) g ORDER BY v DESC";

const times = <T>(count: number, make: (at: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, at) => make(at)));

test('1,000 connections, some silent and some not reading, leave the others served and memory bounded', async () => {
  const { port } = server();
  const idleBytes = await status('Memory_used');
  const silent = await times(500, async () => {
    const client = new RawClient(port);
    await client.read();
    return client;
  });
  const deaf = await times(100, async (at) => {
    const client = await RawClient.loggedIn(port);
    client.socket.pause();
    client.send(bytes(Command.query, at % 6 === 0 ? SORTED : STREAMED));
    return client;
  });
  const served = await times(400, () => connect());
  const serveAll = async () => {
    const answers = await times(served.length, (at) => rowsOf(served[at], `SELECT s FROM t WHERE id = ${at}`));
    expect(answers).toEqual(served.map((_, at) => [[`v${at}`]]));
  };

  await serveAll();
  await eventually('the sockets to fill', async () => (await status('Threads_waiting_to_send')) === deaf.length, 100);
  await serveAll();
  await served[0].query('UPDATE t SET v = v + 1');
  expect(await rowsOf(served[1], `SELECT COUNT(*) FROM (${SORTED} LIMIT 2000) s`)).toEqual([[1000]]);
  expect(await status('Threads_connected')).toBe(1001);
  const peakBytes = await status('Max_memory_used');
  console.info(`Resident: ${Math.round(idleBytes / MIB)} MiB idle, ${Math.round(peakBytes / MIB)} MiB at the peak`);
  expect(peakBytes - idleBytes).toBeLessThan(512 * MIB);

  await admin().query('SET GLOBAL connect_timeout = 1');
  await eventually('the silent to be dropped', async () => (await status('Threads_connected')) === 501);
  for (const client of [...silent, ...deaf]) client.socket.destroy();
  await eventually('their statements to end', async () => (await status('Threads_running')) === 1);
});

test('when the heap is full, the clients that do not read lose their statements first', async () => {
  const client = await RawClient.loggedIn(server().port);
  client.socket.pause();
  client.send(bytes(Command.query, "SELECT UPPER(REPEAT('x', 4e7)) FROM d.t"));
  await eventually('its socket to fill', async () => (await status('Threads_waiting_to_send')) === 1);
  const other = await connect();
  await eventually('the other to be served', () => other.query("DO MD5(REPEAT('y', 3e7)), REPEAT('z', 6e7)"), 200);
  await eventually('the statement to end', async () => (await status('Threads_running')) === 1);
  client.socket.destroy();
});
