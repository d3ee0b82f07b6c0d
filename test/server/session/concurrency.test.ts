/** Many connections at once, where any interleaving has to keep the invariant. */
import type { Connection } from 'mysql2/promise';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';
import { seededRandom } from '../../support/simulated-clock.js';

const DUPLICATE_KEY = 1062;
const DEADLOCK = 1213;
const PARENT_IN_USE = 1451;
const NO_PARENT = 1452;

let server: TestServer;
let admin: Connection;
beforeAll(async () => {
  server = await startTestServer();
  admin = await server.connect({ multipleStatements: true });
  await admin.query('CREATE DATABASE races; USE races');
});
afterAll(() => server.close());

async function connect(): Promise<Connection> {
  const connection = await server.connect({ database: 'races' });
  onTestFinished(() => connection.destroy());
  return connection;
}

type Client = (connection: Connection, below: (limit: number) => number) => Promise<unknown>;

/** Six connections each make `rounds` transactions, and only the `tolerated` errors may undo one. */
async function race(isolation: string, rounds: number, tolerated: number[], client: Client): Promise<void> {
  const run = async (seed: number) => {
    const random = seededRandom(seed);
    const connection = await connect();
    await connection.query(`SET SESSION TRANSACTION ISOLATION LEVEL ${isolation}`);
    for (let round = 0; round < rounds; round++) {
      try {
        await connection.query('BEGIN');
        await client(connection, (limit) => Math.floor(random() * limit));
        await connection.query('COMMIT');
      } catch (error) {
        expect(tolerated, String(error)).toContain((error as { errno: number }).errno);
        await connection.query('ROLLBACK');
      }
    }
  };
  await Promise.all([1, 2, 3, 4, 5, 6].map(run));
}

it('rolls back when the connection drops', async () => {
  await admin.query('CREATE TABLE dropped (id INT PRIMARY KEY, n INT); INSERT INTO dropped VALUES (1, 0)');
  const connection = await connect();
  await connection.query('BEGIN');
  await connection.query('INSERT INTO dropped VALUES (2, 0)');
  await connection.query('UPDATE dropped SET n = 1');
  connection.destroy();
  expect(await rowsOf(admin, 'SELECT * FROM dropped FOR UPDATE')).toEqual([[1, 0]]);
});

it.each(['READ COMMITTED', 'REPEATABLE READ', 'SNAPSHOT', 'SERIALIZABLE'])(
  'keeps unique and foreign keys under %s',
  async (isolation) => {
    await admin.query(`DROP TABLE IF EXISTS children, parents;
      CREATE TABLE parents (id INT PRIMARY KEY, code INT, UNIQUE KEY (code));
      CREATE TABLE children (id INT PRIMARY KEY, parent INT, FOREIGN KEY (parent) REFERENCES parents (id))`);
    const statements = [
      'INSERT INTO parents VALUES (?, ?)',
      'UPDATE parents SET code = ? WHERE id = ?',
      'DELETE FROM parents WHERE id = ? OR code = ?',
      'REPLACE INTO children VALUES (?, ?)',
      'UPDATE children SET parent = ? WHERE id = ?',
      'DELETE FROM children WHERE id = ? OR parent = ?',
    ];
    const violations = `SELECT (SELECT COUNT(*) - COUNT(DISTINCT code + 0) FROM parents FORCE INDEX (PRIMARY))
      + (SELECT COUNT(*) FROM children WHERE parent + 0 NOT IN (SELECT id FROM parents))`;
    await race(isolation, 40, [DUPLICATE_KEY, DEADLOCK, PARENT_IN_USE, NO_PARENT], async (connection, below) => {
      await connection.query('SELECT COUNT(*) FROM children WHERE id = 0');
      for (let count = 0; count < 2; count++) await connection.query(statements[below(6)], [below(5), below(5)]);
      expect(await rowsOf(admin, violations)).toEqual([[0]]);
    });
  },
);

it('has no write skew or phantoms under SERIALIZABLE', async () => {
  await admin.query('CREATE TABLE bookings (id INT AUTO_INCREMENT PRIMARY KEY, room INT, KEY (room))');
  await race('SERIALIZABLE', 20, [DEADLOCK], async (connection, below) => {
    const room = below(4);
    const [[taken]] = await rowsOf(connection, 'SELECT COUNT(*) FROM bookings WHERE room = ?', [room]);
    if ((taken as number) < 2) await connection.query('INSERT INTO bookings (room) VALUES (?)', [room]);
  });
  expect(await rowsOf(admin, 'SELECT room FROM bookings GROUP BY room HAVING COUNT(*) > 2')).toEqual([]);
});

it('loses no update under SNAPSHOT', async () => {
  await admin.query('CREATE TABLE counted (n INT); INSERT INTO counted VALUES (0)');
  let increments = 0;
  await race('SNAPSHOT', 15, [DEADLOCK], async (connection) => {
    const [[count]] = await rowsOf(connection, 'SELECT n FROM counted');
    await connection.query('UPDATE counted SET n = ? + 1', [count]);
    increments++;
  });
  expect(await rowsOf(admin, 'SELECT n FROM counted')).toEqual([[increments]]);
  expect(increments).toBeGreaterThan(0);
});

it('gives each job to one worker with SKIP LOCKED', async () => {
  await admin.query('CREATE TABLE jobs (id INT PRIMARY KEY); CREATE TABLE done (id INT PRIMARY KEY)');
  await admin.query('INSERT INTO jobs VALUES ?', [Array.from({ length: 60 }, (_, id) => [id])]);
  await race('REPEATABLE READ', 10, [], async (connection) => {
    const [[id]] = await rowsOf(connection, 'SELECT id FROM jobs ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED');
    await connection.query('INSERT INTO done VALUES (?)', [id]);
    await connection.query('DELETE FROM jobs WHERE id = ?', [id]);
  });
  expect(await rowsOf(admin, 'SELECT COUNT(*) FROM done')).toEqual([[60]]);
});

it('misses no row in indexes that are built beside writers', async () => {
  await admin.query('CREATE TABLE busy (id INT PRIMARY KEY, n INT)');
  const writers = race('REPEATABLE READ', 40, [DEADLOCK], async (connection, below) => {
    await connection.query('REPLACE INTO busy VALUES (?, ?)', [below(100), below(1000)]);
    await connection.query('DELETE FROM busy WHERE id = ?', [below(100)]);
  });
  const indexes = ['a', 'b', 'c', 'd', 'e', 'f'];
  for (const index of indexes) await admin.query(`CREATE INDEX ${index} ON busy (n)`);
  await writers;

  const through = (index: string) =>
    rowsOf(admin, `SELECT n, id FROM busy FORCE INDEX (${index}) WHERE n >= 0 ORDER BY n, id`);
  for (const index of indexes) expect(await through(index), index).toEqual(await through('PRIMARY'));
});
