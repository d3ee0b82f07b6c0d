/** Views, stored programs and shared plans must give an account nothing that its grants do not. */
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { rowsOf, startTestServer } from '../../support/server.js';

let server;
let root;
let ada;

const SETUP = `
  DROP DATABASE IF EXISTS shop; CREATE DATABASE shop; DROP DATABASE IF EXISTS own; CREATE DATABASE own;
  CREATE TABLE shop.t (id INT PRIMARY KEY, n INT); INSERT INTO shop.t VALUES (1, 7);
  CREATE VIEW shop.v AS SELECT id FROM shop.t WHERE n = 7;
  CREATE PROCEDURE shop.p() SQL SECURITY INVOKER SELECT n FROM shop.t;
  CREATE FUNCTION shop.slow() RETURNS INT RETURN 1 + SLEEP(0.01);
  CREATE FUNCTION shop.counting() RETURNS INT BEGIN SET @calls = @calls + 1; RETURN 1 + SLEEP(0.01); END;
  DROP USER IF EXISTS ada; CREATE USER ada; GRANT ALL ON own.* TO ada`;

beforeAll(async () => {
  server = await startTestServer();
  root = await server.connect({ multipleStatements: true });
});

beforeEach(async () => {
  await root.query(SETUP);
  ada = await server.connect({ user: 'ada' });
});

afterAll(() => server.close());

async function expectToNeed(grant: string, sql: string, errno = 1142) {
  await expect(ada.query(sql)).rejects.toMatchObject({ errno });
  await root.query(`GRANT ${grant} TO ada`);
  await expect(ada.query(sql)).resolves.toBeDefined();
}

test.each([
  ['DELETE', 'REPLACE INTO own.v VALUES (1, 0)'],
  ['UPDATE', 'INSERT INTO own.v VALUES (1, 0) ON DUPLICATE KEY UPDATE n = 0'],
])('a view of its own does not spare an account %s on the table below', async (privilege, sql) => {
  await root.query('GRANT SELECT, INSERT ON shop.t TO ada');
  await ada.query('CREATE VIEW own.v AS SELECT * FROM shop.t');
  await expectToNeed(`${privilege} ON shop.t`, sql);
});

test('ON DUPLICATE KEY UPDATE needs SELECT to read the row that is there', async () => {
  await root.query('GRANT INSERT, UPDATE ON shop.t TO ada');
  await ada.query('INSERT INTO shop.t VALUES (2, 0) ON DUPLICATE KEY UPDATE n = VALUES(n)');
  await expectToNeed('SELECT ON shop.t', 'INSERT INTO shop.t VALUES (1, 0) ON DUPLICATE KEY UPDATE n = (@seen := n)');
});

test('a subquery in ON DUPLICATE KEY UPDATE needs SELECT for that too', async () => {
  await root.query('GRANT INSERT, UPDATE ON shop.t TO ada');
  await expectToNeed('SELECT ON shop.t', 'INSERT INTO shop.t VALUES (1, 0) ON DUPLICATE KEY UPDATE n = (SELECT n)');
});

test.each([
  ['SELECT', 'SET @seen = OLD.n'],
  ['UPDATE', 'SET NEW.n = 0'],
])('a trigger needs %s for %s', async (privilege, body) => {
  await root.query('GRANT TRIGGER ON shop.t TO ada');
  await expectToNeed(`${privilege} ON shop.t`, `CREATE TRIGGER shop.g BEFORE UPDATE ON shop.t FOR EACH ROW ${body}`);
});

test("to make another's routine run as its definer is like naming that definer", async () => {
  await root.query('GRANT ALTER ROUTINE ON shop.* TO ada');
  await ada.query("ALTER PROCEDURE shop.p COMMENT 'harmless'");
  await expectToNeed('SET_ANY_DEFINER ON *.*', 'ALTER PROCEDURE shop.p SQL SECURITY DEFINER', 1227);
});

test("EXPLAIN shows a view's tables and conditions only with SHOW VIEW", async () => {
  await root.query('GRANT SELECT ON shop.v TO ada');
  await expectToNeed('SHOW VIEW ON shop.v', 'EXPLAIN FORMAT=TREE SELECT * FROM shop.v');
});

test("EXPLAIN never sees another session's temporary table", async () => {
  await root.query('GRANT SELECT ON shop.t TO ada');
  const explain = 'EXPLAIN SELECT * FROM shop.t ORDER BY id';
  const other = await server.connect();
  const plan = await rowsOf(other, explain);
  await other.query('CREATE TEMPORARY TABLE shop.t (id INT)');
  expect(await rowsOf(ada, explain)).toEqual(plan);
});

test.each([
  'SELECT 1 FROM shop.t WHERE (@calls := @calls + n) = 7 AND shop.slow() = id',
  'SELECT 1 FROM shop.t WHERE n + @calls = 7 AND shop.counting() = id',
  'SELECT IF(n + @calls = 7, shop.counting(), 0) FROM shop.t',
])("a function that waits leaves neither its definer's privileges nor its state behind: %s", async (sql) => {
  await root.query('GRANT SELECT, EXECUTE ON shop.* TO ada');
  await ada.query('SET @calls = 0');
  const rows = await rowsOf(ada, sql);
  expect(await rowsOf(ada, 'SELECT CURRENT_USER(), DATABASE()')).toEqual([['ada@%', null]]);
  await ada.query('COMMIT');
  expect(rows).toEqual([[1]]);
});
