import { expect, onTestFinished, test } from 'vitest';
import { silentLogger } from '../../../engine/index.js';
import { rowsOf, startTestServer } from '../../support/server.js';

async function start() {
  const logged: unknown[] = [];
  const warn = (fields, message) => void (message === 'Slow statement' && logged.push(fields.statement));
  const server = await startTestServer({ logger: { ...silentLogger, warn } });
  onTestFinished(() => server.close());
  return { logged, connection: await server.connect() };
}

test('a statement is logged if it outlasts long_query_time, and the log is on', async () => {
  const { logged, connection } = await start();
  await connection.query('DO SLEEP(0.03)');
  expect(logged).toEqual([]);
  await connection.query('SET long_query_time = 0.01');
  await connection.query('SELECT  SLEEP(0.03)\n  AS `nap`');
  expect(logged).toContain('SELECT SLEEP(?) AS `nap`');
  expect(await rowsOf(connection, "SHOW VARIABLES LIKE 'long_query_time'")).toEqual([['long_query_time', '0.010000']]);

  await connection.query('SET GLOBAL slow_query_log = OFF');
  await connection.query('DO SLEEP(0.03)');
  expect(logged).not.toContain('DO SLEEP(?)');
  expect(Number((await rowsOf(connection, "SHOW STATUS LIKE 'Slow_queries'"))[0][1])).toBeGreaterThanOrEqual(2);
});

test('no password reaches the log', async () => {
  const { logged, connection } = await start();
  await connection.query('SET long_query_time = 0');
  logged.length = 0;
  const statements = [
    "CREATE USER ada IDENTIFIED BY 'hunter2'",
    'ALTER USER ada IDENTIFIED BY "hunter2" /* it was hunter2 */',
    "SET PASSWORD FOR ada = 'it''s \\' hunter2'",
    "/*!80000 ALTER USER ada IDENTIFIED BY 'hunter2' */",
    `PREPARE s FROM "SELECT 'hunter2'"`,
    'EXECUTE s',
    "SELECT SHA2(N'hunter2', 256), _utf8mb4'hunter2', 0x68756e74657232 -- hunter2",
  ];
  for (const sql of statements) await connection.query(sql);
  expect(logged).toHaveLength(statements.length);
  expect(logged[0]).toBe('CREATE USER ada IDENTIFIED BY ?');
  expect(logged.join()).not.toMatch(/hunter|68756e/);
});
