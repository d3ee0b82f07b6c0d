/** What generated SQL and careless users bring. It works or fails cleanly, and other clients go on meanwhile. */
import { randomBytes } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Capability, Command } from '../../../server/protocol/constants.js';
import { bytes, littleEndian, packet, RawClient } from '../../support/raw-client.js';
import { rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { cappedServer, errorOf, list, MIB, nest } from './capped-server.js';

const { server, admin, connect, status } = cappedServer(256);

const where = (condition: string) => `SELECT COUNT(*) FROM t WHERE ${condition}`;

test.each<[string, unknown, () => string]>([
  ['IN with 100,000 integers', 500, () => where(`id IN (${list(100_000, (at) => 2 * at)})`)],
  ['IN with 100,000 strings', 500, () => where(`s IN (${list(100_000, (at) => `'V${2 * at}'`)})`)],
  ['NOT IN, with numbers as text', 500, () => where(`id NOT IN (${list(1000, (at) => `'${2 * at}'`)})`)],
  ['IN of rows', 500, () => where(`(id, s) IN (${list(3000, (at) => `(${at}, 'V${at - (at % 2)}')`)})`)],
  ['a chain of OR', 500, () => where(list(5000, (at) => `id = ${2 * at}`, ' OR '))],
  [
    'the same in parentheses',
    500,
    () => where(`${'('.repeat(5000)}id = 0${list(5000, (at) => ` OR id = ${2 * at})`, '')}`),
  ],
  ['a chain of AND', 5, () => where(list(5000, (at) => `id <> ${at + 5}`, ' AND '))],
  ['a chain of UNION', 3000, () => `SELECT COUNT(*) FROM (${list(3000, (at) => `SELECT ${at}`, ' UNION ')}) u`],
  ['LIKE with many %', 0, () => "SELECT REPEAT('a', 5000) LIKE CONCAT(REPEAT('%a', 200), 'b')"],
  ['a pattern that would backtrack', 0, () => "SELECT REPEAT('a', 50) REGEXP '(a+)+b'"],
  ['REPEAT, SPACE and LPAD', null, () => "SELECT COALESCE(REPEAT('a', 1e10), SPACE(1e10), LPAD('a', 1e10, 'b'))"],
  [
    'JSON_PRETTY',
    null,
    () => `SELECT JSON_PRETTY(CONCAT('${'['.repeat(99)}', REPEAT('1,', 400000), '1${']'.repeat(99)}'))`,
  ],
  ['REPLACE', 8_000_000, () => "SELECT LENGTH(REPLACE(REPEAT('a', 8e6), 'a', 'b'))"],
  ['UPPER and LOCATE', 8_000_001, () => "SELECT LOCATE('b', UPPER(CONCAT(REPEAT('é', 8e6), 'b')))"],
  ['a literal of escapes', 8_000_000, () => `SELECT LENGTH('${'\\n'.repeat(8e6)}')`],
  ['warnings that quote long values', 250, () => where("id < 250 AND CONCAT(id, REPEAT('x', 1e6)) + 1")],
])('%s', async (_, expected, sql) => {
  expect(await rowsOf(await connect(), sql())).toEqual([[expected]]);
});

test.each<[string, number, () => string]>([
  ['parentheses', 1436, () => `SELECT ${nest(100_000, '1 + (', '1', ')')}`],
  ['rows within rows', 1436, () => `SELECT ${nest(100_000, '(', '1', ', 1)')}`],
  ['columns that double', 3170, () => nest(60, 'SELECT v + v AS v FROM (', 'SELECT v FROM t', ') x')],
  ['JSON that doubles', 3150, () => `SET @j = JSON_ARRAY();${'SET @j = JSON_ARRAY(@j, @j);'.repeat(40)}`],
  ['a row larger than the heap', 1041, () => `SELECT ${list(20, () => 'UPPER(REPEAT(s, 2e7))')} FROM t LIMIT 1`],
])('too much: %s', async (_, error, sql) => {
  const client = await connect();
  expect(await errorOf(client.query(sql()))).toBe(error);
  expect(await rowsOf(client, where('v >= 0'))).toEqual([[1000]]);
});

