import { expect, onTestFinished, test } from 'vitest';
import { StatementCache } from '../../../server/session/statement-cache.js';
import { DEFAULT_COLLATION, DEFAULT_SQL_MODE, parseSqlMode } from '../../../server/sql/values/index.js';
import { startTestServer } from '../../support/server.js';

const DIALECT = { database: 'd', mode: parseSqlMode(DEFAULT_SQL_MODE).mode, collation: DEFAULT_COLLATION, key: '' };

test.each([
  ["SELECT c FROM t WHERE a = 1 AND b IN ('x', 2.5)", 'SELECT c FROM t WHERE a = ? AND b IN (?, ?)'],
  [
    'SELECT a + 1 FROM t WHERE a BETWEEN 2 AND 3 ORDER BY 1 LIMIT 4',
    'SELECT a + 1 FROM t WHERE a BETWEEN ? AND ? ORDER BY 1 LIMIT 4',
  ],
  ["UPDATE t SET a = a + 1, b = 'it''s' WHERE c = 2", 'UPDATE t SET a = a + ?, b = ? WHERE c = ?'],
  ["INSERT INTO t VALUES (1, UPPER('x'), NULL)", "INSERT INTO t VALUES (?, UPPER('x'), NULL)"],
  ["SELECT a FROM t WHERE b = DATE '2020-01-01'", "SELECT a FROM t WHERE b = DATE '2020-01-01'"],
  ["SELECT a FROM t WHERE b = 'x' 'y'", "SELECT a FROM t WHERE b = 'x' 'y'"],
])('%s runs as %s', (sql, text) => {
  expect(new StatementCache().call(sql, 0, DIALECT).prepared.text).toBe(text);
});

test('statements of one shape share their plans, within one dialect', () => {
  const cache = new StatementCache();
  const preparedOf = (id: number, dialect = DIALECT) =>
    cache.call(`DELETE FROM t WHERE id = ${id}`, 0, dialect).prepared;
  expect(preparedOf(1)).toBe(preparedOf(22));
  expect(preparedOf(1)).not.toBe(preparedOf(1, { ...DIALECT, key: 'other' }));
});

test('a statement answers the same by its shape as by its text', async () => {
  const types = [
    'TINYINT',
    'BIGINT UNSIGNED',
    'DECIMAL(5,2)',
    'FLOAT',
    'VARCHAR(4)',
    'CHAR(4) CHARSET latin1',
    'VARBINARY(4)',
    "ENUM('a','1')",
    'DATE',
    'DATETIME(2)',
    'TIME',
    'YEAR',
    'BIT(8)',
    'JSON',
  ];
  const literals = [
    '0',
    '1',
    '24',
    '300',
    '20240229',
    '1.005',
    '0.0',
    "''",
    "'A'",
    "'1'",
    "'0'",
    "'é '",
    "'😀'",
    "'2024-02-29'",
    "'2024-02-29 01:02:03.456'",
    "'01:02:03.5'",
  ];
  const server = await startTestServer({ sync_mode: 'none' });
  onTestFinished(() => server.close());
  const connection = await server.connect({ multipleStatements: true, rowsAsArray: true });
  await connection.query("CREATE DATABASE d; USE d; SET sql_mode = ''");

  // Only a statement that is sent alone is looked up by its shape.
  const transcript = async (type: string, isShaped: boolean) => {
    await connection.query(
      `DROP TABLE IF EXISTS t; CREATE TABLE t (id INT PRIMARY KEY, v ${type}${type === 'JSON' ? '' : ', KEY (v)'})`,
    );
    const sqls = [
      ...literals.map((literal, id) => `INSERT INTO t VALUES (${id}, ${literal})`),
      ...literals
        .flatMap((literal) => [`v = ${literal}`, `v > ${literal}`, `v IN (${literal}, ${literal})`])
        .map((where) => `SELECT id FROM t WHERE ${where} ORDER BY id`),
      'SELECT id, HEX(v) FROM t ORDER BY id',
    ];
    const lines: string[] = [];
    for (const sql of sqls) {
      const answer = connection
        .query(isShaped ? sql : `DO 0; ${sql}`)
        .then(([result]) => (isShaped ? result : result[1]));
      lines.push(`${type}: ${sql}: ${JSON.stringify(await answer.catch((error) => error.errno))}`);
    }
    return lines;
  };
  for (const type of types) expect(await transcript(type, true)).toEqual(await transcript(type, false));
});
