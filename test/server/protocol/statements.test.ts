import type { Connection } from 'mysql2/promise';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Capability, Command, FieldType } from '../../../server/protocol/constants.js';
import { bytes, errorCodeOf, littleEndian, RawClient } from '../../support/raw-client.js';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';

/** A type, a value as text, and the field type, length and decimals that MySQL's protocol documents for the column. */
const TYPES: [string, string, number, number, number][] = [
  ['TINYINT', '-128', 1, 4, 0],
  ['TINYINT(1)', '1', 1, 1, 0],
  ['SMALLINT UNSIGNED', '65535', 2, 5, 0],
  ['MEDIUMINT', '-8388608', 9, 9, 0],
  ['INT UNSIGNED', '4294967295', 3, 10, 0],
  ['BIGINT', '-9007199254740991', 8, 20, 0],
  ['BIGINT UNSIGNED', '18446744073709551615', 8, 20, 0],
  ['DECIMAL(10,2)', '-12.50', 246, 12, 2],
  ['FLOAT', '1.5', 4, 12, 31],
  ['DOUBLE', '-0.1', 5, 22, 31],
  ['YEAR', '2024', 13, 4, 0],
  ['DATE', '2024-02-29', 10, 10, 0],
  ['TIME(6)', '-837:59:58.000001', 11, 17, 6],
  ['DATETIME', '2024-02-29 00:00:00', 12, 19, 0],
  ['TIMESTAMP(6)', '2024-02-29 01:02:03.456789', 7, 26, 6],
  ['CHAR(3)', 'é', 254, 12, 0],
  ['VARCHAR(5) CHARSET latin1', 'é', 253, 20, 0],
  ['VARBINARY(5)', 'raw', 253, 5, 0],
  ['TEXT', '😀', 252, 262_140, 0],
  ["ENUM('a','bcd')", 'bcd', 254, 12, 0],
  ['BIT(7)', 'A', 16, 7, 0],
];

let server: TestServer;
let connection: Connection;

beforeAll(async () => {
  server = await startTestServer({ sync_mode: 'none' });
  connection = await server.connect({ rowsAsArray: true, multipleStatements: true });
  await connection.query('CREATE DATABASE d; USE d');
  await connection.query(`CREATE TABLE every (${TYPES.map(([type], index) => `c${index} ${type}`).join()})`);
});
afterAll(() => server.close());

test('every type has its value and its metadata, in text and in binary', async () => {
  const insert = `INSERT INTO every VALUES (${TYPES.map(() => '?').join()})`;
  await connection.execute(
    insert,
    TYPES.map(([, value]) => value),
  );
  await connection.execute(
    insert,
    TYPES.map(() => null),
  );
  for (const [rows, fields] of [
    await connection.query('SELECT * FROM every'),
    await connection.execute('SELECT * FROM every'),
  ]) {
    const [values, nulls] = rows as unknown[][];
    const described = fields.map((field, index) => [
      TYPES[index][0],
      String(values[index]),
      field.columnType,
      field.columnLength,
      field.decimals,
    ]);
    expect(described).toEqual(TYPES);
    expect(nulls).toEqual(TYPES.map(() => null));
  }
});

test('PREPARE describes the columns, and reports what is wrong', async () => {
  await connection.query('CREATE TABLE people (id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, name VARCHAR(9) NOT NULL)');
  const prepared = await connection.prepare('SELECT p.id, name AS n FROM people p WHERE id = ? LIMIT ?');
  expect(prepared).toMatchObject({
    statement: {
      parameters: [{ name: '?' }, { name: '?' }],
      columns: [
        { schema: 'd', table: 'p', orgTable: 'people', name: 'id', flags: 0x4223, characterSet: 63 },
        { name: 'n', orgName: 'name', flags: 0x1001, characterSet: 255 },
      ],
    },
  });
  await expect(connection.prepare('SELECT * FROM absent')).rejects.toMatchObject({ errno: 1146 });
  await expect(connection.prepare('SELECT 1; SELECT 2')).rejects.toMatchObject({ errno: 1064 });
});

test('one statement takes parameters of changing types', async () => {
  const moment = new Date(2024, 1, 29, 1, 2, 3, 456);
  const given = ['text', 1.5, null, true, Buffer.from([0xff, 0]), moment];
  const echoes: unknown[] = [];
  for (const value of given) echoes.push(((await connection.execute('SELECT ?', [value]))[0] as unknown[][])[0][0]);
  expect(echoes).toEqual(['text', 1.5, null, 1, Buffer.from([0xff, 0]), '2024-02-29 01:02:03.456000']);
});

