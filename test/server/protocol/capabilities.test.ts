/** A client is sent only what it has said that it can read. */
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Capability, Command, FieldType } from '../../../server/protocol/constants.js';
import { BASIC_CAPABILITIES, bytes, errorCodeOf, littleEndian, RawClient } from '../../support/raw-client.js';
import { startTestServer, type TestServer } from '../../support/server.js';

const PING = bytes(Command.ping);

let server: TestServer;

beforeAll(async () => {
  server = await startTestServer({ sync_mode: 'none', local_infile: true });
  const root = await server.connect();
  for (const sql of [
    'CREATE DATABASE d',
    'CREATE TABLE d.t (id INT PRIMARY KEY, name TEXT)',
    'CREATE PROCEDURE d.seven(OUT n INT) SET n = 7',
    'CREATE PROCEDURE d.one() SELECT 1',
    "CREATE USER sha2 IDENTIFIED WITH caching_sha2_password BY 'secret'",
    "CREATE USER native IDENTIFIED WITH mysql_native_password BY 'secret'",
  ]) {
    await root.query(sql);
  }
});
afterAll(() => server.close());

/** Begins to log in, with an empty answer. */
async function applyAs(user: string, capabilities: number, plugin = ''): Promise<RawClient> {
  const client = new RawClient(server.port);
  await client.read();
  client.send(
    bytes(littleEndian(capabilities), littleEndian(0), 255, Buffer.alloc(23), `${user}\0`, 0, `${plugin}\0`),
    1,
  );
  return client;
}

async function prepare(client: RawClient, sql: string, packets: number): Promise<Buffer> {
  return (await client.exchange(bytes(Command.prepare, sql), packets))[0].subarray(1, 5);
}

test('a client that begins with caching_sha2_password and no answer is given a challenge', async () => {
  const client = await applyAs('sha2', BASIC_CAPABILITIES, 'caching_sha2_password');
  expect((await client.read())?.toString('latin1')).toMatch(/^\xfecaching_sha2_password\0.{20}\0$/);
});

test('so is one that changes user with no answer', async () => {
  const client = await RawClient.loggedIn(server.port);
  const [request] = await client.exchange(
    bytes(Command.changeUser, 'native\0', 0, 0, [255, 0], 'mysql_native_password\0'),
  );
  const sha1 = (data: Buffer | string) => createHash('sha1').update(data).digest();
  const mask = sha1(bytes(request.subarray(-21, -1), sha1(sha1('secret'))));
  client.send(Buffer.from(sha1('secret').map((byte, at) => byte ^ mask[at])), 2);
  expect((await client.read())?.[0]).toBe(0);
});

test('a client that knows no plugins is not asked to switch', async () => {
  const capabilities = BASIC_CAPABILITIES & ~Capability.pluginAuth;
  expect(errorCodeOf(await (await applyAs('sha2', capabilities)).read())).toBe(1251);
  expect(errorCodeOf(await (await applyAs('native', capabilities)).read())).toBe(1045);
});

test('an error in place of the greeting has no SQLSTATE', async () => {
  const full = await startTestServer({ sync_mode: 'none', max_connections: 1 });
  onTestFinished(() => full.close());
  await full.connect();
  expect(await new RawClient(full.port).read()).toEqual(bytes(0xff, littleEndian(1040, 2), 'Too many connections'));
});

test('a procedure returns rows only to a client that reads several results', async () => {
  const client = await RawClient.loggedIn(server.port);
  expect(errorCodeOf((await client.query('CALL d.one()'))[0])).toBe(1312);
  expect((await client.query('CALL d.seven(@n)'))[0][0]).toBe(0);
  expect((await client.query('SELECT @n', 5))[3]).toEqual(bytes(1, '7'));
});

test('OUT parameters go only to a client that has asked for them', async () => {
  const call = async (capabilities: number, packets: number) => {
    const client = await RawClient.loggedIn(server.port, Capability.multiResults | capabilities);
    const id = await prepare(client, 'CALL d.seven(?)', 3);
    return client.exchange(bytes(Command.execute, id, 0, littleEndian(1), 1, 1, [FieldType.null, 0]), packets);
  };
  expect((await call(0, 1))[0][0]).toBe(0);
  expect((await call(Capability.preparedMultiResults, 6))[3]).toEqual(bytes(0, 0, littleEndian(7)));
});

test('a prepared LOAD DATA LOCAL that fails still takes the whole file', async () => {
  const client = await RawClient.loggedIn(server.port, Capability.localFiles);
  await client.query('CREATE TABLE d.shapes (j JSON)');
  const id = await prepare(client, "LOAD DATA LOCAL INFILE 'file' INTO TABLE d.shapes (@j) SET j = JSON_KEYS(@j)", 1);
  expect((await client.exchange(bytes(Command.execute, id, 0, littleEndian(1))))[0]).toEqual(bytes(0xfb, 'file'));
  const chunk = bytes('not json\n'.repeat(20_000));
  [chunk, chunk, chunk, bytes()].forEach((payload, at) => client.send(payload, 2 + at));
  expect(errorCodeOf(await client.read())).toBe(3141);
  expect((await client.exchange(PING))[0][0]).toBe(0);
});

test('long data for a parameter that there is not fails the execution', async () => {
  const client = await RawClient.loggedIn(server.port);
  const id = await prepare(client, 'DO 1', 1);
  client.send(bytes(Command.sendLongData, id, [0, 0], 'text'));
  const execute = bytes(Command.execute, id, 0, littleEndian(1));
  expect(errorCodeOf((await client.exchange(execute))[0])).toBe(1210);
  expect((await client.exchange(execute))[0][0]).toBe(0);
});

test('a list of fields has those that match its pattern', async () => {
  const client = await RawClient.loggedIn(server.port);
  await client.query('USE d');
  const [name, end] = await client.exchange(bytes(Command.fieldList, 't\0', 'NA%'), 2);
  expect([name.includes('\x04name\x04name'), end[0]]).toEqual([true, 0xfe]);
});
