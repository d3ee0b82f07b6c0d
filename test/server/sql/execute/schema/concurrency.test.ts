import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { rowsOf, startTestServer, type TestServer } from '../../../../support/server.js';

let server: TestServer;
beforeEach(async () => {
  server = await startTestServer();
  await (await server.connect()).query('CREATE DATABASE d');
});
afterEach(() => server.close());

const connections = (count: number) =>
  Promise.all(Array.from({ length: count }, () => server.connect({ database: 'd' })));

test('no acknowledged row is lost to the schema changes around it', async () => {
  const [changer, reader, ...writers] = await connections(6);
  await changer.query('CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, a INT)');
  let inserted = 0;
  let isChanging = true;
  const writing = writers.map(async (writer) => {
    for (; isChanging; inserted++) await writer.query('INSERT INTO t (a) VALUES (1)');
  });
  const reading = (async () => {
    while (isChanging) {
      const acknowledged = inserted;
      const [[count]] = await rowsOf(reader, 'SELECT COUNT(*) FROM t WHERE a = 1');
      expect(count).toBeGreaterThanOrEqual(acknowledged);
    }
  })();
  for (let round = 0; round < 4; round++) {
    for (const clause of [
      'ADD KEY k (a)',
      'ADD b INT DEFAULT 2',
      'MODIFY a BIGINT',
      'DROP b, MODIFY a INT',
      'DROP KEY k',
    ]) {
      await changer.query(`ALTER TABLE t ${clause}`);
      expect(await rowsOf(changer, 'CHECK TABLE t')).toEqual([['d.t', 'check', 'status', 'OK']]);
    }
  }
  isChanging = false;
  await Promise.all([...writing, reading]);
  expect(await rowsOf(reader, 'SELECT COUNT(*) FROM t')).toEqual([[inserted]]);
});

test('of several sessions that create one name, one succeeds', async () => {
  const racers = await connections(4);
  const winners = async (sql: (racer: number) => string) => {
    const outcomes = await Promise.allSettled(racers.map((racer, number) => racer.query(sql(number))));
    return outcomes.filter(({ status }) => status === 'fulfilled').length;
  };
  expect(await winners(() => 'CREATE DATABASE e')).toBe(1);
  expect(await winners(() => 'CREATE TABLE t (a INT)')).toBe(1);
  expect(await winners((number) => `CREATE TABLE t${number} (a INT, CONSTRAINT shared CHECK (a > 0))`)).toBe(1);
  expect(await winners(() => 'DROP TABLE t')).toBe(1);
});

test('a replica follows schema changes', async () => {
  const bucket = await mkdtemp(join(tmpdir(), 'neapdb-'));
  const shared = { object_store_backend: 'fs', object_store_path: bucket } as const;
  const primary = await startTestServer(shared);
  const replica = await startTestServer({ ...shared, replica_mode: true });
  try {
    const [writer, reader] = [await primary.connect({ multipleStatements: true }), await replica.connect()];
    await reader.query("SET replica_consistency = 'strong'");
    await writer.query('CREATE DATABASE d; CREATE TABLE d.t (a INT); INSERT INTO d.t VALUES (1)');
    expect(await rowsOf(reader, 'SELECT * FROM d.t')).toEqual([[1]]);
    await writer.query('ALTER TABLE d.t MODIFY a CHAR(1), ADD b INT DEFAULT 2, ADD KEY (b)');
    expect(await rowsOf(reader, 'SELECT * FROM d.t WHERE b = 2')).toEqual([['1', 2]]);
    await writer.query('DROP TABLE d.t');
    await expect(rowsOf(reader, 'SELECT * FROM d.t')).rejects.toMatchObject({ errno: 1146 });
  } finally {
    await Promise.all([replica.close(), primary.close()]);
    await rm(bucket, { recursive: true });
  }
});
