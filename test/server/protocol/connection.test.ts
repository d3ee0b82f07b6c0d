import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { silentLogger } from '../../../engine/index.js';
import { Capability, Command } from '../../../server/protocol/constants.js';
import type { ServerOptions } from '../../../server/server.js';
import { bytes, errorCodeOf, littleEndian, packet, RawClient } from '../../support/raw-client.js';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';

const loggedBugs = vi.fn();
let server: TestServer;

beforeAll(async () => {
  server = await startTestServer({ logger: { ...silentLogger, error: loggedBugs } });
  const setup = await server.connect({ multipleStatements: true });
  await setup.query('CREATE DATABASE d; CREATE TABLE d.t (id INT PRIMARY KEY, v INT); INSERT INTO d.t VALUES (1, 1)');
});
afterAll(() => server.close());

async function ownServer(options: ServerOptions): Promise<TestServer> {
  const own = await startTestServer(options);
  onTestFinished(() => own.close());
  return own;
}

describe('logging in', () => {
  test('root needs its password over TCP, and none by the socket', async () => {
    const own = await ownServer({ root_password: 'sésame' });
    await expect(own.connect()).rejects.toMatchObject({ errno: 1045 });
    await expect(own.connect({ password: 'wrong' })).rejects.toMatchObject({ errno: 1045 });
    await expect(own.connect({ user: 'other', password: 'sésame' })).rejects.toMatchObject({ errno: 1045 });
    const byPassword = await own.connect({ password: 'sésame' });
    expect(await rowsOf(byPassword, 'SELECT USER(), @@root_password')).toEqual([['root@localhost', '********']]);

    const socketPath = join(own.dataDir, 'neapdb.sock');
    expect(statSync(socketPath).mode & 0o777).toBe(0o600);
    expect(await rowsOf(await own.connect({ socketPath }), 'SELECT 1')).toEqual([[1]]);
  });

  test('a client that begins with another plugin is asked to switch', async () => {
    const client = new RawClient(server.port);
    await client.answerGreeting(0, 255, 'client_ed25519');
    expect((await client.read())?.toString('latin1')).toMatch(/^\xfemysql_native_password\0.{20}\0$/);
    client.send(bytes(), 3);
    expect((await client.read())?.[0]).toBe(0);
  });

  test('an unknown database is refused', async () => {
    await expect(server.connect({ database: 'absent' })).rejects.toMatchObject({ errno: 1049 });
  });

  test('max_connections admits that many, and the socket besides', async () => {
    const own = await ownServer({ max_connections: 2 });
    await Promise.all([own.connect(), own.connect()]);
    await expect(own.connect()).rejects.toMatchObject({ errno: 1040 });
    await own.connect({ socketPath: join(own.dataDir, 'neapdb.sock') });
  });

  test('clients that fall silent are disconnected', async () => {
    const { port } = await ownServer({ connect_timeout: 2, wait_timeout: 1, net_read_timeout: 1 });
    const [idle, halfway] = await Promise.all([RawClient.loggedIn(port), RawClient.loggedIn(port)]);
    halfway.socket.write(bytes(9, 0));
    const mute = new RawClient(port);
    await mute.read();
    const lastWords = await Promise.all([mute.read(), idle.read(), halfway.read()]);
    expect(lastWords.map(errorCodeOf)).toEqual([1159, 4031, 1159]);
  });
});

