import { afterAll, beforeAll, expect, test } from 'vitest';
import { rowsOf, startTestServer } from '../../support/server.js';

let server;
let root;
let users = 0;

const SETUP = `
  DROP DATABASE IF EXISTS shop; CREATE DATABASE shop; DROP DATABASE IF EXISTS other; DROP USER IF EXISTS guest, team;
  CREATE TABLE shop.t (id INT PRIMARY KEY, n INT); INSERT INTO shop.t VALUES (1, 1);
  CREATE TABLE shop.secret (id INT PRIMARY KEY); INSERT INTO shop.secret VALUES (7);
  CREATE VIEW shop.as_definer AS SELECT id FROM shop.secret;
  CREATE SQL SECURITY INVOKER VIEW shop.as_invoker AS SELECT id FROM shop.secret;
  CREATE PROCEDURE shop.p() SELECT id FROM shop.secret;
  CREATE PROCEDURE shop.q() SQL SECURITY INVOKER SELECT id FROM shop.secret;
  CREATE FUNCTION shop.f() RETURNS INT RETURN (SELECT id FROM shop.secret);
  CREATE USER guest; CREATE ROLE team`;

beforeAll(async () => {
  server = await startTestServer();
  root = await server.connect({ multipleStatements: true });
});

afterAll(() => server.close());

async function newUser(grants: string[]) {
  const user = `user${++users}`;
  await root.query(`CREATE USER ${user} IDENTIFIED BY 'secret'`);
  for (const grant of grants) await root.query(`GRANT ${grant} TO ${user}`);
  return { user, connection: await server.connect({ user, password: 'secret' }) };
}

