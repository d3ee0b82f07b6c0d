/** The expected rows follow the manual's section on LOAD DATA. */
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { rowsOf, startTestServer } from '../../../support/server.js';

let folder;
let server;
let connection;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'neapdb-load-'));
  await mkdir(join(folder, 'open'));
  server = await startTestServer({ secure_file_priv: join(folder, 'open') });
  connection = await server.connect({ multipleStatements: true });
  await connection.query('CREATE DATABASE loads; USE loads');
});

beforeEach(() =>
  connection.query("DROP TABLE IF EXISTS t; CREATE TABLE t (id INT PRIMARY KEY, a TEXT, b VARCHAR(9) DEFAULT 'none')"),
);

afterAll(() => server.close().finally(() => rm(folder, { recursive: true })));

async function load(clauses: string, file: string | Buffer, pieceBytes: number) {
  const bytes = Buffer.from(file);
  const pieces = Array.from({ length: Math.ceil(bytes.length / pieceBytes) }, (_, i) =>
    bytes.subarray(i * pieceBytes, (i + 1) * pieceBytes),
  );
  const [result] = await connection.query({
    sql: `LOAD DATA LOCAL INFILE 'file' ${clauses}`,
    infileStreamFactory: () => Readable.from(pieces),
  });
  return result.info;
}

const CSV = `INTO TABLE t FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"' LINES TERMINATED BY '\\r\\n'`;

const CASES: [string, string | Buffer, unknown[][]][] = [
  [
    'INTO TABLE t',
    '1\té\\tx\t\\N\n2\tNULL\ta\\\nb',
    [
      [1, 'é\tx', null],
      [2, 'NULL', 'a\nb'],
    ],
  ],
  [
    `${CSV} IGNORE 1 LINES`,
    'id,a,b\r\n1,"x,""y""\r\nz",NULL\r\n2,a"b,"NULL"\r\n',
    [
      [1, 'x,"y"\r\nz', null],
      [2, 'a"b', 'NULL'],
    ],
  ],
  [
    CSV,
    '1,"",\r\n2,"the "big" boss",',
    [
      [1, '', ''],
      [2, 'the "big" boss', ''],
    ],
  ],
  [
    "INTO TABLE t FIELDS TERMINATED BY '||' ESCAPED BY '' LINES STARTING BY '>'",
    'skip\nx>1||a|b||\\N\n',
    [[1, 'a|b', '\\N']],
  ],
  ['INTO TABLE t CHARACTER SET latin1 (a, id)', Buffer.from('\x80\xe9\t1\n', 'latin1'), [[1, '€é', 'none']]],
  ['INTO TABLE t (@n, @skipped, a) SET id = @n * 2, b = UPPER(a)', '4\tx\tab\n', [[8, 'ab', 'AB']]],
  ['REPLACE INTO TABLE t', '1\ta\tb\n1\tc\td\n', [[1, 'c', 'd']]],
];

test.each(CASES.flatMap((each) => [1, 1000].map((size) => [...each, size] as const)))(
  '%s, case %#',
  async (clauses, file, rows, size) => {
    await load(clauses, file, size);
    expect(await rowsOf(connection, 'SELECT * FROM t')).toEqual(rows);
  },
);

test('LOCAL makes warnings of short lines, long lines and duplicates', async () => {
  expect(await load('INTO TABLE t', '1\ta\n2\ta\tb\tc\n1\tx\ty\n', 100)).toContain(
    'Records: 3  Deleted: 0  Skipped: 1  Warnings: 3',
  );
  expect((await rowsOf(connection, 'SHOW WARNINGS')).map((warning) => warning[1])).toEqual([1261, 1262, 1062]);
});

test('a file on the server is loaded whole or not at all', async () => {
  await writeFile(join(folder, 'open', 'good'), '1\ta\tb\n');
  await writeFile(join(folder, 'open', 'bad'), '2\ta\tb\nthree\ta\tb\n');
  await connection.query("LOAD DATA INFILE 'good' INTO TABLE t");
  await expect(connection.query("LOAD DATA INFILE 'bad' INTO TABLE t")).rejects.toMatchObject({
    errno: 1366,
    message: /row 2/,
  });
  await expect(connection.query("LOAD DATA INFILE 'missing' INTO TABLE t")).rejects.toMatchObject({ errno: 29 });
  expect(await rowsOf(connection, 'SELECT id FROM t')).toEqual([[1]]);
});

test('no file outside secure_file_priv is read, and none without the FILE privilege', async () => {
  await writeFile(join(folder, 'outside'), '1\ta\tb\n');
  await symlink(join(folder, 'outside'), join(folder, 'open', 'link'));
  for (const path of ['../outside', join(folder, 'outside'), 'link']) {
    await expect(connection.query('LOAD DATA INFILE ? INTO TABLE t', [path])).rejects.toMatchObject({ errno: 1290 });
  }
  await connection.query('CREATE USER loader; GRANT INSERT ON loads.* TO loader');
  const loader = await server.connect({ user: 'loader' });
  await expect(loader.query("LOAD DATA INFILE 'good' INTO TABLE loads.t")).rejects.toMatchObject({ errno: 1227 });
});
