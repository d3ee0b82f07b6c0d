/** One small table, saved in the ways that people save it. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { run } from '../../../server/cli/import/command.js';
import { rowsOf, startTestServer } from '../../support/server.js';

const CLEAN = 'id,name,price,sold,zip\n1,"Café, ""du"" Port",1234.5,2024-02-13,007\n2,Zoë €,0.25,2024-03-01,\n';
const GERMAN = 'id;name;price;sold;zip\n1;"Café, ""du"" Port";1.234,5;13.02.2024;007\n2;Zoë €;0,25;01.03.2024;\n';
const ROWS = [
  [1, 'Café, "du" Port', '1234.50', '2024-02-13', '007'],
  [2, 'Zoë €', '0.25', '2024-03-01', null],
];
const SCRIPT = "CREATE TABLE t (name TEXT);\nINSERT INTO t VALUES ('Zoë €;');\n";

let folder;
let server;
let connection;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'neapdb-import-'));
  server = await startTestServer();
  connection = await server.connect({ multipleStatements: true });
});

beforeEach(() => connection.query('DROP DATABASE IF EXISTS shop; CREATE DATABASE shop; USE shop'));

afterAll(() => server.close().finally(() => rm(folder, { recursive: true })));

/** Returns what it complained of, if it failed. */
async function importFile(name: string, content: string | Buffer, flags = {}) {
  const file = join(folder, name);
  await writeFile(file, content);
  const [errors] = (['error', 'log'] as const).map((method) => vi.spyOn(console, method).mockImplementation(() => {}));
  const status = await run({
    _: [],
    $0: '',
    host: '127.0.0.1',
    port: server.port,
    user: 'root',
    database: 'shop',
    header: true,
    file,
    ...flags,
  });
  const complaint = errors.mock.calls.join('\n');
  vi.restoreAllMocks();
  return status === 0 ? undefined : complaint;
}

test.each([
  ['clean', CLEAN],
  ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with a mark', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['UTF-16 without one', iconv.encode(CLEAN, 'utf-16be')],
  ['windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['gzip', gzipSync(CLEAN)],
  ['semicolons, decimal commas and dotted dates', GERMAN],
  ["Excel's sep= line", `sep=;\n${GERMAN}`],
  ['tabs', GERMAN.replaceAll(';', '\t')],
  ['a space after each delimiter, and wide digits', GERMAN.replaceAll(';', '; ').replace('0,25', '０,２５')],
  ['American dates', CLEAN.replace('2024-02-13', '2/13/2024').replace('2024-03-01', '3/1/2024')],
  ['a title, empty rows and an empty column', `Sales report,,,,,\n\n${CLEAN.replaceAll('\n', ',\n,,,,,\n')}\n\n`],
])('%s', async (_, content) => {
  expect(await importFile('sales.csv', content)).toBeUndefined();
  expect(await rowsOf(connection, 'SELECT * FROM sales')).toEqual(ROWS);
});

test.each([
  ['w,n\na,(5)\nTotal,-5\n', /Line 3 .*--footer 1/, { footer: 1 }, [['a', -5]]],
  ['n;m\n1;1,234\n', /Line 2: 1,234 can be read in two ways.*--decimal/, { decimal: ',' }, [[1, '1.234']]],
  ['n,d\n1,01/02/2024\n', /Line 2: .*--date-order/, { 'date-order': 'dmy' }, [[1, '2024-02-01']]],
  [
    iconv.encode('n,w\n1,Привет\n', 'windows-1251'),
    /Line 2 .*--encoding/,
    { encoding: 'windows-1251' },
    [[1, 'Привет']],
  ],
  [
    '1,a\n2,b\n',
    /--no-header/,
    { header: false },
    [
      [1, 'a'],
      [2, 'b'],
    ],
  ],
])('an ambiguous file names the flag that settles it: %#', async (content, message, flags, rows) => {
  expect(await importFile('t.csv', content)).toMatch(message);
  expect(await importFile('t.csv', content, flags)).toBeUndefined();
  expect(await rowsOf(connection, 'SELECT * FROM t')).toEqual(rows);
});

test.each([
  ['Unit price,ID\n1,1\n"2\n",2\nx,3\n', /1366.* at line 5/],
  ['id,unit_price\n1,1\n2,2\n1,3\n', /1062.* at line 4/],
  ['id,unit_price\n1,1\n2,2,2\n3,3\n', /Line 3 has 3 fields/],
  ['id,unit_price\n1,1\n2,"2\n', /Line 3: a quote is never closed/],
  ['id,cost\n1,1\n', /no column for "cost"/],
])('a bad line is named, and nothing is loaded: %#', async (content, message) => {
  await connection.query('CREATE TABLE t (id INT PRIMARY KEY, unit_price DECIMAL(6, 2))');
  expect(await importFile('t.csv', content)).toMatch(message);
  expect(await rowsOf(connection, 'SELECT * FROM t')).toEqual([]);
});

test('quotes in headings and cells stay text', async () => {
  expect(await importFile('t.csv', "a`b,c\n'); DROP TABLE t; --,\\\n")).toBeUndefined();
  expect(await rowsOf(connection, 'SELECT `a``b`, c FROM t')).toEqual([["'); DROP TABLE t; --", '\\']]);
});

test.each([
  ['s.sql', `\ufeff${SCRIPT.replaceAll('\n', '\r\n')}`],
  ['s.sql', iconv.encode(SCRIPT, 'utf-16le', { addBOM: true })],
  ['s.sql', iconv.encode(SCRIPT, 'windows-1252')],
  ['s.sql.gz', gzipSync(SCRIPT)],
])('a script, form %#', async (name, content) => {
  expect(await importFile(name, content)).toBeUndefined();
  expect(await rowsOf(connection, 'SELECT * FROM t')).toEqual([['Zoë €;']]);
});

test('an error in a script names its line', async () => {
  expect(await importFile('s.sql', `${SCRIPT}\nSELEKT 1;`)).toMatch(/1064.* at line 4/);
});
