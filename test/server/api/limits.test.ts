/** Requests that are too large, and clients that go away or speak differently. */
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { createClient } from 'graphql-ws';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { Session } from '../../../server/session/index.js';
import { type ApiClient, eventsOf, PASSWORD } from '../../support/api.js';
import { eventually } from '../../support/waiting.js';
import { CUSTOMERS, PROJECT, useShop } from './shop.js';

const shop = useShop({ api_rate_limit: 100_000 });

const untilSessions = (count: number) =>
  eventually(`${count} sessions`, async () => {
    return (await shop.rows("SELECT 1 FROM information_schema.PROCESSLIST WHERE USER = 'dev'")).length === count;
  });

function graphqlSocket(client: ApiClient) {
  const url = client.url('/graphql/shop').replace('http', 'ws');
  const socket = createClient({ url, webSocketImpl: WebSocket, connectionParams: client.headers, lazy: false });
  onTestFinished(() => socket.dispose());
  return (query: string, variables = {}) =>
    socket
      .iterate({ query, variables })
      .next()
      .then(
        ({ value }) => value,
        (errors) => ({ errors }),
      );
}

test('what is too large is refused, with its cause', async () => {
  const remove = (filter: object) => ({ operations: [{ method: 'delete', filter }] });
  for (const [path, body, cause] of [
    [CUSTOMERS, { visits: `${'1'.repeat(2 ** 20)}x` }, 'takes a number'],
    [`${CUSTOMERS}/bulk`, remove({ id: { in: Array(10_001).fill(9) } }), 'at most 10000 values'],
    [`${CUSTOMERS}/bulk`, remove({ OR: Array(10_001).fill({ city: null }) }), 'at most 10000 values'],
    [`${CUSTOMERS}/query`, { sql: `SELECT '${"\\'".repeat(2 ** 17)}` }, 'SQL syntax'],
    [`${PROJECT}/queries/execute`, '{"query": "SELECT ?", "parameters": [1e999]}', 'too large a number'],
    [`${CUSTOMERS}?search=${'a+'.repeat(33)}`, undefined, 'at most 32 words'],
  ] as const) {
    const answer = await shop.dev.send(body ? 'POST' : 'GET', path, body);
    expect([answer.status, answer.body.error.message]).toEqual([400, expect.stringContaining(cause)]);
  }
});

test('a long body is not read for someone unknown', async () => {
  const body = 'x'.repeat(20_000);
  const answers = [await shop.anyone.post('/api/v1/auth/login', body), await shop.anyone.post('/nowhere', body)];
  expect(answers.map((answer) => answer.body.error.code)).toEqual(['TOO_LARGE', 'NOT_FOUND']);
});

test('others are served between the statements of a bulk request', async () => {
  const operations = Array.from({ length: 1000 }, () => ({
    method: 'update',
    ids: [1],
    data: { $inc: { visits: 1 } },
  }));
  const executions = vi.spyOn(Session.prototype, 'execute');
  onTestFinished(() => executions.mockRestore());
  const seen = new Set<number>();
  const bulk = shop.dev.post(`${CUSTOMERS}/bulk`, { operations });
  while (executions.mock.calls.length < operations.length) seen.add(await setImmediate(executions.mock.calls.length));
  expect([(await bulk).body.succeeded, [...seen].some((count) => count > 10)]).toEqual([1000, true]);
});

test('aliases cannot make an answer of any size', async () => {
  await shop.root.query("UPDATE customers SET tags = JSON_QUOTE(REPEAT('x', 1000000))");
  const query = `{ customers { ${Array.from({ length: 900 }, (_, at) => `t${at}: tags`).join(' ')} } }`;
  const refusal = { errors: [{ message: expect.stringContaining('The answer has more than') }] };
  expect(await shop.dev.graphql('shop', query)).toMatchObject(refusal);
  expect(await graphqlSocket(shop.dev)(query)).toMatchObject(refusal);
});

