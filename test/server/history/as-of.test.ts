import { expect, test } from 'vitest';
import { rowsOf } from '../../support/server.js';
import { markTime, sequenceOf, serve } from './fixture.js';

/** A shop whose rows have all been changed since `@then`. */
async function changedShop(options = {}) {
  const { server, root } = await serve(options);
  await root.query(`CREATE DATABASE shop; USE shop;
    CREATE TABLE items (id INT PRIMARY KEY, name VARCHAR(20), price DECIMAL(6, 2), KEY (price), FULLTEXT (name));
    INSERT INTO items VALUES (1, 'green tea', 3.50), (2, 'black coffee', 4.00), (3, 'cocoa', 5.25);
    CREATE VIEW dear AS SELECT name, price FROM items WHERE price >= 4`);
  const then = await markTime(root);
  const sequence = await sequenceOf(root);
  await root.query(`SET @then = '${then}'; DELETE FROM items WHERE id > 1; UPDATE items SET price = 9, name = 'water'`);
  const ask = (sql: string) => rowsOf(root, sql.replaceAll('<then>', 'FOR SYSTEM_TIME AS OF @then'));
  return { server, root, then, sequence, ask };
}

test('a past table stands wherever a table may', async () => {
  const { ask, sequence, then } = await changedShop();
  for (const point of [`'${then}'`, `TIMESTAMP '${then}'`, `TRANSACTION ${sequence}`, '@then + INTERVAL 0 DAY']) {
    expect(await ask(`SELECT COUNT(*) FROM items FOR SYSTEM_TIME AS OF ${point}`), point).toEqual([[3]]);
  }
  expect(await ask('SELECT COUNT(*) FROM items FOR SYSTEM_TIME AS OF NOW(6) + INTERVAL 5000 MICROSECOND')).toEqual([
    [1],
  ]);
  expect(await ask('SELECT o.price, n.price FROM items <then> o LEFT JOIN items n USING (id) ORDER BY id')).toEqual([
    ['3.50', '9.00'],
    ['4.00', null],
    ['5.25', null],
  ]);
  expect(await ask('SELECT name FROM items <then> FORCE INDEX (price) WHERE price = 4 FOR UPDATE')).toEqual([
    ['black coffee'],
  ]);
  expect(await ask("SELECT id FROM items <then> WHERE MATCH (name) AGAINST ('coffee')")).toEqual([[2]]);
  expect(await ask('WITH c AS (SELECT id FROM items <then>) SELECT MAX(id) FROM c')).toEqual([[3]]);
  expect(await ask('SELECT (SELECT name FROM items <then> o WHERE o.id = n.id) FROM items n')).toEqual([['green tea']]);
  expect(await ask('SELECT name FROM dear <then> ORDER BY 1')).toEqual([['black coffee'], ['cocoa']]);
  expect((await ask('EXPLAIN SELECT * FROM items <then> WHERE id = 2'))[0]).toContain('const');
});

test('it undoes a DELETE, an UPDATE, an ALTER and a DROP', async () => {
  const { ask } = await changedShop();
  const original = await ask('SELECT * FROM items <then>');
  await ask('INSERT INTO items SELECT * FROM items <then> WHERE id NOT IN (SELECT id FROM items)');
  await ask('UPDATE items n JOIN items <then> o USING (id) SET n.price = o.price, n.name = o.name');
  expect(await ask('SELECT * FROM items')).toEqual(original);
  await ask('ALTER TABLE items MODIFY price INT');
  await ask('CREATE TABLE copied AS SELECT * FROM items <then>');
  expect(await ask('SELECT * FROM copied')).toEqual(original);
  await ask('DROP DATABASE shop');
  expect(await ask('SELECT * FROM shop.items <then>')).toEqual(original);
});

test('the point may be a parameter, a local variable, or part of a view', async () => {
  const { ask, root, then, sequence } = await changedShop();
  const count = async (point: number) =>
    (await root.execute('SELECT COUNT(*) AS n FROM items FOR SYSTEM_TIME AS OF TRANSACTION ?', [point]))[0];
  expect([await count(sequence), await count(sequence + 1)]).toEqual([[{ n: 3 }], [{ n: 1 }]]);
  await ask(
    'CREATE FUNCTION stock (n INT) RETURNS INT RETURN (SELECT COUNT(*) FROM items FOR SYSTEM_TIME AS OF TRANSACTION n)',
  );
  expect(await ask(`SELECT stock(${sequence} + n) FROM (SELECT 0 AS n UNION SELECT 1) AS steps`)).toEqual([[3], [1]]);
  await ask(`CREATE VIEW opening AS SELECT * FROM items FOR SYSTEM_TIME AS OF '${then}'`);
  expect(await ask('SELECT COUNT(*) FROM opening')).toEqual([[3]]);
  expect(await ask('SHOW COLUMNS FROM opening')).toHaveLength(3);
  await expect(ask('DELETE FROM opening')).rejects.toMatchObject({ errno: 1288 });
  await ask('DROP TABLE items');
  expect(await count(sequence)).toEqual([{ n: 3 }]);
});