test('SET takes placeholders', async () => {
  const own = await server.connect();
  await own.execute('SET sql_select_limit = CAST(? AS UNSIGNED), time_zone = ?, @a = ?', [5, '+02:00', 'x']);
  await own.prepare('SET wait_timeout = ?');
  expect(await rowsOf(own, 'SELECT @@sql_select_limit, @@time_zone, @a')).toEqual([[5, '+02:00', 'x']]);
});

test('a statement follows its table through changes, and keeps its database', async () => {
  const own = await server.connect({ database: 'd', rowsAsArray: true, multipleStatements: true });
  await own.query('CREATE TABLE moving (a INT); INSERT INTO moving VALUES (1); CREATE DATABASE elsewhere');
  const prepared = await own.prepare('SELECT * FROM moving');
  expect((await prepared.execute([]))[0]).toEqual([[1]]);
  await own.query('ALTER TABLE moving ADD b INT DEFAULT 2; USE elsewhere');
  expect((await prepared.execute([]))[0]).toEqual([[1, 2]]);
  await own.query('CREATE TEMPORARY TABLE d.moving (c INT)');
  expect((await prepared.execute([]))[0]).toEqual([]);
  expect(await rowsOf(connection, 'SELECT * FROM moving')).toEqual([[1, 2]]);
});

test('long data is joined, used once, and dropped by a reset', async () => {
  const client = await RawClient.loggedIn(server.port, Capability.deprecateEof);
  await client.exchange(bytes(Command.prepare, 'SELECT ?'), 3);
  const id = littleEndian(1);
  const execute = async (...rest: Parameters<typeof bytes>) =>
    (await client.exchange(bytes(Command.execute, id, 0, littleEndian(1), 0, ...rest), 4))[2].toString('latin1', 3);
  for (const piece of ['ab', 'cd']) client.send(bytes(Command.sendLongData, id, 0, 0, piece));
  expect(await execute(1, FieldType.blob, 0)).toBe('abcd');
  client.send(bytes(Command.sendLongData, id, 0, 0, 'dropped'));
  await client.exchange(bytes(Command.resetStatement, id));
  expect(await execute(0, 1, 'x')).toBe('x');
  client.send(bytes(Command.closeStatement, id));
  expect(errorCodeOf((await client.exchange(bytes(Command.resetStatement, id)))[0])).toBe(1243);
});

test.each([0, Capability.deprecateEof])('a cursor gives its rows in parts, beside other commands (%i)', async (eof) => {
  const client = await RawClient.loggedIn(server.port, eof);
  const sql =
    "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 900) SELECT LPAD(i, 200, '0') FROM n";
  await client.exchange(bytes(Command.prepare, sql), eof ? 2 : 3);
  const id = littleEndian(1);
  const statusOf = (packets: Buffer[]) => packets.at(-1)?.readUInt16LE(3);
  expect(statusOf(await client.exchange(bytes(Command.execute, id, 1, littleEndian(1)), 3))).toBe(0x42);
  const first = await client.exchange(bytes(Command.fetch, id, littleEndian(500)), 501);
  await client.query('DO 1');
  const rest = await client.exchange(bytes(Command.fetch, id, littleEndian(500)), 401);
  expect([statusOf(first), statusOf(rest)]).toEqual([0x42, 0x82]);
  const numbers = [...first.slice(0, -1), ...rest.slice(0, -1)].map((row) => Number(row.toString('latin1', 3)));
  expect(numbers).toEqual(Array.from({ length: 900 }, (_, index) => index + 1));
  expect(errorCodeOf((await client.exchange(bytes(Command.fetch, id, littleEndian(1))))[0])).toBe(1421);
});

test('max_prepared_stmt_count admits that many and no more', async () => {
  const [[, open]] = await rowsOf(connection, "SHOW STATUS LIKE 'Prepared_stmt_count'");
  await connection.query(`SET GLOBAL max_prepared_stmt_count = ${Number(open) + 1}`);
  await connection.prepare("SELECT 'fits'");
  await expect(connection.prepare("SELECT 'over'")).rejects.toMatchObject({ errno: 1461 });
  await connection.query('SET GLOBAL max_prepared_stmt_count = DEFAULT');
});

test('a prepared CALL returns its OUT and INOUT placeholders after the results of its body', async () => {
  await connection.query(`CREATE PROCEDURE split(n INT, OUT half DECIMAL(4, 1), INOUT label TEXT)
    BEGIN SELECT 'body'; SET half = n / 2, label = CONCAT(label, '!'); END`);
  const own = await server.connect({ database: 'd', rowsAsArray: true, flags: ['PS_MULTI_RESULTS'] });
  const [results] = await own.execute('CALL split(?, ?, ?)', [5, null, 'done']);
  expect(results).toMatchObject([[['body']], [['2.5', 'done!']], { affectedRows: 0 }]);
});
