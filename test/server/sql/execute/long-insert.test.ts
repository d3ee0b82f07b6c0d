/** A long list of simple literals takes a shorter way than other values do, and must come to the same. */
import type { ResultSetHeader } from 'mysql2/promise';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { rowsOf, startTestServer, type TestServer } from '../../../support/server.js';

const TYPES = [
  'TINYINT NOT NULL',
  'DECIMAL(4,1)',
  'DOUBLE',
  'CHAR(3)',
  'VARBINARY(4)',
  "ENUM('a','7')",
  'DATE',
  'BIT(4)',
];
const LITERALS = [
  '1',
  '7',
  '300',
  '1.25',
  'NULL',
  "''",
  "'a'",
  "'7'",
  "'12x'",
  "'it''s'",
  "'a\\n'",
  "'é  '",
  "'2020-02-03'",
];

let server: TestServer;
beforeAll(async () => {
  server = await startTestServer();
});
afterAll(() => server.close());

async function outcomeOf(mode: string, columns: string, insert: string, setup: readonly string[] = []) {
  const connection = await server.connect();
  await connection.query(`SET sql_mode = '${mode}'`);
  for (const sql of ['DROP DATABASE IF EXISTS d', 'CREATE DATABASE d', 'USE d']) await connection.query(sql);
  for (const sql of [`CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, ${columns})`, ...setup])
    await connection.query(sql);
  const result = await connection.query<ResultSetHeader>(insert).then(
    ([{ info, insertId }]) => ({ info, insertId }),
    (error: Error) => error.message,
  );
  const warnings = await rowsOf(connection, 'SHOW WARNINGS');
  const rows = await rowsOf(connection, 'SELECT * FROM t');
  await connection.end();
  return { result, warnings, rows };
}

/** The keyword DEFAULT is no literal, so a row that has it is bound value by value. */
async function expectSameBothWays(mode: string, columns: string, verb: string, values: string[], setup?: string[]) {
  const insert = (id: string) => `${verb} INTO t VALUES ${values.map((value) => `(${id},${value})`).join()}`;
  const short = await outcomeOf(mode, columns, insert('NULL'), setup);
  expect(short).toEqual(await outcomeOf(mode, columns, insert('DEFAULT'), setup));
  return short;
}

it.each(TYPES)('converts literals for %s alike', async (type) => {
  const values = [...LITERALS, ...LITERALS];
  expect((await expectSameBothWays('', `v ${type}`, 'INSERT', values)).rows).toHaveLength(values.length);
  expect((await expectSameBothWays('STRICT_ALL_TABLES', `v ${type}`, 'INSERT', values)).rows).toEqual([]);
});

it.each([
  ['INSERT', 0],
  ['INSERT IGNORE', 20],
  ['REPLACE', 20],
])('meets a trigger and duplicates alike in %s', async (verb, count) => {
  const values = Array.from({ length: 40 }, (_, index) => String(index));
  const trigger = 'CREATE TRIGGER wrap BEFORE INSERT ON t FOR EACH ROW SET NEW.v = NEW.v % 20';
  expect((await expectSameBothWays('', 'v INT UNIQUE', verb, values, [trigger])).rows).toHaveLength(count);
});

it.each([
  ['INSERT', 0],
  ['INSERT IGNORE', 39],
])('meets a missing parent alike in %s', async (verb, count) => {
  const values = [...new Array<string>(39).fill('1'), '99'];
  const columns = 'v INT, FOREIGN KEY (v) REFERENCES t (id)';
  expect((await expectSameBothWays('', columns, verb, values)).rows).toHaveLength(count);
});
