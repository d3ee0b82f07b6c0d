/** Tables with unusual keys, names and values. */
import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { PASSWORD } from '../../support/api.js';
import { NEAPDB_ARGUMENTS } from '../../support/server.js';
import { CUSTOMERS, ORDERS, PROJECT, useShop } from './shop.js';

const shop = useShop();
const T = '/api/v1/datasets/shop.t/data';

test.each([
  ['CHAR(36) DEFAULT (UUID())', {}, expect.stringMatching(/^[\da-f-]{36}$/)],
  ['BINARY(16) DEFAULT (UUID_TO_BIN(UUID()))', {}, expect.stringMatching(/^.{22}==$/)],
  ["VARCHAR(9) DEFAULT (CONCAT('a''', 'b'))", {}, "a'b"],
  ['INT DEFAULT 7', {}, 7],
  ['INT AUTO_INCREMENT', { id: -5 }, -5],
  ['INT AUTO_INCREMENT', { id: 0 }, 1],
  ['DATETIME', { id: '2026-01-02T03:04:05' }, '2026-01-02 03:04:05'],
  ...['export', 'aggregate', 'stream', 'ws', '', '..', '["a"]', '[a', 'a/b'].map((id) => ['VARCHAR(9)', { id }, id]),
])('a new row with a key %s and %j is at its Location', async (type, given, id) => {
  await shop.root.query(`CREATE TABLE t (id ${type} PRIMARY KEY, n INT DEFAULT 3)`);
  const { body, headers } = await shop.dev.post(T, given);
  expect(body.data).toEqual({ id, n: 3 });
  expect((await shop.dev.get(headers.get('location'))).body).toEqual(body);
});

test('a row whose key is not what was given has no Location', async () => {
  await shop.root.query('CREATE TABLE t (id INT PRIMARY KEY DEFAULT (n + 1), n INT)');
  for (const given of [{ n: 5 }, { id: 1.4 }]) {
    const { status, headers } = await shop.dev.post(T, given);
    expect([status, headers.get('location')]).toEqual([201, null]);
  }
  expect(await shop.rows('SELECT id FROM t')).toEqual([[1], [6]]);
});

test('the widest DECIMAL keeps its digits, and so does one with an exponent', async () => {
  await shop.root.query('CREATE TABLE t (id DECIMAL(65, 30) PRIMARY KEY)');
  const widest = `-${'1'.repeat(35)}.${'2'.repeat(30)}`;
  expect((await shop.dev.post(T, { id: widest })).body.data.id).toBe(widest);
  expect((await shop.dev.post(T, '{"id": 1.23456789012345678901e5}')).body.data.id).toBe(
    '123456.789012345678901000000000000000',
  );
  const asked = `{"query": "SELECT COUNT(*) FROM t WHERE id = ? + 0 AND id <> ?", "parameters": [${widest}, ${widest.replace(/2$/, '3')}]}`;
  expect((await shop.dev.post(`${PROJECT}/queries/execute`, asked)).body.results.rows).toEqual([[1]]);
});

test('names that mean something else to the API', async () => {
  await shop.root
    .query(`CREATE DATABASE \`a.b\`; CREATE TABLE \`a.b\`.\`c.d\` (id INT PRIMARY KEY, _links INT, \`-x\` INT);
    CREATE TABLE t (id INT PRIMARY KEY, constructor INT); INSERT INTO t VALUES (1, 2)`);
  const path = '/api/v1/datasets/a.b.c.d/data';
  await shop.dev.post(path, { id: 1, _links: 2, '-x': 3 });
  expect((await shop.dev.get(`${path}?sort=-x:asc`)).body.data).toEqual([{ id: 1, _links: 2, '-x': 3 }]);
  const found = await shop.dev.graphql('shop', 'query ($w: TWhere) { t(where: $w) { id } }', { w: { id: { gt: 0 } } });
  expect(found).toEqual({ data: { t: [{ id: 1 }] } });
});

test('having takes a period', async () => {
  const { body } = await shop.dev.get(
    `${ORDERS}/aggregate?group_by=date_trunc(month,placed)&having=placed_month>2026-01-01`,
  );
  expect(body.data).toEqual([{ placed_month: '2026-02-01', count: 2 }]);
});

test('a page links to its neighbours, without the secret', async () => {
  const { body } = await shop.anyone.get(`${CUSTOMERS}?page=2&limit=1&sort=-name&access_token=${shop.dev.secret}`);
  const { next_page_url: next, prev_page_url: previous } = body.pagination;
  const names = [next, previous].map(async (url) => (await shop.dev.get(url)).body.data[0].name);
  expect([await Promise.all(names), body.meta.sort]).toEqual([['Blaise', 'Dorothy'], ['-name']]);
  expect((await shop.anyone.get(next)).status).toBe(401);
});

test('a delete cascades only by its foreign keys', async () => {
  expect((await shop.dev.send('DELETE', `${ORDERS}/1?cascade=true`)).body.error.message).toContain('ON DELETE');
  expect((await shop.dev.send('DELETE', `${ORDERS}/1?cascade=false`)).status).toBe(204);
});

test("the history's end_date includes its day", async () => {
  const { created_at, query_id } = (await shop.dev.post(`${PROJECT}/queries/execute`, { query: 'SELECT 1' })).body;
  const { body } = await shop.dev.get(`${PROJECT}/queries?end_date=${created_at.slice(0, 10)}`);
  expect(body.queries[0].id).toBe(query_id);
});

test('MCP over stdio deletes the row that a long number names, and answers a bad line', async () => {
  await shop.root.query('INSERT INTO orders VALUES (9007199254740992, NULL, 1, NULL)');
  const words = ['mcp', 'shop', '--port', String(shop.server.port), '--user', 'dev', '--allow-writes'];
  const child = spawn(process.execPath, [...NEAPDB_ARGUMENTS, ...words], { env: { NEAPDB_PASSWORD: PASSWORD } });
  const call = '{"name": "delete", "arguments": {"table": "orders", "where": {"id": 9007199254740993}}}';
  child.stdin.end(`junk\n{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": ${call}}\n`);
  const lines = (await text(child.stdout)).trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { error: { code: -32700 } },
    { result: { isError: false } },
  ]);
  expect(await shop.rows('SELECT CAST(MAX(id) AS CHAR) FROM orders')).toEqual([['9007199254740992']]);
});
