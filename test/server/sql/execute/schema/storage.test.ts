/** What schema statements do to the engine beneath them, seen by opening it after the server has stopped. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from 'mysql2/promise';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { ALL_KEYS, openLocal, untilDone, type Engine } from '../../../../../engine/index.js';
import { rowsOf, startTestServer } from '../../../../support/server.js';

let directory: string;
beforeEach(async () => {
  directory = await mkdtemp(join(tmpdir(), 'neapdb-'));
});
afterEach(() => rm(directory, { recursive: true, force: true }));

async function withServer(body: (connection: Connection) => Promise<unknown>): Promise<void> {
  const server = await startTestServer({ data_dir: directory });
  try {
    const connection = await server.connect({ multipleStatements: true });
    await connection.query('CREATE DATABASE IF NOT EXISTS d; USE d');
    await body(connection);
  } finally {
    await server.close();
  }
}

async function withEngine<T>(body: (engine: Engine) => T | Promise<T>): Promise<T> {
  const engine = await openLocal(directory);
  try {
    return await body(engine);
  } finally {
    await engine.close();
  }
}

const tableFamilies = () => withEngine((engine) => engine.families().filter(({ name }) => name !== 'system'));

const FILLED =
  "CREATE TABLE t (id INT PRIMARY KEY, a VARCHAR(9), b INT, KEY by_a (a)); INSERT INTO t VALUES (1, 'x', 1), (2, 'y', 1)";

test('changes to columns keep the families that the table has', async () => {
  await withServer((connection) => connection.query(FILLED));
  const before = await tableFamilies();
  await withServer((connection) =>
    connection.query('ALTER TABLE t ADD c INT NOT NULL DEFAULT 7 FIRST, DROP b, CHANGE a z VARCHAR(99), RENAME u'),
  );
  expect(await tableFamilies()).toEqual(before);
  await withServer(async (connection) => {
    expect(await rowsOf(connection, "SELECT * FROM u WHERE z = 'y'")).toEqual([[7, 2, 'y']]);
  });
});

test('no family is left behind by a failure, a copy or a drop', async () => {
  await withServer(async (connection) => {
    await connection.query(FILLED);
    await expect(connection.query('ALTER TABLE t ADD KEY (id), ADD UNIQUE (b)')).rejects.toThrow(
      "Duplicate entry '1' for key 't.b'",
    );
    await connection.query(
      'ALTER TABLE t FORCE; DROP INDEX by_a ON t; TRUNCATE t; CREATE TEMPORARY TABLE s LIKE t; DROP TEMPORARY TABLE s; DROP DATABASE d',
    );
  });
  expect(await tableFamilies()).toEqual([]);
});

test('table options reach every index', async () => {
  await withServer((connection) =>
    connection.query(`${FILLED}; ALTER TABLE t COMPRESSION = 'snappy' BLOOM_FPR = 10; CREATE INDEX by_b ON t (b)`),
  );
  const options = { compression: 'snappy', bloomFalsePositiveRate: 0.001 };
  expect(await tableFamilies()).toMatchObject([{ options }, { options }, { options }]);
});

test('CHECK TABLE finds an index that has lost an entry', async () => {
  await withServer((connection) => connection.query(FILLED));
  await withEngine(async (engine) => {
    const { id } = engine.families().find(({ name }) => name.includes('by_a'))!;
    const transaction = engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
    const cursor = transaction.cursor(id, ALL_KEYS, 'forward');
    await untilDone(() => cursor.next());
    transaction.delete(id, cursor.key);
    await transaction.commit();
  });
  await withServer(async (connection) => {
    expect(await rowsOf(connection, 'CHECK TABLE t')).toEqual([
      ['d.t', 'check', 'Warning', expect.stringContaining("'by_a'")],
      ['d.t', 'check', 'error', 'Corrupt'],
    ]);
    await connection.query('ALTER TABLE t FORCE');
    expect(await rowsOf(connection, 'CHECK TABLE t')).toEqual([['d.t', 'check', 'status', 'OK']]);
  });
});

test('CHECKSUM TABLE depends on the rows and not on their order', () =>
  withServer(async (connection) => {
    await connection.query(
      `${FILLED}; CREATE TABLE same SELECT * FROM t ORDER BY id DESC; CREATE TABLE other SELECT id, a, b + 1 FROM t`,
    );
    const [original, same, other] = (await rowsOf(connection, 'CHECKSUM TABLE t, same, other')).map(([, sum]) => sum);
    expect(same).toBe(original);
    expect(other).not.toBe(original);
  }));
