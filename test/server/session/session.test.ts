import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from 'mysql2/promise';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { silentLogger } from '../../../engine/index.js';
import { toSqlError } from '../../../server/session/index.js';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';

const ENDLESS =
  'SELECT COUNT(*) FROM numbers a, numbers b, numbers c, numbers d, numbers e WHERE a.n + b.n + c.n + d.n + e.n < 0';

let server: TestServer;
let admin: Connection;

const connect = () => server.connect({ database: 'd', multipleStatements: true });
const failureOf = (connection: Connection, sql: string) =>
  connection.query(sql).then(
    () => 'none',
    (error) => error.errno ?? error.code,
  );

async function untilOneMoreRuns(): Promise<void> {
  await expect
    .poll(() => rowsOf(admin, "SHOW STATUS LIKE 'Threads_running'"), { timeout: 60_000 })
    .toEqual([['Threads_running', '2']]);
}

beforeAll(async () => {
  server = await startTestServer({ sync_mode: 'none' });
  admin = await server.connect({ multipleStatements: true });
  await admin.query('CREATE DATABASE d; USE d; CREATE TABLE numbers (n INT PRIMARY KEY, v INT NOT NULL DEFAULT 0)');
  await admin.query('INSERT INTO numbers (n) VALUES ?', [Array.from({ length: 300 }, (_, n) => [n])]);
});
afterAll(() => server.close());

test.each([
  ['a long query', ENDLESS],
  ['a lock wait', 'UPDATE numbers SET v = 1 WHERE n = 0'],
  ['LOCK TABLES', 'LOCK TABLES numbers WRITE'],
])('others are served beside %s, and KILL QUERY stops it', async (_, sql) => {
  const victim = await connect();
  await admin.query('BEGIN; UPDATE numbers SET v = 2 WHERE n = 0');
  const failure = failureOf(victim, sql);
  await untilOneMoreRuns();
  await admin.query(`KILL QUERY ${victim.threadId}`);
  expect(await failure).toBe(1317);
  await admin.query('ROLLBACK');
  expect(await rowsOf(victim, 'SELECT v FROM numbers WHERE n = 0')).toEqual([[0]]);
});

test('max_execution_time stops a SELECT, as a variable or as a hint', async () => {
  const connection = await connect();
  expect(await failureOf(connection, ENDLESS.replace('SELECT', 'SELECT /*+ MAX_EXECUTION_TIME(10) */'))).toBe(3024);
  expect(await failureOf(connection, `SET max_execution_time = 10; ${ENDLESS}`)).toBe(3024);
});

test.each(['hangs up', 'is killed'])('a connection that %s rolls back and frees its locks', async (how) => {
  const leaver = await connect();
  await leaver.query('SET autocommit = 0; LOCK TABLES numbers WRITE; UPDATE numbers SET v = 9 WHERE n = 1');
  if (how === 'hangs up') leaver.destroy();
  else await admin.query(`KILL ${leaver.threadId}`);
  expect(await rowsOf(admin, 'SELECT v FROM numbers WHERE n = 1 FOR UPDATE')).toEqual([[0]]);
});

test('a lock wait that times out fails only its statement', async () => {
  const waiter = await connect();
  await admin.query('BEGIN; UPDATE numbers SET v = 1 WHERE n = 3');
  await waiter.query('SET innodb_lock_wait_timeout = 1; BEGIN; UPDATE numbers SET v = 5 WHERE n = 2');
  expect(await failureOf(waiter, 'UPDATE numbers SET v = 6 WHERE n IN (2, 3)')).toBe(1205);
  expect(await rowsOf(waiter, 'SELECT v, @@in_transaction FROM numbers WHERE n = 2')).toEqual([[5, 1]]);
  await Promise.all([admin.query('ROLLBACK'), waiter.query('ROLLBACK')]);
});

test('under SNAPSHOT the first committer wins', async () => {
  const loser = await connect();
  await loser.query('SET TRANSACTION ISOLATION LEVEL SNAPSHOT; START TRANSACTION WITH CONSISTENT SNAPSHOT');
  await admin.query('UPDATE numbers SET v = 1 WHERE n = 4');
  expect(await failureOf(loser, 'UPDATE numbers SET v = 2 WHERE n = 4; COMMIT')).toBe(1213);
  expect(await rowsOf(loser, 'SELECT v, @@in_transaction FROM numbers WHERE n = 4')).toEqual([[1, 0]]);
});

test.each(['backup_dir', 'tidesdb_checkpoint_dir'])(
  'SET GLOBAL %s makes a directory that a server can open',
  async (name) => {
    const directory = await mkdtemp(join(tmpdir(), 'neapdb-'));
    onTestFinished(() => rm(directory, { recursive: true }));
    await admin.query(`SET GLOBAL ${name} = ?`, [directory]);
    expect(await failureOf(admin, `SET GLOBAL ${name} = '${directory}'`)).toBe(1220);
    const copy = await startTestServer({ data_dir: directory });
    const rows = await rowsOf(await copy.connect(), 'SELECT COUNT(*) FROM d.numbers').finally(() => copy.close());
    expect(rows).toEqual([[300]]);
  },
);

test('the status of a server without a bucket', async () => {
  expect(await rowsOf(admin, "SHOW STATUS LIKE 'neapdb_role'")).toEqual([['Neapdb_role', 'standalone']]);
  expect(await rowsOf(admin, 'SHOW REPLICA STATUS')).toEqual([]);
  expect(await rowsOf(admin, 'SHOW ENGINE TIDESDB STATUS')).toEqual([
    ['NEAPDB', '', expect.stringContaining('memtable_bytes: ')],
  ]);
  expect(await rowsOf(admin, "SHOW VARIABLES LIKE 'tidesdb_replica_mode'")).toEqual([['tidesdb_replica_mode', 'OFF']]);
});

test('a bug is logged with its stack, and a stack overflow is the statement’s fault', () => {
  const logger = { ...silentLogger, error: vi.fn() };
  const bug = new TypeError('x is undefined');
  const recurse = (): number => recurse() + 1;
  expect(() => {
    try {
      recurse();
    } catch (overflow) {
      throw toSqlError(overflow, logger);
    }
  }).toThrow(expect.objectContaining({ code: 1436 }));
  expect(toSqlError(bug, logger).code).toBe(1105);
  expect(logger.error.mock.calls).toEqual([[{ err: bug }, expect.any(String)]]);
});
