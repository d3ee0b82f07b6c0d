import { describe, expect, test } from 'vitest';
import { parseStatement } from '../../../../server/sql/syntax/index.js';

const parse = (sql: string) => parseStatement(sql).statement;

function failure(sql: string) {
  try {
    parse(sql);
  } catch (error) {
    return error;
  }
  throw new Error(`Parsed: ${sql}`);
}

describe('statements', () => {
  test.each([
    [
      'SELECT a+1 , b AS "x", t.* FROM t',
      { query: { items: [{ text: 'a+1' }, { alias: 'x' }, { kind: 'star', table: 't' }] } },
    ],
    ['SELECT /*+ MAX_EXECUTION_TIME(50) */ 1', { maxExecutionMillis: 50 }],
    ['SELECT a FROM t LIMIT 1 FOR UPDATE INTO @A', { into: { targets: [{ name: 'a' }] } }],
    ['SELECT * FROM a JOIN b JOIN c ON x', { query: { from: { left: { kind: 'join' }, right: { name: 'c' } } } }],
    ['SELECT * FROM a JOIN b JOIN c ON x ON y', { query: { from: { left: { name: 'a' }, on: { name: 'y' } } } }],
    ['SELECT * FROM a, b JOIN c ON x', { query: { from: { left: { name: 'a' }, right: { kind: 'join' } } } }],
    [
      'SELECT 1 UNION SELECT 2 INTERSECT SELECT 3',
      { query: { operator: 'union', operands: [{}, { operator: 'intersect' }] } },
    ],
    ['(SELECT a FROM t LIMIT 5) ORDER BY a', { query: { kind: 'nested' } }],
    [
      'INSERT t SET a = DEFAULT AS n ON DUPLICATE KEY UPDATE a = n.a',
      { columns: [{ name: 'a' }], rowAlias: { name: 'n' } },
    ],
    ['INSERT INTO t () VALUES (), ()', { columns: undefined, source: { rows: [[], []] } }],
    ['INSERT INTO t SELECT * FROM a JOIN b ON DUPLICATE KEY UPDATE x = 1', { onDuplicate: [{}] }],
    [
      'WITH c AS (SELECT 1) DELETE a.*, d.b FROM a JOIN d.b',
      { targets: [{ name: 'a' }, { database: 'd', name: 'b' }] },
    ],
    ['DELETE FROM t AS x ORDER BY a LIMIT 1', { from: { alias: 'x' }, limit: { count: { text: '1' } } }],
    [
      `LOAD DATA LOCAL INFILE 'f' INTO TABLE t FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"' IGNORE 1 LINES (a, @b) SET c = @b`,
      { local: true, ignoreLines: 1, format: { fieldTerminator: ',', enclosure: '"' } },
    ],
    [
      'CREATE TABLE t (id SERIAL, KEY (id DESC)) DEFAULT CHARSET=latin1, TTL 5',
      { constraints: [{ type: 'unique' }, { type: 'plain' }] },
    ],
    ['CREATE UNIQUE INDEX i USING BTREE ON t (a(3))', { kind: 'alter-table', indexOnly: true }],
    ['/*!40000 ALTER TABLE `t` DISABLE KEYS */', { actions: [{ kind: 'toggle-keys' }] }],
    [
      '/*!50003 CREATE*/ /*!50017 DEFINER=`u`@`h`*/ /*!50003 TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET NEW.a = 1 */',
      { definer: { user: 'u', host: 'h' }, bodyText: 'SET NEW.a = 1', body: { items: [{ qualifier: 'new' }] } },
    ],
    [
      'CREATE PROCEDURE p(OUT x INT) l: BEGIN DECLARE e CONDITION FOR 1062; DECLARE EXIT HANDLER FOR e SET x = 1, y = x; LEAVE l; END l',
      {
        body: {
          declarations: [
            { conditions: [{ code: 1062 }], body: { items: [{ kind: 'local' }, { value: { kind: 'column' } }] } },
          ],
        },
      },
    ],
    [
      'SET GLOBAL a = ON, b = InnoDB, @@c = DEFAULT',
      { items: [{ value: { text: 'ON' } }, { scope: 'global' }, { scope: 'session' }] },
    ],
    [
      'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED, READ ONLY',
      { isolation: 'read committed', readOnly: true },
    ],
    ['START TRANSACTION /*!40100 WITH CONSISTENT SNAPSHOT */', { kind: 'begin', consistentSnapshot: true }],
    ['LOCK TABLES t READ /*!32311 LOCAL */, u x WRITE', { locks: [{ mode: 'read' }, { alias: 'x', mode: 'write' }] }],
    ["SHOW FULL COLUMNS FROM t IN d LIKE 'a%'", { what: 'columns', table: { database: 'd' }, full: true, like: 'a%' }],
    ['DESC t', { kind: 'show', what: 'columns' }],
    ['EXPLAIN FORMAT=TREE SELECT 1', { kind: 'explain', format: 'tree' }],
    [
      "CREATE USER u@localhost IDENTIFIED WITH p BY 's' ACCOUNT LOCK",
      { users: [{ plugin: 'p', password: 's' }], options: { locked: true } },
    ],
    [
      'GRANT SELECT (a), CREATE VIEW ON d.* TO u',
      { privileges: [{ columns: ['a'] }, { name: 'CREATE VIEW' }], level: { kind: 'database' } },
    ],
    ['GRANT r1, r2 TO u', { kind: 'grant-role' }],
    ['REVOKE ALL PRIVILEGES, GRANT OPTION FROM u', { kind: 'revoke-all' }],
    ['/*M!999999 for another server */', { kind: 'empty' }],
  ])('%s', (sql, expected) => expect(parse(sql)).toMatchObject(expected));
});

