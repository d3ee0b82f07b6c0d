import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { callTool, eventsOf, PASSWORD } from '../../support/api.js';
import { holdBucket } from '../../support/held-bucket.js';
import { CUSTOMERS, ORDERS, PROJECT, useShop } from './shop.js';

const bucket = await mkdtemp(join(tmpdir(), 'neapdb-bucket-'));
afterAll(() => rm(bucket, { recursive: true }));
const shop = useShop({ object_store_path: bucket, mcp_allow_writes: true });

const keyed = (key: string) => ({ 'idempotency-key': key });
const execute = (query: string, options = {}) => shop.dev.post(`${PROJECT}/queries/execute`, { query, options });

test('each write happens once for its key, however many send it at a time', async () => {
  const bulk = { operations: [{ method: 'update', ids: [1], data: { $inc: { visits: 10 } } }] };
  for (const [method, path, body, status] of [
    ['POST', CUSTOMERS, { name: 'Emmy' }, 201],
    ['PATCH', `${CUSTOMERS}/1`, { $inc: { visits: 1 } }, 200],
    ['POST', `${CUSTOMERS}/bulk`, bulk, 200],
    ['DELETE', `${ORDERS}/1`, undefined, 204],
  ] as const) {
    const answers = await Promise.all([1, 2, 3].map(() => shop.dev.send(method, path, body, keyed(method + path))));
    for (const answer of answers) expect([answer.status, answer.text]).toEqual([status, answers[0].text]);
  }
  expect(await shop.rows('SELECT COUNT(*), MAX(visits) FROM customers')).toEqual([[5, 11]]);
  expect((await shop.dev.send('DELETE', `${ORDERS}/2`, undefined, keyed(`DELETE${ORDERS}/1`))).status).toBe(422);
});

test('a key is refused where no receipt is kept', async () => {
  for (const [path, body, key] of [
    [`${PROJECT}/queries/execute`, { query: 'DELETE FROM orders' }, 'k'],
    ['/graphql/shop', { query: 'mutation { deleteOrder(id: 1) { id } }' }, 'k'],
    [`${ORDERS}/bulk`, { operations: [{ method: 'delete', ids: [1] }], options: { atomic: false } }, 'k'],
    [`${ORDERS}/bulk`, { operations: [{ method: 'delete', ids: [1] }] }, ''],
  ] as const) {
    expect((await shop.dev.post(path, body, keyed(key))).body.error.message).toContain('idempotency key');
  }
  expect(await shop.rows('SELECT COUNT(*) FROM orders')).toEqual([[4]]);
});

test('a receipt shows no row after SELECT is revoked, and needs none if it showed none', async () => {
  await shop.root.query(`CREATE USER temp IDENTIFIED BY '${PASSWORD}'; GRANT SELECT, INSERT ON shop.* TO temp`);
  const temp = await shop.anyone.as('temp');
  const create = async (name: string) => (await temp.post(CUSTOMERS, { name }, keyed(name))).status;
  expect(await create('Emmy')).toBe(201);
  await shop.root.query('REVOKE SELECT ON shop.* FROM temp');
  expect([await create('Emmy'), await create('Felix'), await create('Felix')]).toEqual([403, 201, 201]);
});

test('no interface tells of a write before the bucket has it', async () => {
  const mcp = await shop.dev.mcp('shop');
  const { id } = (await shop.dev.post('/api/v1/api-keys', { name: 'test' })).body;
  const events = eventsOf(await shop.dev.fetch('GET', `${CUSTOMERS}/stream`));
  await events.next();
  const { arrived, release } = holdBucket();
  onTestFinished(release);
  const statusOf = async (answer: Promise<{ status: number }>) => (await answer).status;
  const waiting = [
    ...[1, 2].map(() => statusOf(shop.dev.post(CUSTOMERS, { name: 'Emmy' }, keyed('held')))),
    ...[1, 2].map(() => statusOf(shop.dev.send('DELETE', `/api/v1/api-keys/${id}`))),
    statusOf(execute('DELETE FROM orders WHERE id = 1')),
    shop.dev.graphql('shop', 'mutation { deleteOrder(id: 2) { id } }'),
    callTool(mcp, 'delete', { table: 'orders', where: { id: 3 } }),
    events.next().then(({ value }) => value.event),
  ];
  await arrived;
  expect(await Promise.race([...waiting, setTimeout(300, 'nothing')])).toBe('nothing');
  release();
  const [created, again, revoked, gone, ...rest] = await Promise.all(waiting);
  expect([created, again, [revoked, gone].sort(), ...rest]).toEqual([
    201,
    201,
    [204, 404],
    200,
    { data: { deleteOrder: { id: '2' } } },
    { affected_rows: 1 },
    'record.created',
  ]);
  await events.return();
});

test("a row limit does not undo what a query's function has written", async () => {
  await shop.root.query(`CREATE FUNCTION visit(who INT) RETURNS INT
    BEGIN UPDATE customers SET visits = visits + 1 WHERE id = who; RETURN who; END`);
  const query = 'SELECT visit(1) FROM orders';
  expect((await execute(query, { limit: 1 })).body.results).toMatchObject({ rows: [[1]], truncated: true });
  await shop.dev.post(`${PROJECT}/queries/stream`, { query, options: { limit: 1 } });
  expect(await shop.rows('SELECT visits FROM customers WHERE id = 1')).toEqual([[8]]);
});

test('a transaction that a statement leaves open is not reported as done', async () => {
  await shop.root.query('CREATE PROCEDURE unfinished() BEGIN START TRANSACTION; DELETE FROM orders; END');
  for (const query of ['BEGIN', 'CALL unfinished()'])
    expect((await execute(query)).body.error.message).toContain('cannot outlast its request');
  expect(await shop.rows('SELECT COUNT(*) FROM orders')).toEqual([[4]]);
});
