/** A table that an account can see, since it may insert, but may not read. */
import { beforeAll, expect, test } from 'vitest';
import { type ApiClient, callTool, PASSWORD } from '../../support/api.js';
import { CUSTOMERS, ORDERS, useShop } from './shop.js';

const shop = useShop();
let writer: ApiClient;

beforeAll(async () => {
  await shop.root.query(`CREATE USER writer IDENTIFIED BY '${PASSWORD}';
    GRANT SELECT ON shop.customers TO writer; GRANT INSERT ON shop.orders TO writer`);
  writer = await shop.anyone.as('writer');
});

test('no interface gives its rows, to the account or to a key with every scope', async () => {
  const permissions = ['datasets:read', 'datasets:write', 'datasets:delete', 'queries:execute'];
  for (const client of [writer, await writer.withKey({ permissions })]) {
    const paths = ['', '/1', '/export', '/aggregate', '/stream'].map((rest) => ORDERS + rest);
    for (const path of [...paths, `${CUSTOMERS}/1/orders`, `${CUSTOMERS}?include=orders`])
      expect((await client.get(path)).body.error.errno, path).toBe(1142);
    for (const query of [
      '{ customers { orders { total } } }',
      '{ ordersCount }',
      '{ _entities(representations: [{__typename: "Order", id: 1}]) { ... on Order { total } } }',
      'mutation { deleteOrder(id: 1) { total } }',
    ]) {
      expect((await client.graphql('shop', query)).errors[0].extensions.errno, query).toBe(1142);
    }
    const subscription = { query: 'subscription { orderCreated { total } }' };
    expect((await client.post('/graphql/shop', subscription, { accept: 'text/event-stream' })).text).toContain(
      '"errno":1142',
    );
    const mcp = await client.mcp('shop');
    expect((await callTool(mcp, 'analyze', { table: 'orders' })).error.errno).toBe(1142);
    const past = { sql: 'SELECT * FROM orders', timestamp: new Date().toISOString() };
    expect((await callTool(mcp, 'query_at_time', past)).error.errno).toBe(1142);
  }
});

test('a new row shows only what was given, and no NULL in the place of the rest', async () => {
  await shop.root.query('ALTER TABLE orders ALTER customer_id SET DEFAULT 1');
  expect((await writer.post(ORDERS, { id: 8, total: 1 })).body.data).toEqual({ id: 8, total: 1 });
  const { errors } = await writer.graphql(
    'shop',
    'mutation { createOrder(data: {id: 9, total: 1}) { id customer_id } }',
  );
  expect(errors).toMatchObject([{ message: 'The row has been stored, but its customer_id cannot be read back' }]);
});
