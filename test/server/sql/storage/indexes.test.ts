import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { rowsOf, startTestServer } from '../../../support/server.js';

let server;
let sql;

beforeAll(async () => {
  server = await startTestServer();
  await (await server.connect()).query('CREATE DATABASE d');
  sql = await server.connect({ database: 'd', multipleStatements: true });
});

afterAll(() => server.close());

async function expectSound(table: string, connection = sql) {
  expect((await rowsOf(connection, `CHECK TABLE ${table}`)).map((row) => row[3])).toEqual(['OK']);
}

const number = fc.constantFrom('NULL', '-1', '0', '1', '2', '255');
const text = fc.constantFrom('NULL', "''", "'a'", "'A'", "'a '", "'ab'", "'abc'", "'b'");
const valueFor = { a: number, b: number, s: text };
const column = fc.constantFrom('a', 'b', 's');
const condition = column.chain((name) =>
  fc
    .tuple(fc.constantFrom('=', '<=>', '<', '<=', '>', '>='), valueFor[name])
    .map(([operator, value]) => `${name} ${operator} ${value}`),
);
const where = fc.array(condition, { minLength: 1, maxLength: 3 }).map((conditions) => conditions.join(' AND '));
const row = fc.tuple(number, number, text).map((values) => `(${values.join(', ')})`);
const assignment = column.chain((name) => valueFor[name].map((value) => `${name} = ${value}`));
const write = fc.oneof(
  fc.array(row, { minLength: 4 }).map((rows) => `INSERT IGNORE INTO t VALUES ${rows.join(', ')}`),
  fc
    .tuple(row, assignment)
    .map(([values, set]) => `INSERT IGNORE INTO t VALUES ${values} ON DUPLICATE KEY UPDATE ${set}`),
  fc.tuple(assignment, where).map(([set, found]) => `UPDATE IGNORE t SET ${set} WHERE ${found}`),
  where.map((found) => `DELETE FROM t WHERE ${found} LIMIT 2`),
);

test.each([
  'KEY k (a, b)',
  'KEY k (a DESC, s DESC)',
  'UNIQUE k (b DESC, a)',
  'UNIQUE k (s(2), a)',
  'PRIMARY KEY (a, b), KEY k (s)',
  'PRIMARY KEY (a DESC, b), KEY k (a, s)',
  'PRIMARY KEY (s, a, b DESC), KEY k (a)',
  'PRIMARY KEY (s(1), b), UNIQUE k (a)',
])('with %s, the index finds what a scan finds after any writes', async (keys) => {
  await sql.query(`DROP TABLE IF EXISTS t; CREATE TABLE t (a INT, b INT, s VARCHAR(5), ${keys})`);
  const read = async (hint, items, found) =>
    (await rowsOf(sql, `SELECT ${items} FROM t ${hint} WHERE ${found}`)).map((values) => JSON.stringify(values)).sort();
  await fc.assert(
    fc.asyncProperty(write, where, fc.constantFrom('*', 'a, b', 'a'), async (change, found, items) => {
      await sql.query(change);
      expect(await read('FORCE INDEX (k)', items, found)).toEqual(await read('USE INDEX ()', items, found));
    }),
    { numRuns: 50, seed: 1, endOnFailure: true },
  );
  await expectSound('t');
});

test('a row leaves all its indexes when it expires, and an update gives them all a new life', async () => {
  // The first rows were written a while ago, and have ten minutes left.
  await sql.query(`CREATE TABLE brief (id INT PRIMARY KEY, u INT UNIQUE, n INT) TTL = 3600;
    SET timestamp = UNIX_TIMESTAMP() - 3000; INSERT INTO brief VALUES (1, 1, 0), (2, 2, 0), (3, 3, 0);
    SET timestamp = DEFAULT; UPDATE brief SET n = 1 WHERE id = 1;
    SET timestamp = UNIX_TIMESTAMP() - 4000; UPDATE brief SET n = 1 WHERE id = 2;
    SET timestamp = DEFAULT; CREATE INDEX later ON brief (n)`);
  expect(await rowsOf(sql, 'SELECT u FROM brief FORCE INDEX (u) WHERE u > 0')).toEqual([[1], [3]]);
  await sql.query('INSERT INTO brief VALUES (4, 2, 0)');
  await expectSound('brief');
  await sql.query('ALTER TABLE brief TTL = 0; UPDATE brief SET n = n + 1');
  await expectSound('brief');
});

test('a timestamp in the hour that the clocks repeat keeps its instant', async () => {
  await sql.query(`CREATE TABLE moments (id INT PRIMARY KEY, at TIMESTAMP, n INT, KEY (at, n));
    SET time_zone = '+00:00';
    INSERT INTO moments VALUES (1, '2024-10-27 00:30:00', 0), (2, '2024-10-27 01:30:00', 0), (3, '2024-10-27 01:30:00', 0);
    SET time_zone = 'Europe/Berlin';
    UPDATE moments SET n = 1; DELETE FROM moments WHERE id = 3; ALTER TABLE moments MODIFY n BIGINT;
    SET time_zone = '+00:00'`);
  expect(await rowsOf(sql, 'SELECT at FROM moments ORDER BY id')).toEqual([
    ['2024-10-27 00:30:00'],
    ['2024-10-27 01:30:00'],
  ]);
  await expectSound('moments');
});

test('racing writers leave no orphan, no duplicate and no stray entry', async () => {
  await sql.query(`CREATE TABLE parent (id INT PRIMARY KEY, u INT UNIQUE);
    CREATE TABLE child (id INT PRIMARY KEY, parent INT, FOREIGN KEY (parent) REFERENCES parent (id) ON DELETE CASCADE ON UPDATE CASCADE)`);
  const key = fc.integer({ min: 1, max: 6 });
  const statement = fc
    .tuple(key, key, fc.nat(7))
    .map(
      ([x, y, kind]) =>
        [
          `INSERT INTO parent VALUES (${x}, ${y})`,
          `REPLACE INTO parent VALUES (${x}, ${y})`,
          `UPDATE parent SET id = ${x} WHERE u = ${y}`,
          `DELETE FROM parent WHERE id = ${x}`,
          `INSERT INTO child VALUES (${x}, ${y}) ON DUPLICATE KEY UPDATE parent = ${y}`,
          'SELECT * FROM child',
          'BEGIN',
          'COMMIT',
        ][kind],
    );
  const expected = [1062, 1213, 1452];
  const race = async (seed: number) => {
    const connection = await server.connect({ database: 'd' });
    for (const text of [...fc.sample(statement, { numRuns: 150, seed }), 'COMMIT']) {
      await connection.query(text).catch((error) => expect(expected, error.message).toContain(error.errno));
    }
  };
  await Promise.all([1, 2, 3, 4].map(race));
  expect(await rowsOf(sql, 'SELECT * FROM child WHERE parent NOT IN (SELECT id FROM parent)')).toEqual([]);
  await expectSound('parent');
  await expectSound('child');
});