test("a dump's INSERT, and an ORM's", async () => {
  const client = await connect();
  await client.query('CREATE TABLE w (id BIGINT PRIMARY KEY, n INT DEFAULT 7, b VARBINARY(9), at DATETIME)');
  await client.query(`INSERT INTO w VALUES ${list(5000, (at) => `(${2n ** 60n + BigInt(at)}, 0x10, 0x41, NULL)`)}`);
  await client.query(`INSERT INTO w VALUES ${list(5000, (at) => `(-${at}, DEFAULT, _binary 'B', NOW())`)}`);
  expect(await rowsOf(client, 'SELECT n, CAST(b AS CHAR), COUNT(at), MAX(id) FROM w GROUP BY n, b ORDER BY n')).toEqual(
    [
      [7, 'B', 5000, 0],
      [16, 'A', 0, String(2n ** 60n + 4999n)],
    ],
  );
});

test('a BLOB in a quoted string', async () => {
  const blob = Buffer.from(
    randomBytes(2 * MIB)
      .toString('latin1')
      .replace(/['\\]/g, 'x'),
    'latin1',
  );
  const client = await RawClient.loggedIn(server().port);
  const replies = await client.query(bytes("SELECT _binary '", blob, "' AS b"), 5);
  client.socket.destroy();
  expect(replies[3].subarray(4).equals(blob)).toBe(true);
});

test.each([
  ['an empty loop', 'CREATE PROCEDURE spin() LOOP BEGIN END; END LOOP', 'CALL spin()'],
  [
    'a function',
    'CREATE FUNCTION spin() RETURNS INT NO SQL BEGIN l: LOOP ITERATE l; END LOOP; RETURN 1; END',
    'DO spin()',
  ],
  [
    'a handler for every error',
    'CREATE PROCEDURE stubborn() BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END; LOOP SELECT nothing; END LOOP; END',
    'CALL stubborn()',
  ],
  [
    'a recursive query',
    'SET cte_max_recursion_depth = 4000000000',
    'WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT COUNT(*) FROM c',
  ],
  ['rows that are slow and large', 'DO 1', 'SELECT MAX(MD5(REPEAT(a.s, 1e6))) FROM t a, t b'],
])('%s without end lets others run, and can be killed', async (_, setup, sql) => {
  const client = await connect();
  await client.query(setup);
  const outcome = errorOf(client.query(sql));
  const running = 'SELECT 1 FROM information_schema.processlist WHERE id = ? AND info IS NOT NULL';
  await eventually('it to run', async () => (await rowsOf(admin(), running, [client.threadId])).length > 0);
  await admin().query(`KILL QUERY ${client.threadId}`);
  expect(await outcome).toBe(1317);
});

test('a compressed frame of a million commands lets others run', async () => {
  const client = await RawClient.loggedIn(server().port, Capability.compress);
  const command = packet(bytes(Command.query, 'DO 1'));
  const commands = Buffer.alloc(1e6 * command.length, command);
  const frame = deflateSync(commands);
  const { bytesRead } = client.socket;
  const before = await status('Questions');
  client.socket.write(bytes(littleEndian(frame.length, 3), 0, littleEndian(commands.length, 3), frame));
  await eventually('their first answer', () => client.socket.bytesRead > bytesRead);
  const done = (await status('Questions')) - before;
  client.socket.destroy();
  expect(done).toBeLessThan(1e6);
});

test('what a client kept is freed when it goes, although its plans stay', async () => {
  for (let round = 0; round < 3; round++) {
    const client = await connect();
    await client.query(`SELECT ${round}, UPPER(REPEAT('a', 3e7)) INTO @round, @text`);
    await client.end();
  }
  expect(await rowsOf(admin(), "SELECT LENGTH(REPEAT('a', 6e7))")).toEqual([[6e7]]);
});

test('a long IN of rows is unknown where a NULL leaves it open', async () => {
  const rows = list(20, (at) => `(${at}, ${at})`);
  const among = (row: string, more = '') => `(${row}) IN (${rows}${more})`;
  const tests = [among('v, v'), among('v, 2'), among('v, NULL'), among('v + 50, NULL'), among('v, 2', ', (1, NULL)')];
  expect(await rowsOf(admin(), `SELECT ${tests.join()} FROM t WHERE id = 1`)).toEqual([[1, 0, null, 0, null]]);
});
