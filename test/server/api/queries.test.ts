import { createHmac } from 'node:crypto';
import { on, once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { eventsOf } from '../../support/api.js';
import { CUSTOMERS, PROJECT, useShop } from './shop.js';

const QUERIES = `${PROJECT}/queries`;
const SAVED = `${PROJECT}/saved-queries`;

const receiver = createServer();
let origin: string;
const shop = useShop(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  return { api_webhook_origins: (origin = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`) };
});
afterAll(() => void receiver.close());

const execute = async (query: string, more = {}, client = shop.dev) =>
  (await client.post(`${QUERIES}/execute`, { query, ...more })).body;

test('parameters go by position or by name, and stay values', async () => {
  const hostile = "' OR 1=1 -- ";
  expect(
    (await execute('SELECT name FROM customers WHERE id = ? OR name = ?', { parameters: [2, hostile] })).results.rows,
  ).toEqual([['Blaise']]);
  const { results } = await execute("SELECT :a, {{b}} + 0.2, ':a' /* :c */", { parameters: { a: hostile, b: 0.1 } });
  expect(results.rows).toEqual([[hostile, '0.3', ':a']]);
  expect((await execute('SELECT :a', { parameters: {} })).error.message).toContain("'a' is not given");
  expect((await execute('SELECT 1; DELETE FROM orders')).error.errno).toBe(1064);
});

test('a row limit says that it has cut, and a time limit stops the query', async () => {
  expect((await execute('SELECT id FROM customers', { options: { limit: 2 } })).results).toMatchObject({
    rows: [[1], [2]],
    truncated: true,
  });
  expect((await execute('SELECT id FROM customers', { options: { limit: 4 } })).results.truncated).toBe(false);
  const endless = 'SELECT COUNT(*) FROM information_schema.COLLATIONS a, customers b WHERE SLEEP(10) = 0';
  expect((await execute(endless, { options: { timeout_seconds: 0.05 } })).error.code).toBe('QUERY_TIMEOUT');
});

test('a write is committed, and a transaction does not outlast its request', async () => {
  expect((await execute("INSERT INTO customers (name) VALUES ('Emmy')")).results).toMatchObject({
    affected_rows: 1,
    insert_id: 5,
  });
  await execute('SET autocommit = 0');
  await execute('DELETE FROM customers WHERE id = 5');
  expect(await shop.rows('SELECT COUNT(*) FROM customers')).toEqual([[4]]);
});

test('validate and explain run nothing', async () => {
  const ask = async (route: string, query: string) => (await shop.dev.post(`${QUERIES}/${route}`, { query })).body;
  expect(await ask('validate', 'DELETE FROM orders WHERE id > ?')).toMatchObject({ valid: true, parameter_count: 1 });
  expect(await ask('validate', 'SELECT nope FROM orders')).toMatchObject({ valid: false, errors: [{ errno: 1054 }] });
  expect((await ask('explain', 'DELETE FROM orders WHERE id = 1')).explanation.steps).toMatchObject([
    { key: 'PRIMARY' },
  ]);
  expect((await ask('explain', 'ANALYZE DELETE FROM orders')).error).toBeDefined();
  expect(await shop.rows('SELECT COUNT(*) FROM orders')).toEqual([[4]]);
});

test('a stream has the schema, the rows and an end', async () => {
  const events = [];
  for await (const { event } of eventsOf(
    await shop.dev.fetch('POST', `${QUERIES}/stream`, { query: 'SELECT id FROM orders WHERE id < 3' }),
  ))
    events.push(event);
  expect(events).toEqual(['schema', 'row', 'row', 'complete']);
});

test("history is one's own, holds no password, and exports only reads", async () => {
  const { query_id: id } = await execute('SELECT name FROM customers WHERE id = ?', { parameters: [1] });
  expect((await shop.dev.post(`${QUERIES}/${id}/export`, { format: 'csv' })).text).toBe('name\r\nAda\r\n');
  expect((await shop.clerk.get(`${QUERIES}/${id}`)).status).toBe(404);
  const { query_id: write } = await execute('UPDATE customers SET visits = visits + 1');
  expect((await shop.dev.post(`${QUERIES}/${write}/export`)).status).toBe(403);
  await execute("CREATE USER x IDENTIFIED BY 'hush'");
  const { body, text } = await shop.dev.get(`${QUERIES}?limit=3`);
  expect(body.queries.map(({ status }) => status)).toEqual(['failed', 'completed', 'completed']);
  expect(text).not.toContain('hush');
});

test('a saved query runs with the privileges of whoever runs it', async () => {
  const save = async (query: string, visibility: string) =>
    (await shop.dev.post(SAVED, { name: 'q', query, visibility, parameters: [{ name: 'id', default: 1 }] })).body.id;
  const [shared, own] = [
    await save('SELECT total FROM orders WHERE id = :id', 'project'),
    await save('SELECT 1', 'private'),
  ];
  expect((await shop.dev.post(`${SAVED}/${shared}/execute`)).body.results.rows).toEqual([['10.50']]);
  expect((await shop.dev.post(`${SAVED}/${shared}/execute`, { parameters: { id: 3 } })).body.results.rows).toEqual([
    ['5.25'],
  ]);
  expect((await shop.clerk.post(`${SAVED}/${shared}/execute`)).body.error.errno).toBe(1142);
  expect((await shop.clerk.get(SAVED)).body.saved_queries.map(({ id }) => id)).toEqual([shared]);
  expect([
    (await shop.clerk.send('DELETE', `${SAVED}/${shared}`)).status,
    (await shop.clerk.get(`${SAVED}/${own}`)).status,
  ]).toEqual([403, 404]);
});

test("a dataset's own query only reads, and keeps two columns of one name", async () => {
  expect(
    (await shop.dev.post(`${CUSTOMERS}/query`, { sql: 'SELECT id, 7 AS id FROM ${table} LIMIT 1' })).body.data,
  ).toEqual([{ id: 1, id_2: 7 }]);
  expect((await shop.dev.post(`${CUSTOMERS}/query`, { sql: 'DELETE FROM orders' })).status).toBe(403);
});

test('a webhook is signed, is tried again, and goes only where the operator allows', async () => {
  expect((await shop.dev.post(`${PROJECT}/webhooks`, { url: shop.dev.url('/hook') })).status).toBe(403);
  const { id, secret } = (
    await shop.dev.post(`${PROJECT}/webhooks`, { url: `${origin}/hook`, events: ['query.completed'] })
  ).body;
  const requests = on(receiver, 'request');
  await execute('SELECT 1', {}, shop.clerk);
  const { query_id } = await execute('SELECT 2');
  for (const status of [500, 200]) {
    const [request, response] = (await requests.next()).value;
    const body = await text(request);
    response.writeHead(status, { connection: 'close' }).end();
    const signature = createHmac('sha256', secret)
      .update(`${request.headers['x-neapdb-timestamp']}.${body}`)
      .digest('hex');
    expect([request.headers['x-neapdb-signature'], JSON.parse(body).data.id]).toEqual([
      `sha256=${signature}`,
      query_id,
    ]);
  }
  expect((await shop.dev.send('DELETE', `${PROJECT}/webhooks/${id}`)).status).toBe(204);
});
