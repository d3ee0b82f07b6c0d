/** What SHOW CREATE prints must make an object that SHOW CREATE and `information_schema` cannot tell from the first. */
import { afterAll, expect, test } from 'vitest';
import { rowsOf, startTestServer } from '../../support/server.js';

const COLUMNS = String.raw`
  TINYINT(1) DEFAULT TRUE
  SMALLINT UNSIGNED NOT NULL DEFAULT 7
  MEDIUMINT(5) ZEROFILL DEFAULT 12
  BIGINT UNSIGNED DEFAULT 18446744073709551615
  SERIAL
  DECIMAL DEFAULT -3
  DECIMAL(65, 30) UNSIGNED DEFAULT 1e-3
  FLOAT DEFAULT 0.1
  FLOAT DEFAULT 1.2345678
  FLOAT(7, 3) DEFAULT 1.5
  FLOAT(30) DEFAULT 1e300
  DOUBLE(10, 2) ZEROFILL DEFAULT 2
  BIT(9) DEFAULT b'101'
  YEAR DEFAULT 1999
  DATE DEFAULT '2024-2-29'
  TIME(3) DEFAULT '-100:00:00.5'
  DATETIME(6) DEFAULT NOW(6) ON UPDATE NOW(6)
  TIMESTAMP NULL
  TIMESTAMP(2) NOT NULL DEFAULT '2020-01-01 00:00:00.25'
  CHAR(0)
  CHAR(9) CHARSET latin1 DEFAULT 'é''\\\n'
  VARCHAR(9) BINARY DEFAULT '🦊 '
  NATIONAL VARCHAR(9) DEFAULT ''
  VARCHAR(9) COLLATE utf8mb4_0900_ai_ci DEFAULT 'NULL'
  VARCHAR(40) DEFAULT (CONCAT('a''', 1 + 2))
  VARCHAR(40) DEFAULT '(not computed)'
  BINARY(3) DEFAULT 0x00FF
  VARBINARY(9) DEFAULT 'a\\b'
  TINYTEXT CHARSET ascii NOT NULL
  TEXT(70000) COMMENT 'it''s \\ \n é'
  LONGTEXT DEFAULT ('x')
  TINYBLOB
  MEDIUMBLOB NOT NULL
  ENUM('a,b', 'it''s', '\\', '', 'é') DEFAULT '\\'
  ENUM('a', 'A') COLLATE utf8mb4_bin NOT NULL DEFAULT 'A'
  ENUM('a', 'b') CHARSET binary
  SET('x', 'y z') CHARSET latin1 DEFAULT 'y z,x'
  JSON DEFAULT (JSON_ARRAY())
  POINT NOT NULL SRID 4326
  GEOMETRYCOLLECTION
  INT AS (id * 2 + 1) STORED NOT NULL UNIQUE
  VARCHAR(9) CHARSET latin1 AS (IF(id IS NULL, 'a', CAST(id AS CHAR))) COMMENT 'virtual'
  TIMESTAMP AS (NULL)
  INT INVISIBLE DEFAULT 4
  INT CHECK (c BETWEEN 1 AND 9)`;

const TABLES = `
  (a INT, b VARCHAR(20), PRIMARY KEY (b(5), a DESC) COMMENT 'main')
  (a INT NOT NULL, b INT NOT NULL, UNIQUE (b), UNIQUE twice (a, b), KEY (a) INVISIBLE, KEY ((a + b) DESC, a) COMMENT 'sum')
  (a TEXT, g GEOMETRY NOT NULL, FULLTEXT (a), SPATIAL (g))
  (a INT, b INT, FOREIGN KEY (a) REFERENCES parent (id) ON DELETE SET NULL ON UPDATE CASCADE, CONSTRAINT named FOREIGN KEY (b) REFERENCES other.parent (id) ON DELETE RESTRICT)
  (a INT, CONSTRAINT loose CHECK (a > 0 OR a IN (-1, -2)) NOT ENFORCED, CHECK (a <> 5))
  (a INT AUTO_INCREMENT KEY) AUTO_INCREMENT = 50 COMMENT 'it''s' CHARSET latin1 COLLATE latin1_bin
  (a INT) COMPRESSION = 'zstd' TTL = 60 BLOOM_FPR = 0.05
  (\`a \`\`b\` INT, \`select\` INT, KEY \`k\`\`\` (\`a \`\`b\`))`;