/** A statement, its error without the last of the grants, and the grants with which it succeeds. */
const CASES: [string, number, ...string[]][] = [
  ['SELECT * FROM shop.t', 1142, 'SELECT ON shop.t'],
  ['SELECT (SELECT MAX(id) FROM shop.secret) FROM shop.t', 1142, 'SELECT ON shop.t', 'SELECT ON shop.secret'],
  ['WITH c AS (SELECT * FROM shop.secret) SELECT 1 FROM c UNION SELECT 2', 1142, 'SELECT ON shop.*'],
  ['EXPLAIN SELECT * FROM shop.t', 1142, 'SELECT ON `sh%`.*'],
  ['SET @x = (SELECT id FROM shop.secret)', 1142, 'SELECT ON *.*'],
  ['SELECT * FROM shop.as_definer', 1142, 'SELECT ON shop.as_definer'],
  ['SELECT * FROM shop.as_invoker', 1142, 'SELECT ON shop.as_invoker', 'SELECT ON shop.secret'],
  ['INSERT INTO shop.t VALUES (2, 2)', 1142, 'INSERT ON shop.t'],
  ['INSERT INTO shop.t SELECT id, id FROM shop.secret', 1142, 'INSERT ON shop.t', 'SELECT ON shop.secret'],
  [
    'INSERT INTO shop.t VALUES (1, 2) ON DUPLICATE KEY UPDATE n = 3',
    1142,
    'SELECT, INSERT ON shop.t',
    'UPDATE ON shop.t',
  ],
  ['REPLACE INTO shop.t VALUES (1, 2)', 1142, 'INSERT ON shop.t', 'DELETE ON shop.t'],
  ['UPDATE shop.t SET n = n + 1', 1142, 'SELECT ON shop.t', 'UPDATE ON shop.t'],
  ['DELETE FROM shop.t WHERE id = 1', 1142, 'SELECT ON shop.t', 'DELETE ON shop.t'],
  ['CREATE DATABASE other', 1044, 'CREATE ON other.*'],
  ['DROP DATABASE shop', 1044, 'DROP ON shop.*'],
  ['CREATE TABLE shop.u (id INT)', 1142, 'CREATE ON shop.*'],
  ['CREATE TEMPORARY TABLE shop.u (id INT)', 1044, 'CREATE TEMPORARY TABLES ON shop.*'],
  ['ALTER TABLE shop.t ADD m INT, ADD CHECK (n > 0), MODIFY n BIGINT', 1142, 'ALTER ON shop.t'],
  ['CREATE INDEX n ON shop.t (n)', 1142, 'INDEX ON shop.t'],
  ['TRUNCATE shop.t', 1142, 'DROP ON shop.t'],
  ['DROP TABLE shop.t', 1142, 'DROP ON shop.t'],
  ['CREATE VIEW shop.v AS SELECT * FROM shop.secret', 1142, 'CREATE VIEW ON shop.*', 'SELECT ON shop.secret'],
  ['CREATE DEFINER = root@localhost VIEW shop.v AS SELECT 1', 1227, 'CREATE VIEW ON shop.*', 'SUPER ON *.*'],
  ['SHOW CREATE VIEW shop.as_definer', 1142, 'SELECT ON shop.*', 'SHOW VIEW ON shop.*'],
  [
    'CREATE TRIGGER shop.g BEFORE INSERT ON shop.t FOR EACH ROW SET NEW.n = 0',
    1142,
    'UPDATE ON shop.t',
    'TRIGGER ON shop.t',
  ],
  ['CREATE PROCEDURE shop.r() SELECT 1', 1044, 'CREATE ROUTINE ON shop.*'],
  ['DROP PROCEDURE shop.p', 1044, 'ALTER ROUTINE ON shop.*'],
  ['CALL shop.p()', 1370, 'EXECUTE ON PROCEDURE shop.p'],
  ['CALL shop.q()', 1142, 'EXECUTE ON shop.*', 'SELECT ON shop.secret'],
  ['SELECT shop.f()', 1370, 'EXECUTE ON FUNCTION shop.f'],
  ['LOCK TABLES shop.t READ', 1044, 'SELECT ON shop.*', 'LOCK TABLES ON shop.*'],
  ['USE shop', 1044, 'INSERT ON shop.t'],
  ['SHOW TABLES FROM shop', 1044, 'SELECT ON shop.t'],
  ['SHOW COLUMNS FROM shop.t', 1142, 'INSERT ON shop.t'],
  ['SELECT * FROM mysql.user', 1142, 'SELECT ON mysql.*'],
  ['SHOW GRANTS FOR guest', 1044, 'SELECT ON mysql.*'],
  ['SET GLOBAL wait_timeout = 28800', 1227, 'SYSTEM_VARIABLES_ADMIN ON *.*'],
  ['SHOW REPLICA STATUS', 1227, 'REPLICATION CLIENT ON *.*'],
  ['SHOW ENGINE NEAPDB STATUS', 1227, 'PROCESS ON *.*'],
  ['FLUSH TABLES', 1227, 'RELOAD ON *.*'],
  ["ALTER USER guest IDENTIFIED BY 'new'", 1227, 'CREATE USER ON *.*'],
  ['DROP USER guest', 1227, 'CREATE USER ON *.*'],
  ['GRANT SELECT ON shop.t TO guest', 1142, 'SELECT ON shop.t', 'GRANT OPTION ON shop.t'],
  ['GRANT SELECT ON `sho%`.* TO guest', 1044, 'SELECT, GRANT OPTION ON `sho_`.*', 'SELECT, GRANT OPTION ON `s%`.*'],
  ['GRANT team TO guest', 1227, 'ROLE_ADMIN ON *.*'],
];

test.each(CASES)('%s is refused without its grant', async (sql, errno, ...grants) => {
  await root.query(SETUP);
  const { user, connection } = await newUser(grants.slice(0, -1));
  await expect(connection.query(sql)).rejects.toMatchObject({ errno });
  await root.query(`GRANT ${grants.at(-1)} TO ${user}`);
  await expect(connection.query(sql)).resolves.toBeDefined();
  await connection.end();
});

test('a plan that another account made, or that was prepared before a REVOKE, is checked again', async () => {
  await root.query(SETUP);
  await root.execute('SELECT id FROM shop.secret');
  const { user, connection } = await newUser(['SELECT ON shop.t']);
  await expect(connection.execute('SELECT id FROM shop.secret')).rejects.toMatchObject({ errno: 1142 });
  await connection.execute('SELECT id FROM shop.t');
  await root.query(`REVOKE SELECT ON shop.t FROM ${user}`);
  await expect(connection.execute('SELECT id FROM shop.t')).rejects.toMatchObject({ errno: 1142 });
});

