import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import { parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { eventually } from '../../support/waiting.js';
import { CUSTOMERS, ORDERS, useShop } from './shop.js';

const FORMULAS = ['=1+1', '+1', '-2+3', '@SUM(A1)', '\t=1', ' =1', '=HYPERLINK("http://example.com","<x>")'];
const MANY = '/api/v1/datasets/shop.many/data/export';

const shop = useShop();
const bytesAt = async (path: string) => (await shop.dev.fetch('GET', path)).arrayBuffer();

function createMany(padding: number) {
  return shop.root.query(`SET cte_max_recursion_depth = 20000; CREATE TABLE many (id INT PRIMARY KEY, text TEXT);
    INSERT INTO many WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) SELECT i, REPEAT('x', ${padding}) FROM n`);
}

test('CSV tells NULL from empty text, and keeps digits and signs', async () => {
  await shop.root.query(`UPDATE customers SET city = '', visits = -3, name = 'A "b", c' WHERE id = 1`);
  const { text, headers } = await shop.dev.get(`${CUSTOMERS}/export?filter[id][in]=1,4&exclude=tags&compress=true`);
  expect(text).toBe('id,name,city,visits\r\n1,"A ""b"", c","",-3\r\n4,Dorothy,,0\r\n');
  expect(headers.get('content-disposition')).toBe('attachment; filename="customers.csv"');
  expect((await shop.dev.get(`${ORDERS}/export?sort=-id&limit=1&header=false`)).text).toBe(
    '9007199254740993,,1234567890123456789012345.67,\r\n',
  );
});

test('no cell or heading becomes a formula', async () => {
  await shop.root.query('CREATE TABLE sheet (`=cmd` TEXT); INSERT INTO sheet VALUES ?', [
    FORMULAS.map((text) => [text]),
  ]);
  const path = '/api/v1/datasets/shop.sheet/data/export';
  expect(parse((await shop.dev.get(path)).text).flat()).toEqual(['=cmd', ...FORMULAS].map((text) => `'${text}`));
  const sheet = strFromU8(unzipSync(new Uint8Array(await bytesAt(`${path}?format=excel`)))['xl/worksheets/sheet1.xml']);
  expect(sheet.match(/<c\b[^>]*>/g)).toEqual(Array(FORMULAS.length + 1).fill('<c t="inlineStr">'));
  expect(sheet).not.toMatch(/<f>|<x>/);
});

test('JSON and JSON Lines hold what the list does, and nothing when nothing matches', async () => {
  const { data } = (await shop.dev.get(ORDERS)).body;
  expect((await shop.dev.get(`${ORDERS}/export?format=json`)).body).toEqual(data);
  expect((await shop.dev.get(`${ORDERS}/export?format=jsonl`)).text).toBe(
    data.map((row) => `${JSON.stringify(row)}\n`).join(''),
  );
  expect((await shop.dev.get(`${ORDERS}/export?format=json&filter[id]=0`)).body).toEqual([]);
});

test('Parquet has typed columns, over many row groups', async () => {
  const orders = await parquetReadObjects({ file: await bytesAt(`${ORDERS}/export?format=parquet`) });
  expect([orders[0], orders[3].id]).toEqual([
    { id: 1n, customer_id: 1n, total: 10.5, placed: '2026-01-05 10:00:00' },
    9007199254740993n,
  ]);
  await createMany(3);
  const many = await parquetReadObjects({ file: await bytesAt(`${MANY}?format=parquet`) });
  expect([many.length, many.at(-1)]).toEqual([20_000, { id: 20_000n, text: 'xxx' }]);
});

test('an export waits for a client that does not read, and ends when that goes', async () => {
  await createMany(3000);
  const exports = async () =>
    (
      await shop.rows("SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE USER = 'dev' AND INFO LIKE '%many%'")
    )[0][0];
  const leave = new AbortController();
  await shop.dev.fetch('GET', MANY, undefined, {}, leave.signal);
  expect((await bytesAt(MANY)).byteLength).toBeGreaterThan(60_000_000);
  expect(await exports()).toBe(1);
  leave.abort();
  await eventually('its end', async () => (await exports()) === 0);
});

test('a refusal comes as an error, not as a file', async () => {
  expect((await shop.clerk.get(`${ORDERS}/export`)).body.error.errno).toBe(1142);
});
