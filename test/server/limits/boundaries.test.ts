/** Each limit of docs/limits.md, at its value and one beyond. */
import { once } from 'node:events';
import { createConnection } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Command } from '../../../server/protocol/constants.js';
import { ApiClient, PASSWORD } from '../../support/api.js';
import { bytes, errorCodeOf, littleEndian, packet, RawClient } from '../../support/raw-client.js';
import { rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { cappedServer, errorOf, list, MIB, nest } from './capped-server.js';

const { server, admin, connect, status, setGlobal } = cappedServer(512, { api: true, http_port: 0 });

const table = (definition: string) => `DROP TABLE IF EXISTS x; CREATE TABLE x (${definition})`;
const columns = (count: number) => list(count, (at) => `c${at} INT`);
const counting = (to: number) => `WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < ${to})`;

const LIMITS: [what: string, limit: number, error: number, sql: (size: number) => string][] = [
  ['bytes in a row', 65_535, 1118, (n) => table(`a VARBINARY(65000), b VARBINARY(${n - 65_000})`)],
  ['bytes in a key', 3072, 1071, (n) => table(`a VARBINARY(${n}) PRIMARY KEY`)],
  ['columns in a table', 1017, 1117, (n) => table(columns(n))],
  ['indexes', 64, 1069, (n) => table(`a INT PRIMARY KEY, ${list(n - 1, () => 'KEY (a)')}`)],
  ['columns in a key', 16, 1070, (n) => table(`${columns(n)}, KEY (${list(n, (at) => `c${at}`)})`)],
  ['characters in a name', 64, 1059, (n) => table(`${'a'.repeat(n)} INT`)],
  ['tokens', 8_000_000, 3170, (n) => `DO 1${';'.repeat(n - 2)}`],
  ['terms', 300_000, 3170, (n) => `DO 1 IN (${list(2 * (n - 2), () => 1)})`],
  ['placeholders', 65_535, 1390, (n) => `PREPARE p FROM 'DO 1 IN (${list(n, () => '?')})'`],
  ['columns in a result', 4096, 1117, (n) => `SELECT ${list(n, () => 1)}`],
  ['keys of ORDER BY', 4096, 1117, (n) => `SELECT v FROM t WHERE id = 1 ORDER BY ${list(n, () => 'v')}`],
  ['keys of GROUP BY', 4096, 1117, (n) => `SELECT v FROM t WHERE id = 1 GROUP BY ${list(n, () => 'v')}`],
  ['joined tables', 128, 1116, (n) => `SELECT 1 FROM ${list(n, (at) => `(SELECT 1) AS t${at}`)}`],
  ['tables in a WITH', 1000, 3170, (n) => `WITH ${list(n, (at) => `c${at} AS (SELECT 1)`)} SELECT * FROM c0`],
  ['nested calls', 499, 1436, (n) => `SELECT ${nest(n, 'ABS(', '1', ')')}`],
  ['operators in a chain', 996, 1436, (n) => `SELECT 1${'+1'.repeat(n)}`],
  ['nested subqueries', 64, 1473, (n) => `SELECT ${nest(n, '(SELECT ', '1', ')')}`],
  ['nested blocks', 497, 1436, (n) => `CREATE PROCEDURE deep${n}() ${nest(n, 'BEGIN ', 'DO 1;', 'END;')}`],
  ['levels of JSON', 100, 3157, (n) => `SELECT JSON_DEPTH('${nest(n, '[', '', ']')}')`],
  ['values in JSON', 2_000_000, 3150, (n) => `SELECT JSON_LENGTH(CONCAT('[', REPEAT('"",', ${n - 2}), '1]'))`],
  ['characters of a LIKE pattern', 1_000_000, 1210, (n) => `SELECT 'a' LIKE REPEAT('a', ${n})`],
  ['rounds of a recursive query', 1000, 3636, (n) => `${counting(n)} SELECT COUNT(*) FROM c`],
  ['savepoints', 25_000, 1041, (n) => `BEGIN; ${list(n, (at) => `SAVEPOINT s${at}`, ';')}; ROLLBACK`],
  [
    'named locks',
    100_000,
    1041,
    (n) => `SELECT COUNT(GET_LOCK(n, 0)) FROM (SELECT a.id * 1000 + b.id AS n FROM t a, t b LIMIT ${n}) g`,
  ],
];

test.each(LIMITS)('%s: %i', async (_, limit, error, sql) => {
  const client = await connect();
  await client.query(sql(limit));
  expect(await errorOf(client.query(sql(limit + 1)))).toBe(error);
  expect(await rowsOf(client, 'SELECT 1')).toEqual([[1]]);
});

test('views within views', async () => {
  const client = await connect();
  await client.query('CREATE VIEW v0 AS SELECT id FROM t');
  await client.query(list(63, (at) => `CREATE VIEW v${at + 1} AS SELECT id FROM v${at}`, ';'));
  expect(await rowsOf(client, 'SELECT COUNT(*) FROM v63')).toEqual([[1000]]);
  expect(await errorOf(client.query('CREATE VIEW v64 AS SELECT id FROM v63; SELECT * FROM v64'))).toBe(1473);
});

test('a procedure that calls itself', async () => {
  const client = await connect();
  await client.query('CREATE PROCEDURE down(n INT) IF n > 0 THEN CALL down(n - 1); END IF');
  await client.query('SET max_sp_recursion_depth = 255; CALL down(255)');
  expect(await errorOf(client.query('CALL down(256)'))).toBe(1456);
});

test('a cascade', async () => {
  const client = await connect();
  await client.query(`CREATE TABLE chain (id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES chain (id) ON DELETE CASCADE);
    INSERT INTO chain VALUES (0, NULL), ${list(15, (at) => `(${at + 1}, ${at})`)}`);
  expect(await errorOf(client.query('DELETE FROM chain WHERE id = 0'))).toBe(3008);
  await client.query('DELETE FROM chain WHERE id = 1');
});

test('the size of a transaction, which an undone statement gives back', async () => {
  const client = await connect();
  // Keys and the row's header take under 100 bytes.
  const insert = (id: number, size: number) => client.query(`INSERT INTO blobs VALUES (${id}, REPEAT('a', ${size}))`);
  await client.query(`CREATE TABLE blobs (id INT PRIMARY KEY, b LONGBLOB); SET max_transaction_size = ${MIB}`);
  expect(await errorOf(insert(1, MIB))).toBe(1197);
  await client.query('BEGIN');
  await insert(1, MIB / 2);
  expect(await errorOf(insert(2, MIB / 2))).toBe(1197);
  await insert(3, MIB / 2 - 100);
  await client.query('COMMIT');
  await insert(4, MIB - 100);
  expect(await rowsOf(client, 'SELECT id FROM blobs')).toEqual([[1], [3], [4]]);
});

test.each([
  'SELECT COUNT(DISTINCT x) FROM @',
  'SELECT COUNT(DISTINCT x) FROM @ GROUP BY id < 0 WITH ROLLUP',
  'SELECT LENGTH(GROUP_CONCAT(x)) FROM @',
  'SELECT LENGTH(GROUP_CONCAT(x ORDER BY id)) FROM @',
  'SELECT JSON_LENGTH(JSON_ARRAYAGG(x)) FROM @ GROUP BY id < 0',
  'SELECT JSON_LENGTH(JSON_OBJECTAGG(id, x)) FROM @',
  'SELECT COUNT(x) OVER () FROM @',
  "WITH RECURSIVE c AS (SELECT x FROM @ UNION SELECT x FROM c WHERE x = '') SELECT COUNT(*) FROM c",
])('the memory of what cannot spill: %s', async (template) => {
  const client = await connect();
  await client.query(
    `SET query_memory_limit = ${MIB / 8}, group_concat_max_len = ${64 * MIB}, collation_connection = utf8mb4_bin`,
  );
  const over = (rows: number) => template.replace('@', `(SELECT id, RPAD(id, 10000, 'x') AS x FROM t LIMIT ${rows}) g`);
  await client.query(over(95));
  expect(await errorOf(client.query(over(106)))).toBe(3170);
});

test('the memory of an IN subquery', async () => {
  const client = await connect();
  await client.query(`SET query_memory_limit = ${MIB / 8}, collation_connection = utf8mb4_bin`);
  // Each value is held along with its key.
  const over = (rows: number) => `SELECT 'a' IN (SELECT RPAD(id, 10000, 'x') FROM t WHERE id < ${rows})`;
  await client.query(over(48));
  expect(await errorOf(client.query(over(53)))).toBe(3170);
});

test('the memory of a connection', async () => {
  const client = await connect();
  await client.query(`SET connection_memory_limit = ${MIB}; SET @a = SPACE(${MIB - 1000})`);
  expect(await errorOf(client.query('SET @b = SPACE(1000)'))).toBe(4082);
  const prepare = `PREPARE p FROM 'SELECT ${list(100, () => 1)}'`;
  expect(await errorOf(client.query(prepare))).toBe(4082);
  await client.query(`SET @a = NULL; SET @b = SPACE(1000); ${prepare}`);
});

test('temporary tables', async () => {
  const client = await connect();
  const create = (at: number) => `CREATE TEMPORARY TABLE x${at} (a INT)`;
  await client.query(list(1000, create, ';'));
  expect(await errorOf(client.query(create(1000)))).toBe(1041);
  await client.query(`DROP TEMPORARY TABLE x0; ${create(1000)}`);
});

test('prepared statements', async () => {
  await eventually('earlier statements to go', async () => (await status('Prepared_stmt_count')) === 0);
  await setGlobal('max_prepared_stmt_count', 100);
  const client = await connect();
  await client.query(list(100, (at) => `PREPARE p${at} FROM 'DO 1'`, ';'));
  expect(await errorOf(client.prepare('DO 2'))).toBe(1461);
});

async function rawClient(): Promise<RawClient> {
  const client = await RawClient.loggedIn(server().port);
  onTestFinished(() => void client.socket.destroy());
  return client;
}

test('open cursors', async () => {
  const client = await rawClient();
  const open = async (id: number) => {
    await client.exchange(bytes(Command.prepare, 'SELECT 1'), 3);
    const [first] = await client.exchange(bytes(Command.execute, littleEndian(id), 1, littleEndian(1)));
    if (!errorCodeOf(first)) await client.read().then(() => client.read());
    return errorCodeOf(first);
  };
  for (let id = 1; id <= 256; id++) expect(await open(id)).toBeUndefined();
  expect(await open(257)).toBe(1041);
  client.send(bytes(Command.closeStatement, littleEndian(1)));
  expect(await open(258)).toBeUndefined();
});

test('a packet, long data, and what a function returns', async () => {
  await setGlobal('max_allowed_packet', MIB);
  expect(await rowsOf(admin(), `SELECT LENGTH(SPACE(${MIB})), SPACE(${MIB + 1})`)).toEqual([[MIB, null]]);

  const client = await rawClient();
  await client.exchange(bytes(Command.prepare, 'DO ?'), 3);
  const withLongData = async (size: number) => {
    const half = bytes(Command.sendLongData, littleEndian(1), 0, 0, Buffer.alloc(size / 2));
    client.send(half);
    client.send(half);
    const execute = bytes(Command.execute, littleEndian(1), 0, littleEndian(1), 0, 1, 0xfc, 0);
    return errorCodeOf((await client.exchange(execute))[0]);
  };
  expect(await withLongData(MIB - 256)).toBeUndefined();
  expect(await withLongData(MIB + 2)).toBe(1153);

  expect(errorCodeOf((await client.query('DO 1'.padEnd(MIB - 1)))[0])).toBeUndefined();
  expect(errorCodeOf((await client.query('DO 1'.padEnd(MIB)))[0])).toBe(1153);
  expect(await client.read()).toBeUndefined();
});

test('connections', async () => {
  await eventually('earlier clients to go', async () => (await status('Threads_connected')) === 1);
  await setGlobal('max_connections', 3);
  await connect();
  await connect();
  expect(await errorOf(connect())).toBe(1040);
});

test('the time to log in', async () => {
  await setGlobal('connect_timeout', 1);
  const silent = new RawClient(server().port);
  const prompt = await rawClient();
  await silent.read();
  expect(errorCodeOf(await silent.read())).toBe(1159);
  expect(await silent.read()).toBeUndefined();
  expect((await prompt.query('DO 1'))[0][0]).toBe(0);
});

test('the wait for the rest of a packet, and for a client to read', async () => {
  const [halting, deaf, patient] = [await rawClient(), await rawClient(), await rawClient()];
  for (const client of [halting, deaf]) await client.query('SET net_read_timeout = 1, net_write_timeout = 1');
  const ping = packet(bytes(Command.ping));
  for (const client of [halting, patient]) client.socket.write(ping.subarray(0, 2));
  deaf.socket.pause();
  deaf.send(bytes(Command.query, 'SELECT SPACE(100000) AS unread FROM d.t a, d.t b'));
  const isRunning = async () => (await rowsOf(admin(), 'SHOW PROCESSLIST')).join().includes('AS unread');
  await eventually('the query to start', isRunning);
  await eventually('the query to end', async () => !(await isRunning()));
  while (await halting.read());
  patient.socket.write(ping.subarray(2));
  expect((await patient.read())?.[0]).toBe(0);
});

test('the time of one match', async () => {
  const client = await connect();
  const match = (length: number) =>
    client.query(String.raw`SELECT CONCAT(REPEAT('a', ${length}), '!') REGEXP '^(a+)+\\1$'`);
  expect([await errorOf(match(10)), await errorOf(match(100))]).toEqual([undefined, 3699]);
});

test("a login's body", async () => {
  const statusOf = async (length: number) =>
    (await new ApiClient(server()).post('/api/v1/auth/login', '{}'.padEnd(length))).status;
  expect([await statusOf(16_384), await statusOf(16_385)]).toEqual([400, 413]);
});

test("an HTTP request's body", async () => {
  await admin().query(`CREATE USER web IDENTIFIED BY '${PASSWORD}'; GRANT SELECT ON d.* TO web`);
  const { secret } = await new ApiClient(server()).as('web');
  // A client that is refused while it sends may see only a reset, so this one waits after its head.
  const statusOf = async (length: number, body = '') => {
    const socket = createConnection(server().httpPort, '127.0.0.1');
    const headers = `Host: 127.0.0.1\r\nAuthorization: Bearer ${secret}\r\nContent-Type: application/json`;
    socket.write(`POST /graphql/d HTTP/1.1\r\n${headers}\r\nContent-Length: ${length}\r\n\r\n${body}`);
    const [reply] = await once(socket, 'data');
    socket.destroy();
    return String(reply).split(' ')[1];
  };
  expect(await statusOf(16 * MIB, '{"query":"{ __typename }"}'.padEnd(16 * MIB))).toBe('200');
  expect(await statusOf(16 * MIB + 1)).toBe('413');
});
