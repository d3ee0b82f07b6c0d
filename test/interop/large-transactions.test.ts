import { expect, it, onTestFinished } from 'vitest';
import { rowsOf, startTestServer } from '../support/server.js';

const ROW_COUNT = 2 ** 16;

it('loads, fails, updates and commits more than it keeps in memory', async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const [writer, other] = [await server.connect({ multipleStatements: true }), await server.connect()];
  await writer.query(`CREATE DATABASE large; USE large;
    CREATE TABLE t (id INT PRIMARY KEY, code INT, n INT, filler VARCHAR(400), UNIQUE KEY (code), KEY (n));
    BEGIN; INSERT INTO t VALUES (0, 0, 0, REPEAT('x', 400))`);
  for (let count = 1; count < ROW_COUNT; count *= 2) {
    await writer.query(`INSERT INTO t SELECT id + ${count}, (id + ${count}) * 7919 % 1000003, 0, filler FROM t`);
  }

  const failsOnLastRow = `UPDATE t SET n = 5, code = IF(id = ${ROW_COUNT - 1}, 0, code) ORDER BY id`;
  await expect(writer.query(failsOnLastRow)).rejects.toMatchObject({ errno: 1062 });
  await writer.query('UPDATE t SET n = n + 1; DELETE FROM t WHERE id % 4 = 3');
  expect(await rowsOf(other, 'SELECT COUNT(*) FROM large.t')).toEqual([[0]]);
  await expect(other.query('SELECT n FROM large.t WHERE id = 1 FOR UPDATE NOWAIT')).rejects.toMatchObject({
    errno: 3572,
  });
  await writer.query('COMMIT');

  for (const [index, column] of [
    ['PRIMARY', 'id'],
    ['code', 'code'],
    ['n', 'n'],
  ]) {
    const counted = `SELECT COUNT(*), MIN(n), MAX(n) FROM large.t FORCE INDEX (${index}) WHERE ${column} >= 0`;
    expect(await rowsOf(other, counted), index).toEqual([[ROW_COUNT * 0.75, 1, 1]]);
  }
});
