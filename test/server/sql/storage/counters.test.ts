import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { rowsOf, startTestServer } from '../../../support/server.js';

async function temporaryDirectory() {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-counters-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  return directory;
}

async function start(options) {
  const server = await startTestServer(options);
  onTestFinished(() => server.close());
  const connection = await server.connect({ multipleStatements: true });
  const insert = async (table) =>
    (await rowsOf(connection, `INSERT INTO d.${table} VALUES (); SELECT LAST_INSERT_ID()`))[1][0][0];
  return { server, connection, insert };
}

test('a restart goes on above every value that a row has had', async () => {
  const data_dir = await temporaryDirectory();
  const first = await start({ data_dir });
  await first.connection.query(`CREATE DATABASE d; USE d;
    CREATE TABLE whole (id INT AUTO_INCREMENT PRIMARY KEY); INSERT INTO whole VALUES (), (), ();
    CREATE TABLE emptied LIKE whole; INSERT INTO emptied VALUES (), (), (); DELETE FROM emptied;
    CREATE TABLE lowered LIKE whole; INSERT INTO lowered VALUES (9); UPDATE lowered SET id = 1;
    CREATE TABLE preset (id INT AUTO_INCREMENT, KEY (id DESC)) AUTO_INCREMENT = 50; INSERT INTO preset VALUES (60), (7);
    CREATE TABLE expired (id INT AUTO_INCREMENT PRIMARY KEY) TTL = 1;
    SET timestamp = 1; INSERT INTO expired VALUES (), ()`);
  await first.server.close();

  const { connection, insert } = await start({ data_dir });
  const next = [await insert('whole'), await insert('emptied'), await insert('lowered'), await insert('preset')];
  expect(next).toEqual([4, 4, 10, 61]);
  expect(await insert('expired')).toBeGreaterThan(2);
  // Its hidden row ids go on too, or the new row would have replaced one.
  expect(await rowsOf(connection, 'SELECT id FROM d.preset ORDER BY id')).toEqual([[7], [60], [61]]);
});

test('a node that leads again goes on from what the other gave out', async () => {
  const store = { object_store_backend: 'fs', object_store_path: await temporaryDirectory() } as const;
  const a = await start({ ...store, node_id: 'a' });
  await a.connection.query('CREATE DATABASE d; CREATE TABLE d.t (id INT AUTO_INCREMENT, KEY (id))');
  expect(await a.insert('t')).toBe(1);

  const b = await start({ ...store, node_id: 'b', replica_mode: true });
  await a.connection.query('SET GLOBAL demote_primary = ON');
  await b.connection.query('SET GLOBAL promote_primary = ON');
  expect([await b.insert('t'), await b.insert('t')]).toEqual([2, 3]);
  await b.connection.query('DELETE FROM d.t WHERE id = 3; SET GLOBAL demote_primary = ON');

  await a.connection.query('SET GLOBAL promote_primary = ON');
  expect(await a.insert('t')).toBe(4);
  expect(await rowsOf(a.connection, 'SELECT id FROM d.t ORDER BY id')).toEqual([[1], [2], [4]]);
});