describe('results', () => {
  test('they end with either kind of EOF', async () => {
    const old = await (await RawClient.loggedIn(server.port)).query('SELECT 7', 5);
    expect(old.slice(2)).toEqual([bytes(0xfe, 0, 0, 2, 0), bytes(1, '7'), bytes(0xfe, 0, 0, 2, 0)]);
    const modern = await (await RawClient.loggedIn(server.port, Capability.deprecateEof)).query('SELECT 7', 4);
    expect(modern.slice(2)).toEqual([bytes(1, '7'), bytes(0xfe, 0, 0, 2, 0, 0, 0)]);
  });

  test('the status tells of the transaction', async () => {
    const client = await RawClient.loggedIn(server.port);
    const statuses: number[] = [];
    for (const sql of [
      'BEGIN',
      'COMMIT',
      'START TRANSACTION READ ONLY',
      'COMMIT',
      'SET autocommit = 0',
      'DELETE FROM d.t WHERE id = 0',
    ]) {
      statuses.push((await client.query(sql))[0].readUInt16LE(3));
    }
    client.socket.destroy();
    expect(statuses).toEqual([3, 2, 0x2003, 2, 0, 1]);
  });

  test('UPDATE counts found rows for a client that asks', async () => {
    const sql = 'UPDATE d.t SET v = v WHERE id = 1';
    expect((await (await server.connect()).query(sql))[0]).toMatchObject({ affectedRows: 1, changedRows: 0 });
    expect((await (await server.connect({ flags: ['-FOUND_ROWS'] })).query(sql))[0]).toMatchObject({ affectedRows: 0 });
  });

  test('text comes and goes in the character set of the connection', async () => {
    const latin1 = await RawClient.loggedIn(server.port, Capability.deprecateEof, 8);
    const [, , , row] = await latin1.query(bytes("SELECT UPPER('", 0xe9, "'), _utf8mb4 X'E282ACE697A5'"), 5);
    expect(row).toEqual(bytes(1, 0xc9, 2, 0x80, '?'));
  });

  test('packets over 16 MiB pass both ways', async () => {
    const text = 'abcdefg'.repeat(2_500_000);
    const [[echo]] = await rowsOf(await server.connect(), `SELECT '${text}' AS echo`);
    expect(echo === text).toBe(true);
  });

  test('a compressed connection carries small and large results', async () => {
    const connection = await server.connect({ compress: true });
    for (const text of ['short', 'long '.repeat(500_000), randomBytes(100_000).toString('base64')]) {
      const [[echo]] = await rowsOf(connection, 'SELECT ? AS echo', [text]);
      expect(echo === text).toBe(true);
    }
  });

  test('a client that stops reading holds up its own query alone', async () => {
    const slow = await RawClient.loggedIn(server.port);
    await slow.query('SET cte_max_recursion_depth = 10000');
    slow.socket.pause();
    slow.send(
      bytes(
        Command.query,
        "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 9999) SELECT REPEAT('x', 1000), a.i FROM n a, n b",
      ),
    );
    const other = await server.connect();
    const running = async () => (await rowsOf(other, "SHOW STATUS LIKE 'Threads_running'"))[0][1];
    await expect.poll(running, { timeout: 60_000 }).toBe('2');
    slow.socket.destroy();
    await expect.poll(running, { timeout: 60_000 }).toBe('1');
  });
});

describe('commands', () => {
  test('several statements run only for a client that allows them, until one fails', async () => {
    await expect((await server.connect()).query('SELECT 1; SELECT 2')).rejects.toMatchObject({ errno: 1064 });
    const connection = await server.connect({ multipleStatements: true });
    await expect(connection.query('SET @a = 1; SELEKT; SET @a = 2')).rejects.toMatchObject({ errno: 1064 });
    expect(await rowsOf(connection, "SELECT @a; SELECT ';';")).toEqual([[[1]], [[';']]]);

    const client = await RawClient.loggedIn(server.port);
    await client.exchange(bytes(Command.setOption, 0, 0));
    expect((await client.query('DO 1; DO 2', 2)).map((ok) => ok.readUInt16LE(3))).toEqual([10, 2]);
  });

  test('commands sent ahead are answered in order', async () => {
    const client = await RawClient.loggedIn(server.port, Capability.deprecateEof);
    const sqls = ['CREATE DATABASE ahead', 'USE absent', 'USE ahead'];
    client.socket.write(Buffer.concat(sqls.map((sql) => packet(bytes(Command.query, sql)))));
    const replies = [await client.read(), await client.read(), await client.read()];
    expect(replies.map(errorCodeOf)).toEqual([undefined, 1049, undefined]);
  });

  test('ping, init-db, field-list and statistics', async () => {
    const client = await RawClient.loggedIn(server.port);
    expect((await client.exchange(bytes(Command.ping)))[0][0]).toBe(0);
    expect((await client.exchange(bytes(Command.initDatabase, 'd')))[0][0]).toBe(0);
    const [id, v, end] = await client.exchange(bytes(Command.fieldList, 't\0'), 3);
    expect([id.includes('\x02id\x02id'), v.includes('\x01v\x01v'), end[0]]).toEqual([true, true, 0xfe]);
    expect((await client.exchange(bytes(Command.statistics)))[0].toString()).toMatch(/^Uptime: \d+ {2}Threads: \d+/);
  });

  test.each(['reset', 'changeUser'])('%s starts the session afresh', async (how) => {
    const connection = await server.connect({ database: 'd', multipleStatements: true });
    await connection.query(
      "SET @a = 1, time_zone = '+01:00'; CREATE TEMPORARY TABLE scratch (a INT); BEGIN; DELETE FROM t",
    );
    await (how === 'reset' ? connection.reset() : connection.changeUser({ user: 'root', database: 'd' }));
    expect(await rowsOf(connection, 'SELECT @a, @@time_zone, COUNT(*) FROM t')).toEqual([[null, 'SYSTEM', 1]]);
    await expect(connection.query('SELECT * FROM scratch')).rejects.toMatchObject({ errno: 1146 });
  });
});

