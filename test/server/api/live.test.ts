import { on, once } from 'node:events';
import { createClient } from 'graphql-ws';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { type ApiClient, eventsOf, PASSWORD } from '../../support/api.js';
import { eventually } from '../../support/waiting.js';
import { CUSTOMERS, ORDERS, useShop } from './shop.js';

const shop = useShop();

async function follow(client: ApiClient, headers = {}) {
  const events = eventsOf(await client.fetch('GET', `${CUSTOMERS}/stream`, undefined, headers));
  onTestFinished(async () => void (await events.return()));
  const next = async () => (await events.next()).value || undefined;
  return { ready: await next(), next };
}

const sessionsOf = async (user: string) =>
  (await shop.rows('SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE USER = ?', [user]))[0][0];

test("server-sent events give a table's commits in order, and resume from an id", async () => {
  const { next } = await follow(shop.clerk);
  await shop.root.query(`BEGIN; INSERT INTO customers (name) VALUES ('Never'); ROLLBACK; DELETE FROM orders;
    UPDATE customers SET city = 'Rome' WHERE id = 1; DELETE FROM customers WHERE id = 2`);
  expect(await next()).toMatchObject({
    event: 'record.updated',
    data: { data: { id: 1, city: 'Rome' }, before: { city: 'London' } },
  });
  const { id } = await next();
  expect(await next()).toMatchObject({ event: 'record.deleted', data: { data: { id: 2 } } });
  expect(await (await follow(shop.clerk, { 'last-event-id': id })).next()).toMatchObject({ event: 'record.deleted' });
});

test('a stream needs SELECT, for as long as it lasts', async () => {
  expect((await shop.clerk.get(`${ORDERS}/stream`)).status).toBe(403);
  await shop.root.query(`CREATE USER temp IDENTIFIED BY '${PASSWORD}'; GRANT SELECT ON shop.* TO temp`);
  const { next } = await follow(await shop.anyone.as('temp'));
  await shop.root.query("REVOKE SELECT ON shop.* FROM temp; INSERT INTO customers (name) VALUES ('Secret')");
  expect(await next()).toMatchObject({ event: 'error', data: { error: { errno: 1142 } } });
  expect(await next()).toBeUndefined();
});

test('a WebSocket gives the changes that match, and leaves no session behind', async () => {
  const urlOf = (secret: string) => shop.dev.url(`${CUSTOMERS}/ws?access_token=${secret}`).replace('http', 'ws');
  await expect(once(new WebSocket(urlOf('junk')), 'open')).rejects.toThrow('401');
  const socket = new WebSocket(urlOf(shop.dev.secret));
  const messages = on(socket, 'message');
  const next = async () => JSON.parse((await messages.next()).value[0]);
  await once(socket, 'open');
  socket.send('nonsense');
  expect(await next()).toMatchObject({ event: 'error' });
  socket.send(JSON.stringify({ action: 'subscribe', filters: { city: 'Rome' } }));
  expect(await next()).toMatchObject({ event: 'subscribed' });
  await shop.root.query("INSERT INTO customers (name, city) VALUES ('Emmy', 'Erlangen'), ('Felix', 'Rome')");
  expect(await next()).toMatchObject({ event: 'record.created', data: { name: 'Felix' } });
  socket.close();
  await eventually('its sessions to end', async () => (await sessionsOf('dev')) === 0);
});

test('a GraphQL subscription follows relations, and ends with its login', async () => {
  const dev = await shop.anyone.as('dev');
  const connect = (connectionParams) =>
    createClient({
      url: dev.url('/graphql/shop').replace('http', 'ws'),
      webSocketImpl: WebSocket,
      connectionParams,
      retryAttempts: 0,
    });
  await expect(connect({}).iterate({ query: '{ __typename }' }).next()).rejects.toMatchObject({ code: 4403 });

  const client = connect({ Authorization: `Bearer ${dev.secret}` });
  const events = client.iterate({ query: 'subscription { orderCreated { total customers { name } } }' });
  const first = events.next();
  let [id, hasCome] = [10, false];
  void first.then(() => (hasCome = true));
  await eventually(
    'an event',
    async () => hasCome || void (await shop.root.query(`INSERT INTO orders VALUES (${id++}, 2, 1.5, NULL)`)),
    100,
  );
  expect((await first).value).toEqual({ data: { orderCreated: { total: '1.50', customers: { name: 'Blaise' } } } });

  await dev.post('/api/v1/auth/logout');
  const rest = [];
  for await (const event of events) rest.push(event);
  expect(rest.at(-1).errors[0].extensions.code).toBe('AUTH_REQUIRED');
  await eventually('its sessions to end', async () => (await sessionsOf('dev')) === 0);
});