test.each([
  ['UPDATE items <then> SET price = 0', 1288],
  ['DELETE FROM items <then>', 1288],
  ["SELECT * FROM items FOR SYSTEM_TIME AS OF 'yesterday'", 1292],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF NULL', 1292],
  ["SELECT * FROM items FOR SYSTEM_TIME AS OF '2026-00-00'", 1292],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF TRANSACTION -1', 1292],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF id', 1054],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF (SELECT @then)', 1210],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF NOW() + INTERVAL 1 HOUR', 1373],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF TRANSACTION 999999', 1373],
  ['SELECT * FROM items FOR SYSTEM_TIME AS OF TRANSACTION 0', 1146],
  ['SELECT * FROM information_schema.TABLES <then>', 1235],
  ['WITH c AS (SELECT 1) SELECT * FROM c <then>', 1235],
])('%s is error %i', async (sql, errno) => {
  const { ask } = await changedShop();
  await expect(ask(sql)).rejects.toMatchObject({ errno });
});

test('a time before the retention is refused with the earliest, which can then be read', async () => {
  const { ask } = await changedShop({ history_retention: 600_000 });
  expect(await ask('SELECT @@history_retention')).toEqual([[600]]);
  const refusal = await ask('SELECT * FROM items FOR SYSTEM_TIME AS OF NOW() - INTERVAL 11 MINUTE').catch(String);
  const [, earliest] = /The earliest time is '(.*?)'/.exec(String(refusal))!;
  expect(await ask(`SELECT TIMESTAMPDIFF(MINUTE, '${earliest}', NOW() + INTERVAL 10 SECOND)`)).toEqual([[10]]);
  await expect(
    ask(`SELECT * FROM items FOR SYSTEM_TIME AS OF '${earliest}' + INTERVAL 1 MINUTE`),
  ).rejects.toMatchObject({ errno: 1146 });
});

test("today's privileges hold, and no old name or old view gives more", async () => {
  const { server, root, then } = await changedShop();
  await root.query('CREATE USER ann; GRANT SELECT ON shop.dear TO ann');
  const ann = await server.connect({ user: 'ann' });
  const read = (name: string) =>
    rowsOf(ann, `SELECT COUNT(*) FROM shop.${name} FOR SYSTEM_TIME AS OF '${then}'`).catch(
      (error: { errno: number }) => error.errno,
    );
  expect([await read('dear'), await read('items'), await read('absent')]).toEqual([[[2]], 1142, 1142]);
  await root.query('CREATE OR REPLACE VIEW dear AS SELECT name FROM items WHERE price >= 100');
  expect(await read('dear')).toBe(1142);
  await root.query('GRANT SELECT ON shop.items TO ann');
  expect([await read('dear'), await read('items')]).toEqual([[[2]], [[3]]]);
  await root.query('RENAME TABLE items TO secret; CREATE TABLE items (id INT)');
  expect(await read('items')).toBe(1142);
});

test('a view that still stands lends nothing to an old view within it', async () => {
  const { server, root } = await changedShop();
  await root.query('CREATE VIEW shown AS SELECT name FROM dear; CREATE USER ann; GRANT SELECT ON shop.shown TO ann');
  const shown = `shop.shown FOR SYSTEM_TIME AS OF TRANSACTION ${await sequenceOf(root)}`;
  const ann = await server.connect({ user: 'ann' });
  expect(await rowsOf(ann, `SELECT * FROM ${shown}`)).toEqual([['water']]);
  await root.query('CREATE OR REPLACE VIEW dear AS SELECT name FROM items WHERE price >= 100');
  await expect(rowsOf(ann, `SELECT * FROM ${shown}`)).rejects.toMatchObject({ errno: 1142 });
  await root.query(`CREATE VIEW lent AS SELECT * FROM ${shown}; GRANT SELECT ON shop.lent TO ann`);
  expect(await rowsOf(ann, 'SELECT * FROM shop.lent')).toEqual([['water']]);
});

test('each parameter is a point of its own, and equal points share a replay', async () => {
  const { root, sequence } = await changedShop();
  const points = Array.from({ length: 20 }, (_, at) => sequence + (at % 2));
  const counts = points.map(() => 'SELECT COUNT(*) AS n FROM items FOR SYSTEM_TIME AS OF TRANSACTION ?');
  const [rows] = await root.execute(counts.join(' UNION ALL '), points);
  expect(rows).toEqual(points.map((point) => ({ n: point === sequence ? 3 : 1 })));
});

test('many statements in turn stay within the bound on replays, and one that asks for too many is told', async () => {
  const { ask, sequence } = await changedShop();
  for (let n = 0; n < 20; n++) await ask('UPDATE items SET price = price + 1');
  const at = (later: number) => `SELECT 1 FROM items FOR SYSTEM_TIME AS OF TRANSACTION ${sequence + later}`;
  await expect(ask(Array.from({ length: 17 }, (_, n) => at(n)).join(' UNION '))).rejects.toMatchObject({ errno: 1226 });
  for (let n = 0; n < 20; n++) expect(await ask(`${at(n)} UNION ${at(n + 1)}`)).toEqual([[1]]);
});
