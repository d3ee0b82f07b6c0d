import { expect, test } from 'vitest';
import { readFeed } from '../../../server/history/feed.js';
import { Replays } from '../../../server/history/replays.js';
import { openNode } from '../../../replication/index.js';
import { temporaryDirectory } from '../../replication/fixture.js';
import { rowsOf } from '../../support/server.js';
import { sequenceOf, serve } from './fixture.js';

async function shop(options = {}) {
  const { server, root } = await serve(options);
  await root.query(
    'CREATE DATABASE shop; USE shop; CREATE TABLE items (id BIGINT PRIMARY KEY, price DECIMAL(30, 2), KEY (price))',
  );
  const start = await sequenceOf(root);
  const changes = (columns: string, tail = '') => rowsOf(root, `SELECT ${columns} FROM CHANGES(${start}) ${tail}`);
  return { server, root, start, changes };
}

test('a commit gives its net changes, with all their digits, and nothing else does', async () => {
  const { root, start, changes } = await shop();
  await root.query(`INSERT INTO items VALUES (9007199254740993, 12345678901234567890.25), (2, 1);
    BEGIN; UPDATE items SET price = 2 WHERE id = 2; UPDATE items SET price = 3 WHERE id = 2;
    INSERT INTO items VALUES (5, 5); DELETE FROM items WHERE id = 5; COMMIT;
    BEGIN; DELETE FROM items; ROLLBACK;
    UPDATE items SET id = 3 WHERE id = 2;
    CREATE TEMPORARY TABLE scratch (n INT); INSERT INTO scratch VALUES (1); CREATE USER ann IDENTIFIED BY 'secret'`);
  expect(await changes(`sequence - ${start}, operation, CAST(before_row AS CHAR), CAST(after_row AS CHAR)`)).toEqual([
    [1, 'insert', null, '{"id": 9007199254740993, "price": 12345678901234567890.25}'],
    [1, 'insert', null, '{"id": 2, "price": 1.00}'],
    [2, 'update', '{"id": 2, "price": 1.00}', '{"id": 2, "price": 3.00}'],
    [3, 'delete', '{"id": 2, "price": 3.00}', null],
    [3, 'insert', null, '{"id": 3, "price": 3.00}'],
  ]);
  const recent = 'committed_at BETWEEN NOW() - INTERVAL 1 MINUTE AND NOW() + INTERVAL 2 SECOND';
  expect(await changes(`DISTINCT table_schema, table_name, ${recent}`)).toEqual([['shop', 'items', 1]]);
});

test('a change of schema says how to go on', async () => {
  const { root, changes } = await shop();
  await root.query(
    'INSERT INTO items VALUES (1, 1); ALTER TABLE items ADD KEY (price, id); ALTER TABLE items ADD n INT DEFAULT 7; TRUNCATE items; DROP TABLE items',
  );
  expect(await changes("operation, after_row->>'$.n', definition LIKE 'CREATE TABLE `items`%'")).toEqual([
    ['insert', null, null],
    ['alter', null, 1],
    ['drop', null, null],
    ['create', null, 1],
    ['insert', '7', null],
    ['drop', null, null],
    ['create', null, 1],
    ['drop', null, null],
  ]);
});

test('a transaction that is too large for the log gives every row once', async () => {
  const { root, changes } = await shop();
  await root.query(`SET cte_max_recursion_depth = 30000;
    INSERT INTO items WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < 20000) SELECT id, id FROM n;
    BEGIN; DELETE FROM items WHERE id > 5000; UPDATE items SET price = 0 WHERE id <= 10; COMMIT`);
  expect(await changes('operation, COUNT(*), COUNT(DISTINCT sequence)', 'GROUP BY 1 ORDER BY 1')).toEqual([
    ['delete', 15_000, 1],
    ['insert', 20_000, 1],
    ['update', 10, 1],
  ]);
  for (let times = 0; times < 20; times++) expect(await changes('operation', 'LIMIT 1')).toEqual([['insert']]);
});

test('an account sees the tables that it may read today', async () => {
  const { server, root, start } = await shop();
  await root.query(`CREATE TABLE wages (n INT); INSERT INTO items VALUES (1, 1); INSERT INTO wages VALUES (1);
    CREATE USER ann; GRANT SELECT ON shop.items TO ann; GRANT INSERT ON shop.wages TO ann`);
  const ann = await server.connect({ user: 'ann' });
  const seen = () => rowsOf(ann, `SELECT table_name, operation FROM CHANGES(${start})`);
  expect(await seen()).toEqual([['items', 'insert']]);
  await root.query('RENAME TABLE items TO secret');
  expect(await seen()).toEqual([]);
});

test('a view or a stored program sees what its definer may, and not what its caller may', async () => {
  const { server, root, start } = await shop();
  const names = `SELECT DISTINCT table_name FROM CHANGES(${start}) ORDER BY 1`;
  await root.query(`CREATE TABLE wages (n INT); INSERT INTO items VALUES (1, 1);
    CREATE USER ann; GRANT SELECT, EXECUTE ON shop.* TO ann; CREATE DATABASE vault; RENAME TABLE wages TO vault.wages;
    CREATE VIEW of_root AS ${names}; CREATE DEFINER = ann VIEW of_ann AS ${names};
    CREATE DEFINER = ann FUNCTION counted () RETURNS INT RETURN (SELECT COUNT(*) FROM (${names}) AS seen)`);
  expect(await rowsOf(root, 'SELECT counted()')).toEqual([[1]]);
  expect(await rowsOf(root, 'SELECT * FROM of_ann')).toEqual([['items']]);
  const ann = await server.connect({ user: 'ann' });
  expect(await rowsOf(ann, 'SELECT * FROM shop.of_root')).toEqual([['items'], ['wages']]);
});

test.each([
  ['CHANGES()', 1210],
  ["CHANGES('soon')", 1292],
  ['CHANGES(999999)', 1373],
  ['SERIES(1)', 1235],
])('%s is error %i', async (from, errno) => {
  const { root } = await serve();
  await expect(root.query(`SELECT * FROM ${from}`)).rejects.toMatchObject({ errno });
});

test('a reader that has stopped in the middle holds up no commit, and goes on where it was', async () => {
  const node = await openNode({
    dataDirectory: await temporaryDirectory(),
    defaultNodeId: 'a',
    engine: { memtableBytes: 4096 },
  });
  const commit = async (name: string) => {
    const transaction = node.engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
    transaction.put(transaction.createFamily(name), 'key', Buffer.alloc(2000));
    await transaction.commit();
  };
  await commit('first');
  const replays = new Replays(node.history);
  const feed = readFeed(replays, { afterSequence: 0, upToSequence: Infinity, isWanted: () => true });
  const sequences = [(await feed.next()).value?.sequence];
  for (let n = 0; n < 50; n++) await commit(`family ${n}`);
  for await (const { sequence } of feed) sequences.push(sequence);
  expect(sequences).toEqual(Array.from({ length: 51 }, (_, at) => at + 1));
  replays.closeIdle();
  await node.close();
});
