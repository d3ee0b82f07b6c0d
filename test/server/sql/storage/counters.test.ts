import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Throttle } from '../../../../engine/compaction/throttle.js';
import { Pending, Signal } from '../../../../engine/index.js';
import { holdBucket } from '../../../support/held-bucket.js';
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

test.each(['n INT', 'n INT, id INT AUTO_INCREMENT PRIMARY KEY'])(
  'an ALTER TABLE that fails does not free the values of a commit that is not durable yet: (%s)',
  async (columns) => {
    const { server, connection } = await start({
      object_store_backend: 'fs',
      object_store_path: await temporaryDirectory(),
    });
    await connection.query(`CREATE DATABASE d; CREATE TABLE d.t (${columns})`);
    const [first, watcher] = [await server.connect(), await server.connect()];
    const bucket = holdBucket();
    const committed = first.query('INSERT INTO d.t (n) VALUES (1)');
    await bucket.arrived;

    const alter = connection.query('ALTER TABLE d.t MODIFY n BIGINT, ADD CHECK (n > 1)');
    await expect(alter).rejects.toMatchObject({ errno: 3819 });
    const second = connection.query('INSERT INTO d.t (n) VALUES (2)');
    const running = "SELECT COUNT(*) FROM information_schema.processlist WHERE info LIKE 'INSERT%'";
    await expect.poll(() => rowsOf(watcher, running), { timeout: 5000 }).toEqual([[2]]);
    bucket.release();
    await Promise.all([committed, second]);
    expect(await rowsOf(connection, 'SELECT n FROM d.t ORDER BY n')).toEqual([[1], [2]]);
  },
);

test('a floor that has to wait for its turn fails no statement', async () => {
  const { connection, insert } = await start({});
  await connection.query(`CREATE DATABASE d; USE d; CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY)`);
  const gate = new Signal();
  const throttled = vi.spyOn(Throttle.prototype, 'admit').mockImplementation(() => {
    throw new Pending(gate.next());
  });
  try {
    await connection.query(
      'BEGIN; INSERT INTO t VALUES (); DELETE FROM t; INSERT INTO t VALUES (); UPDATE t SET id = 9',
    );
  } finally {
    throttled.mockRestore();
    gate.fire();
  }
  await connection.query('COMMIT');
  expect(await insert('t')).toBe(10);

  await connection.query(
    'CREATE TABLE u (id INT AUTO_INCREMENT PRIMARY KEY) AUTO_INCREMENT = 5 TTL = 3600 SELECT 1 AS n',
  );
  expect(await rowsOf(connection, 'SELECT id FROM u')).toEqual([[5]]);
});
