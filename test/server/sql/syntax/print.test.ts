import fc from 'fast-check';
import sqlParser from 'node-sql-parser';
import { expect, test } from 'vitest';
import { SqlError } from '../../../../server/sql/errors/define.js';
import {
  parseExpression,
  parseQuery,
  parseStatement,
  printQuery,
  quoteName,
  quoteString,
} from '../../../../server/sql/syntax/index.js';

/** Queries that node-sql-parser can read too, with their tables. */
const COMMON: [string, string[]][] = [
  [
    'SELECT DISTINCT a, b + 1 c FROM d.t x WHERE a = 1 OR b IN (1, 2) AND c IS NOT NULL ORDER BY a DESC LIMIT 3, 4',
    ['t'],
  ],
  ['SELECT t.*, COUNT(*) n FROM t LEFT JOIN u ON t.a = u.a JOIN v USING (b) GROUP BY a HAVING n > 1', ['t', 'u', 'v']],
  [
    'SELECT a FROM t WHERE EXISTS (SELECT 1 FROM u) AND a NOT IN (SELECT a FROM v) AND b BETWEEN 1 AND 2',
    ['t', 'u', 'v'],
  ],
  [
    "SELECT CASE WHEN a LIKE 'it''s' THEN 1 ELSE 2 END x FROM (SELECT a FROM t) s UNION ALL SELECT 1 FROM u",
    ['t', 'u'],
  ],
  ['SELECT CAST(a AS DECIMAL(5, 2)) x, SUM(b) OVER (PARTITION BY c ORDER BY d) y FROM t FOR UPDATE', ['t']],
];

const OTHERS = [
  'WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT * FROM c NATURAL LEFT JOIN (a, b)',
  '((SELECT 1 LIMIT 1) UNION (SELECT 2 EXCEPT ALL TABLE t) LIMIT 3) ORDER BY 1',
  'SELECT ((SELECT 1) UNION (SELECT 2)), ((SELECT 1) + 1), (a, b) > ALL (VALUES ROW(1, 2))',
  "SELECT GROUP_CONCAT(DISTINCT a, b ORDER BY c DESC SEPARATOR ''), LAG(a, 1) OVER w FROM t WINDOW w AS (v ORDER BY a RANGE INTERVAL 1 DAY PRECEDING)",
  "SELECT TRIM(a), TRIM(TRAILING FROM a), CHAR(1 USING ascii), EXTRACT(DAY_HOUR FROM a), GET_FORMAT(DATE, 'ISO'), TIMESTAMPDIFF(DAY, a, b)",
  "SELECT _latin1 x'41', b'', TIME '1:00', @`a b`, @@session.x, CONVERT(a USING binary), 1 MEMBER OF (j), `select`(1), d.f(), -~a, DEFAULT(a)",
  "SELECT MATCH (a, b) AGAINST ('x' IN BOOLEAN MODE) FROM t FORCE INDEX FOR JOIN (PRIMARY), LATERAL (SELECT 1) l (x) GROUP BY a WITH ROLLUP",
  "SELECT * FROM JSON_TABLE(j, '$' COLUMNS (n FOR ORDINALITY, a INT UNSIGNED PATH '$' DEFAULT '1' ON EMPTY, NESTED '$' COLUMNS (e INT EXISTS PATH '$'))) x",
  "SELECT * FROM t FOR SYSTEM_TIME AS OF '2024-01-01' x STRAIGHT_JOIN f(1) y FOR SHARE OF x SKIP LOCKED",
];

const QUERIES = [...COMMON.map(([sql]) => sql), ...OTHERS];

/** A tree as plain data, less what is absent and less how its columns came by their names. */
function meaning(tree: unknown) {
  const text = JSON.stringify(tree, (_key, node) =>
    node?.kind === 'expression' ? node.expression : node || undefined,
  );
  return JSON.parse(text);
}

test.each(QUERIES)('printing keeps the meaning of %s', (sql) => {
  const printed = printQuery(parseQuery(sql));
  expect(meaning(parseQuery(printed))).toEqual(meaning(parseQuery(sql)));
  expect(printQuery(parseQuery(printed))).toBe(printed);
});

test('printing keeps the names of columns', () => {
  expect(printQuery(parseQuery("SELECT A+1, b, 'c', 2"))).toBe("select (`A` + 1) AS `A+1`,`b`,'c',2");
});

test.each(COMMON)('another parser finds the same tables in %s', (sql, tables) => {
  const found = new sqlParser.Parser().tableList(printQuery(parseQuery(sql)), { database: 'MySQL' });
  expect(found.map((entry) => entry.split('::')[2]).sort()).toEqual(tables);
});

test('any text survives quoting', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'a\'"`\\%_\n\r\0\x1aé') });
  const survives = fc.property(awkward, (text) => {
    expect(parseExpression(quoteString(text))).toMatchObject({ text });
    expect(parseExpression(quoteName(text))).toMatchObject({ name: text });
  });
  fc.assert(survives, { seed: 1 });
});

test('a damaged query either parses or gets a SQL error', () => {
  const damage = fc.property(
    fc.constantFrom(...QUERIES),
    fc.nat(),
    fc.nat(12),
    fc.string({ maxLength: 2 }),
    (sql, at, length, filler) => {
      const cut = at % sql.length;
      try {
        parseStatement(sql.slice(0, cut) + filler + sql.slice(cut + length));
      } catch (error) {
        expect(error).toBeInstanceOf(SqlError);
      }
    },
  );
  fc.assert(damage, { seed: 1, numRuns: 3000 });
});
