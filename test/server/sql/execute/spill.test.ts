/** Operators over far more rows than their memory holds. */
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { rowsOf, startTestServer } from '../../../support/server.js';

const ROWS = 12_000;
const ids = Array.from({ length: ROWS }, (_, id) => id);
const keyOf = (id: number) => (id * 7919) % 5003;

let directory;
let server;
let connection;

beforeAll(async () => {
  directory = await mkdtemp(join(tmpdir(), 'neapdb-spill-'));
  server = await startTestServer({ tmpdir: join(directory, 'files') });
  connection = await server.connect();
  await connection.query('CREATE DATABASE spill');
  await connection.query('USE spill');
  await connection.query('CREATE TABLE t (id INT PRIMARY KEY, k INT, label VARCHAR(40), amount DECIMAL(8, 2))');
  await connection.query('INSERT INTO t VALUES ?', [ids.map((id) => [id, keyOf(id), `Label ${keyOf(id)}`, id / 4])]);
  await connection.query('SET query_memory_limit = 65536');
});

afterAll(() => server.close().finally(() => rm(directory, { recursive: true })));

const byKey = ids.reduce((all, id) => all.set(keyOf(id), [...(all.get(keyOf(id)) ?? []), id]), new Map());

test('a sort', async () => {
  const expected = ids.toSorted((a, b) => keyOf(b) - keyOf(a)).map((id) => [id, (id / 4).toFixed(2)]);
  expect(await rowsOf(connection, 'SELECT id, amount FROM t ORDER BY k DESC')).toEqual(expected);
});

test('a grouping', async () => {
  const expected = [...byKey].sort(([a], [b]) => a - b).map(([key, group]) => [key, group.length, group.at(-1)]);
  expect(await rowsOf(connection, 'SELECT MIN(k), COUNT(*), MAX(id) FROM t GROUP BY label ORDER BY 1')).toEqual(
    expected,
  );
});

test('DISTINCT and EXCEPT', async () => {
  expect(await rowsOf(connection, 'SELECT DISTINCT label FROM t')).toHaveLength(byKey.size);
  expect(await rowsOf(connection, 'SELECT id FROM t EXCEPT SELECT k FROM t')).toHaveLength(ROWS - byKey.size);
});

test('an inner and an outer join', async () => {
  const pairs = [...byKey.values()].reduce((sum, group) => sum + group.length ** 2, 0);
  expect(await rowsOf(connection, 'SELECT COUNT(*) FROM t a JOIN t b ON a.label = b.label')).toEqual([[pairs]]);
  const outer = 'SELECT COUNT(b.id), COUNT(*) - COUNT(b.id) FROM t a LEFT JOIN t b ON b.k = a.id';
  expect(await rowsOf(connection, outer)).toEqual([[ROWS, ROWS - byKey.size]]);
});

test('a join in which every row has the same key', async () => {
  const sql = 'SELECT COUNT(*) FROM t a LEFT JOIN t b ON b.k * 0 = a.id WHERE a.id < 2';
  expect(await rowsOf(connection, sql)).toEqual([[ROWS + 1]]);
});

test('an expression that waits has each of its effects once', async () => {
  await connection.query('SET @calls = 0');
  const sql = `SELECT (@calls := @calls + 1) + SLEEP(0.001) + (SELECT COUNT(*) FROM t b WHERE b.k + a.id >= 0) + SLEEP(0.001)
               FROM t a WHERE id < 3`;
  expect(await rowsOf(connection, sql)).toEqual([[ROWS + 1], [ROWS + 2], [ROWS + 3]]);
  expect(await rowsOf(connection, 'SELECT @calls')).toEqual([[3]]);
});

test.each([
  'SELECT MAX(n) FROM (SELECT ROW_NUMBER() OVER () n FROM t) x',
  'SELECT COUNT(DISTINCT id, label) FROM t',
  'SELECT 1 IN (SELECT id FROM t)',
])('what cannot spill is refused: %s', async (sql) => {
  await expect(connection.query(sql)).rejects.toMatchObject({ errno: 3170 });
});

test('files were made, and none is left', async () => {
  expect(await readdir(join(directory, 'files'))).toEqual([]);
});