test('a streamed query ends at its limit', async () => {
  const query = `SELECT 1 FROM ${Array.from({ length: 30 }, (_, at) => `customers AS c${at}`).join()}`;
  const { text } = await shop.dev.post(`${PROJECT}/queries/stream`, { query, options: { limit: 2 } });
  expect(text.match(/(?<=event: )\w+/g)).toEqual(['schema', 'row', 'row', 'complete']);
});

test("a key's rate holds beside its account's, and on a WebSocket, whose operations are audited", async () => {
  const key = await shop.dev.withKey({ rate_limit: 3 });
  const { headers } = await key.get(CUSTOMERS);
  expect(['limit', 'remaining'].map((name) => headers.get(`x-ratelimit-${name}`))).toEqual(['3', '2']);
  expect(Number(headers.get('x-ratelimit-reset'))).toBeGreaterThan(Date.now() / 1000 - 60);
  const ask = graphqlSocket(key);
  for (let left = 2; left > 0; left--) expect(await ask('{ ordersCount }')).toEqual({ data: { ordersCount: 4 } });
  expect((await ask('{ ordersCount }')).errors[0].extensions.code).toBe('RATE_LIMITED');
  expect((await (await shop.anyone.as('root')).get('/api/v1/audit-log?user=dev&limit=2')).body.data).toMatchObject([
    { method: 'WS', response_code: 429 },
    { method: 'WS', response_code: 200 },
  ]);
});

test('a WebSocket does not round a key', async () => {
  const query = 'mutation ($id: BigInt!) { deleteOrder(id: $id) { id } }';
  expect((await graphqlSocket(shop.dev)(query, { id: 2 ** 53 })).errors[0].message).toContain('as a string');
});

test('an offer of HTTP/2 is passed over', async () => {
  for (const name of ['Emmy', 'Felix']) {
    const headers = {
      ...shop.dev.headers,
      connection: 'Upgrade, HTTP2-Settings',
      upgrade: 'h2c',
      'http2-settings': '',
    };
    const sent = request(shop.dev.url(CUSTOMERS), { method: 'POST', headers }).end(JSON.stringify({ name }));
    expect(await json((await once(sent, 'response'))[0])).toMatchObject({ data: { name } });
  }
});

test('pipelined requests and a GraphQL stream end with their connections', async () => {
  const socket = connect(shop.server.httpPort, '127.0.0.1');
  socket.write(`GET ${CUSTOMERS}/stream?access_token=${shop.dev.secret} HTTP/1.1\r\nHost: test\r\n\r\n`.repeat(3));
  const leaving = new AbortController();
  const subscription = { query: 'subscription { orderCreated { id } }' };
  await shop.dev.fetch('POST', '/graphql/shop', subscription, { accept: 'text/event-stream' }, leaving.signal);
  await untilSessions(4);
  socket.destroy();
  leaving.abort();
  await untilSessions(0);
});

test('a WebSocket that answers no ping is dropped', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const socket = new WebSocket(shop.dev.url(`${CUSTOMERS}/ws`), { headers: shop.dev.headers, autoPong: false });
  await once(socket, 'open');
  vi.advanceTimersByTime(60_000);
  await once(socket, 'close');
  await untilSessions(0);
});

test('a stream ends when its role is revoked, and a socket takes no subscription after a logout', async () => {
  await shop.root.query(`CREATE USER temp IDENTIFIED BY '${PASSWORD}'; GRANT viewer TO temp`);
  const temp = await shop.anyone.as('temp');
  const socket = new WebSocket(temp.url(`${CUSTOMERS}/ws`), { headers: temp.headers });
  onTestFinished(() => socket.close());
  await once(socket, 'open');
  const events = eventsOf(await temp.fetch('GET', `${CUSTOMERS}/stream`));
  await events.next();
  await shop.root.query("REVOKE viewer FROM temp; INSERT INTO customers (name) VALUES ('Secret')");
  expect((await events.next()).value).toMatchObject({ event: 'error', data: { error: { errno: 1142 } } });
  await temp.post('/api/v1/auth/logout');
  socket.send('{"action": "subscribe"}');
  expect(JSON.parse((await once(socket, 'message'))[0]).error.code).toBe('AUTH_REQUIRED');
});