test('statements are read one at a time', () => {
  const sql = "SELECT ?, ?; SELECT 'unfinished";
  const first = parseStatement(sql);
  expect(first).toMatchObject({ text: 'SELECT ?, ?', parameterCount: 2 });
  expect(() => parseStatement(sql, undefined, first.next)).toThrow("near ''unfinished' at line 1");
  expect(parseStatement('SELECT 1 ;; -- done').next).toBeUndefined();
});

test('a syntax error says where it is', () => {
  expect(() => parse('SELECT a\nFROM t\nWHERE FROM b;')).toThrow("near 'FROM b' at line 3");
  expect(() => parse('SELECT 1 +')).toThrow("near '' at line 1");
});

describe('errors', () => {
  test.each([
    ['  ', 1065],
    ['SELECT 1 /* open', 1064],
    ['SELECT /*! 1', 1064],
    ["SELECT x'1'", 1064],
    ['SELECT a = NOT b', 1064],
    ['SELECT a, * FROM t', 1064],
    ['SELECT SUM(a, b)', 1064],
    ['SELECT * FROM a LEFT JOIN b', 1064],
    ['SELECT (SELECT 1 INTO @a)', 1064],
    ['CREATE TABLE t (a VARCHAR)', 1064],
    ['SELECT * FROM (SELECT 1)', 1248],
    ['SELECT 1 INTO x', 1327],
    ['CREATE VIEW v AS SELECT @a', 1351],
    ['CREATE TABLE t (a INT) PARTITION BY HASH (a)', 1235],
    ['CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO SELECT 1', 1235],
    ["XA START 'x'", 1235],
    ['CREATE PROCEDURE p() LEAVE l', 1308],
    ['CREATE PROCEDURE p() RETURN 1', 1313],
    ['CREATE PROCEDURE p() OPEN c', 1324],
    ['CREATE FUNCTION f() RETURNS INT BEGIN END', 1320],
    ['CREATE FUNCTION f() RETURNS INT BEGIN SELECT 1; RETURN 1; END', 1415],
    ['CREATE FUNCTION f() RETURNS INT BEGIN COMMIT; RETURN 1; END', 1422],
    ['CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW SET NEW.a = 1', 1362],
    ['CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET @a = OLD.a', 1363],
  ])('%s', (sql, code) => expect(failure(sql)).toMatchObject({ code }));
});

describe('size', () => {
  const many = (item: string, separator: string) => Array(50_000).fill(item).join(separator);

  test('lists of any length stay flat', () => {
    expect(parse(`SELECT ${many('a = 1', ' OR ')}`)).toHaveProperty('query.items.0.expression.operands.length', 50_000);
    expect(parse(`SELECT ${many('(', '')}a${many(' OR a)', '')}`)).toHaveProperty(
      'query.items.0.expression.operands.length',
      50_001,
    );
    expect(parse(`SELECT a IN (${many('1', ',')})`)).toHaveProperty('query.items.0.expression.list.length', 50_000);
    expect(parse(`INSERT INTO t VALUES ${many('(1)', ',')}`)).toHaveProperty('source.rows.length', 50_000);
    expect(parse(many('SELECT 1', ' UNION ALL '))).toHaveProperty('query.operands.length', 50_000);
  });

  test.each([
    ['parentheses', `SELECT ${many('1 + (', '')}`, 1436],
    ['calls', `SELECT ${many('f(', '')}`, 1436],
    ['signs', `SELECT ${many('-', ' ')}`, 1436],
    ['sums', `SELECT ${many('1', '+')}`, 1436],
    ['joins', `SELECT 1 FROM ${many('t', ' JOIN ')}`, 1436],
    ['tables', `SELECT 1 FROM ${many('(', '')}`, 1436],
    ['blocks', `CREATE PROCEDURE p() ${many('BEGIN', ' ')}`, 1436],
    ['subqueries', many('SELECT (', ''), 1473],
  ])('too many %s are refused', (_what, sql, code) => expect(failure(sql)).toMatchObject({ code }));
});