const VIEWS = `
  VIEW x AS SELECT * FROM parent
  ALGORITHM = MERGE DEFINER = 'a b'@'%' SQL SECURITY INVOKER VIEW x (n) AS SELECT id FROM parent WHERE id > 0 WITH LOCAL CHECK OPTION
  VIEW x AS SELECT id+1, 'text', (SELECT MAX( id ) FROM other.parent) top FROM parent
  VIEW x AS WITH two AS (SELECT 2 n) SELECT n FROM two UNION ALL (SELECT id FROM parent ORDER BY 1 LIMIT 1)
  VIEW x AS SELECT CONCAT('a name that is made of the expression, and so is too long to be one', id) FROM parent`;

const PROGRAMS = [
  ['TRIGGER', "TRIGGER x BEFORE UPDATE ON parent FOR EACH ROW BEGIN SET @a = 'it''s'; /* kept */ END"],
  [
    'PROCEDURE',
    "PROCEDURE x(INOUT a DECIMAL(4,1), OUT b TEXT) MODIFIES SQL DATA SQL SECURITY INVOKER COMMENT 'a''b' SET b = a",
  ],
  ['PROCEDURE', 'PROCEDURE x(a INT -- the only one\n) DO a'],
  ['FUNCTION', "FUNCTION x() RETURNS ENUM('a', 'b') CHARSET latin1 DETERMINISTIC NO SQL RETURN 'a'"],
];

/** Of the catalog tables, those that describe each kind of object, and the column that names it there. */
const DESCRIBED_IN = {
  TABLE: ['COLUMNS', 'STATISTICS', 'TABLE_CONSTRAINTS', 'REFERENTIAL_CONSTRAINTS', 'TABLES'].map((name) => [
    name,
    'TABLE_NAME',
  ]),
  VIEW: [['COLUMNS', 'TABLE_NAME']],
  TRIGGER: [['TRIGGERS', 'TRIGGER_NAME']],
  PROCEDURE: ['ROUTINES', 'PARAMETERS'].map((name) => [name, 'SPECIFIC_NAME']),
  FUNCTION: ['ROUTINES', 'PARAMETERS'].map((name) => [name, 'SPECIFIC_NAME']),
};
const TIMES = ['CREATE_TIME', 'CREATED', 'LAST_ALTERED'];

const server = await startTestServer({ sync_mode: 'none' });
afterAll(() => server.close());
const connection = await server.connect({ multipleStatements: true });
await connection.query(`CREATE DATABASE other; CREATE TABLE other.parent (id INT KEY);
  CREATE DATABASE own; USE own; CREATE TABLE parent (id INT KEY)`);

const lines = (text: string) => text.trim().split(/\n\s*/);

async function createAndDescribe(kind: string, sql: string) {
  await connection.query(`DROP ${kind} IF EXISTS x`);
  await connection.query(sql);
  const [shown] = await rowsOf(connection, `SHOW CREATE ${kind} x`);
  const rows = [];
  for (const [table, column] of DESCRIBED_IN[kind]) {
    const [found] = await connection.query(`SELECT * FROM information_schema.${table} WHERE ${column} = 'x'`);
    rows.push(...found.map((row) => Object.entries(row).filter(([name]) => !TIMES.includes(name))));
  }
  await connection.query(`DROP ${kind} x`);
  return { sql: shown.find((cell) => String(cell).startsWith('CREATE ')), rows };
}

test.each([
  ...lines(COLUMNS).map((column) => ['TABLE', `TABLE x (id INT, c ${column}) COLLATE utf8mb4_unicode_ci`]),
  ...lines(TABLES).map((table) => ['TABLE', `TABLE x ${table}`]),
  ...lines(VIEWS).map((view) => ['VIEW', view]),
  ...PROGRAMS,
])('%s: CREATE %s', async (kind, definition) => {
  const original = await createAndDescribe(kind, `CREATE ${definition}`);
  expect(original.rows).not.toEqual([]);
  expect(await createAndDescribe(kind, original.sql)).toEqual(original);
});