describe('bad packets', () => {
  test.each([
    ['an empty one', bytes(), 1047],
    ['an unknown command', bytes(0x7f), 1047],
    ['one cut short', bytes(Command.execute, 1), 1835],
    ['an unknown statement', bytes(Command.execute, littleEndian(9), 0, littleEndian(1)), 1243],
    ['an empty query', bytes(Command.query), 1065],
  ])('%s gets an error, and the connection goes on', async (_, payload, code) => {
    const client = await RawClient.loggedIn(server.port);
    expect(errorCodeOf((await client.exchange(payload))[0])).toBe(code);
    expect((await client.exchange(bytes(Command.ping)))[0][0]).toBe(0);
  });

  test('one out of order, or a greeting that is not MySQL, ends the connection', async () => {
    const client = await RawClient.loggedIn(server.port);
    client.send(bytes(Command.ping), 5);
    expect([errorCodeOf(await client.read()), await client.read()]).toEqual([1156, undefined]);
    const stranger = new RawClient(server.port);
    await stranger.read();
    stranger.send(bytes('hello'), 1);
    expect([errorCodeOf(await stranger.read()), await stranger.read()]).toEqual([1043, undefined]);
  });

  test('a frame that does not inflate ends the connection', async () => {
    const client = await RawClient.loggedIn(server.port, Capability.compress);
    const reply = once(client.socket, 'data');
    client.socket.write(bytes(littleEndian(4, 3), 0, littleEndian(99, 3), 'junk'));
    const [frame] = await reply;
    const contents = frame.readUIntLE(4, 3) > 0 ? inflateSync(frame.subarray(7)) : frame.subarray(7);
    expect(errorCodeOf(contents.subarray(4))).toBe(1157);
  });

  test('max_allowed_packet admits that many bytes and no more', async () => {
    const client = await RawClient.loggedIn((await ownServer({ max_allowed_packet: 2048 })).port);
    expect((await client.query('DO 1'.padEnd(2047)))[0][0]).toBe(0);
    expect(errorCodeOf((await client.query('DO 1'.padEnd(2048)))[0])).toBe(1153);
  });

  test('random commands and parameters never reach a bug', async () => {
    const execute = bytes(Command.execute, littleEndian(1), 0, littleEndian(1), 0, 1);
    const noise = fc.uint8Array({ maxLength: 16 }).map((array) => Buffer.from(array));
    const payload = fc.oneof(
      fc.tuple(fc.integer({ min: 2, max: 0x20 }), noise).map((parts) => bytes(...parts)),
      fc
        .tuple(fc.constantFrom(0, 1, 4, 5, 8, 10, 11, 12, 246, 252, 253), fc.nat(12), noise)
        .map(([type, length, rest]) => bytes(execute, type, 0, length, rest)),
    );
    for (const payloads of fc.sample(fc.array(payload, { minLength: 30 }), { seed: 2, numRuns: 30 })) {
      const client = await RawClient.loggedIn(server.port);
      client.send(bytes(Command.prepare, 'SELECT ?'));
      for (const each of [...payloads.filter(([command]) => command !== Command.kill), bytes(Command.quit)])
        client.send(each);
      while (await client.read());
    }
    expect(loggedBugs.mock.calls).toEqual([]);
    expect(await rowsOf(await server.connect(), 'SELECT v FROM d.t')).toEqual([[1]]);
  });
});