test('the catalog shows only what the account may see', async () => {
  await root.query(SETUP);
  const { user, connection } = await newUser(['SELECT ON shop.t']);
  expect(await rowsOf(connection, 'SHOW DATABASES')).toEqual([['information_schema'], ['shop']]);
  expect(await rowsOf(connection, 'SHOW TABLES FROM shop')).toEqual([['t']]);
  const tables = "SELECT DISTINCT table_name FROM information_schema.columns WHERE table_schema = 'shop'";
  expect(await rowsOf(connection, tables)).toEqual([['t']]);
  expect(await rowsOf(connection, 'SELECT routine_name FROM information_schema.routines')).toEqual([]);
  expect(await rowsOf(connection, 'SELECT user FROM information_schema.processlist')).toEqual([[user]]);
  await expect(connection.query('SELECT * FROM shop.missing')).rejects.toMatchObject({ errno: 1142 });
  await expect(connection.query(`KILL ${root.threadId}`)).rejects.toMatchObject({ errno: 1095 });
});

test('a role gives its privileges while it is active and held', async () => {
  await root.query(SETUP);
  const { user, connection } = await newUser(['team']);
  await root.query('GRANT SELECT ON shop.* TO team');
  await expect(connection.query('SELECT * FROM shop.t')).rejects.toMatchObject({ errno: 1142 });
  await connection.query('SET ROLE team');
  expect(await rowsOf(connection, 'SHOW GRANTS')).toEqual([
    [`GRANT USAGE ON *.* TO \`${user}\`@\`%\``],
    [`GRANT SELECT ON \`shop\`.* TO \`${user}\`@\`%\``],
    [`GRANT \`team\`@\`%\` TO \`${user}\`@\`%\``],
  ]);
  await connection.query(`SET DEFAULT ROLE ALL TO ${user}`);
  expect(await rowsOf(await server.connect({ user, password: 'secret' }), 'SELECT n FROM shop.t')).toEqual([[1]]);
  await expect(root.query(`GRANT ${user} TO team`)).rejects.toMatchObject({ errno: 4027 });
  await root.query('DROP ROLE team');
  await expect(connection.query('SELECT * FROM shop.t')).rejects.toMatchObject({ errno: 1142 });
});

test('a client logs in as the most specific account for its host', async () => {
  await root.query(`CREATE USER ada@'%' IDENTIFIED BY 'wide', ada@'127.0.0.0/8' IDENTIFIED BY 'near', far@'10.%'`);
  const ada = await server.connect({ user: 'ada', password: 'near' });
  expect(await rowsOf(ada, 'SELECT CURRENT_USER()')).toEqual([['ada@127.0.0.0/8']]);
  await expect(server.connect({ user: 'ada', password: 'wide' })).rejects.toMatchObject({ errno: 1045 });
  await expect(server.connect({ user: 'far' })).rejects.toMatchObject({ errno: 1045 });
  await ada.query("SET PASSWORD = 'newer'");
  await root.query("ALTER USER ada@'127.0.0.0/8' ACCOUNT LOCK");
  await expect(server.connect({ user: 'ada', password: 'newer' })).rejects.toMatchObject({ errno: 3118 });
});

test('a statement that fails for one account changes none, and root cannot be taken away', async () => {
  await root.query(SETUP);
  await expect(root.query('CREATE USER fresh, guest')).rejects.toMatchObject({ errno: 1396 });
  expect(await rowsOf(root, "SELECT user FROM mysql.user WHERE user = 'fresh'")).toEqual([]);
  await expect(root.query('DROP USER root@localhost')).rejects.toMatchObject({ errno: 1396 });
  const { connection } = await newUser(['CREATE USER ON *.*']);
  await expect(connection.query("ALTER USER root IDENTIFIED BY 'mine'")).rejects.toMatchObject({ errno: 1227 });
});
