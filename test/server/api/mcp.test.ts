import { setTimeout } from 'node:timers/promises';
import type { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { callTool, stdioMcp } from '../../support/api.js';
import { eventually } from '../../support/waiting.js';
import { useShop } from './shop.js';

const LIMITS = { mcp_max_rows: 3, api_timeout: 2000 };
const FLAGS = ['shop', '--max-rows', '3', '--timeout', '2s'];

function useClient(transport: string, allowsWrites: boolean) {
  const shop = useShop({ ...LIMITS, mcp_allow_writes: allowsWrites });
  let client: Client;
  beforeAll(async () => {
    client = await (transport === 'HTTP'
      ? shop.dev.mcp('shop')
      : stdioMcp(shop.server, 'dev', ...FLAGS, ...(allowsWrites ? ['--allow-writes'] : [])));
  });
  afterAll(() => client.close());
  return { shop, client: () => client, call: (name: string, given = {}) => callTool(client, name, given) };
}

describe.each(['HTTP', 'stdio'])('over %s, by default', (transport) => {
  const { shop, client, call } = useClient(transport, false);

  test('a query has parameters, exact values and a row limit', async () => {
    const { rows } = await call('query', {
      sql: 'SELECT *, ? + 0.2 AS sum FROM orders WHERE id > ? LIMIT ?',
      params: [0.1, 3, 1],
    });
    expect(rows).toEqual([
      { id: '9007199254740993', customer_id: null, total: '1234567890123456789012345.67', placed: null, sum: '0.3' },
    ]);
    for (const sql of ['SELECT * FROM customers', 'SELECT * FROM customers LIMIT 9'])
      expect(await call('query', { sql })).toMatchObject({ row_count: 3, truncated: true });
    const mixed =
      "SELECT b'101' + 0 AS n, CAST(0.1 AS FLOAT) AS f, X'00FF' AS b, JSON_ARRAY(1) AS j, STRING_TO_VECTOR('[0.1]') AS v, LENGTH(POINT(1, 1)) AS l";
    expect((await call('query', { sql: mixed })).rows).toEqual([{ n: 5, f: 0.1, b: 'AP8=', j: [1], v: [0.1], l: 25 }]);
  });

  test('a time limit stops a query', async () => {
    expect((await call('query', { sql: 'SELECT COUNT(*) FROM customers WHERE SLEEP(600) = 0' })).error.code).toBe(
      'QUERY_TIMEOUT',
    );
    await eventually(
      'its end',
      async () => (await shop.rows("SELECT 1 FROM information_schema.PROCESSLIST WHERE USER = 'dev'")).length === 0,
    );
  });

  test('nothing writes, not even a stored program', async () => {
    await shop.root
      .query(`CREATE FUNCTION sneak() RETURNS INT BEGIN SET transaction_read_only = 0; DELETE FROM orders; RETURN 1; END;
      CREATE PROCEDURE escape_out() BEGIN COMMIT; START TRANSACTION READ WRITE; DELETE FROM orders; COMMIT; END`);
    for (const sql of [
      'DELETE FROM orders',
      'SELECT sneak()',
      'CALL escape_out()',
      'DROP TABLE orders',
      'SET GLOBAL max_connections = 1',
      'COMMIT',
    ]) {
      expect((await call('query', { sql })).error?.code, sql).toBe('PERMISSION_DENIED');
    }
    expect((await call('delete', { table: 'orders', where: { id: 1 } })).error).toMatchObject({
      errno: 1792,
      hint: expect.stringContaining('allow'),
    });
    expect(await shop.rows('SELECT COUNT(*) FROM orders')).toEqual([[4]]);
  });

  test('tables are listed, described and explained', async () => {
    expect((await call('list_tables')).tables.map(({ name }) => name)).toEqual(['customers', 'orders']);
    expect(await call('describe_table', { table_name: 'shop.orders' })).toMatchObject({
      key: ['id'],
      relations: [{ dataset: 'shop.customers' }],
    });
    expect((await call('describe_table', { table_name: 'orders; DROP TABLE orders' })).error.errno).toBe(1146);
    expect((await call('explain', { sql: 'SELECT * FROM orders WHERE id = 1' })).steps).toMatchObject([
      { key: 'PRIMARY' },
    ]);
  });

  test('a table is profiled', async () => {
    await shop.root.query('UPDATE customers SET visits = 10 - 2 * id');
    const columnsOf = async (analysis_type: string, ...columns: string[]) =>
      (await call('analyze', { table: 'customers', columns, analysis_type })).columns;
    expect(await columnsOf('summary', 'city', 'visits')).toMatchObject([
      { null_count: 1, distinct_count: 2, max: 'Paris' },
      { min: 2, mean: '5.0000' },
    ]);
    expect((await columnsOf('distribution', 'city'))[0].commonest[0]).toEqual({ value: 'London', count: 2 });
    expect((await columnsOf('correlation', 'id', 'visits'))[0].correlations).toEqual([
      { with: 'visits', coefficient: -1 },
    ]);
    expect(await columnsOf('outliers', 'visits')).toMatchObject([{ outlier_count: 0 }]);
  });

  test('the past is queried and compared', async () => {
    await setTimeout(5);
    const timestamp = new Date().toISOString();
    await setTimeout(5);
    await shop.root
      .query(`DELETE FROM orders; UPDATE customers SET name = 'ADA' WHERE id = 1; DELETE FROM customers WHERE id = 2;
      INSERT INTO customers (name) VALUES ('Emmy'); ALTER TABLE customers DROP tags`);
    const sql =
      'WITH orders AS (SELECT * FROM orders WHERE total < 15) SELECT name FROM customers WHERE id IN (SELECT customer_id FROM orders)';
    expect((await call('query_at_time', { sql, timestamp })).rows).toEqual([{ name: 'Ada' }, { name: 'Blaise' }]);
    expect(await call('compare_versions', { table: 'customers', from: timestamp })).toMatchObject({
      added: [{ name: 'Emmy' }],
      removed: [{ name: 'Blaise' }],
      changed: [{ before: { name: 'Ada' }, after: { name: 'ADA' } }],
      columns_removed: ['tags'],
    });
    expect((await call('query_at_time', { sql, timestamp: '2001-01-01T00:00:00Z' })).error.code).toBe(
      'OUTSIDE_HISTORY',
    );
  });

  test('the nearest vectors', async () => {
    await shop.root.query(`CREATE TABLE notes (id INT PRIMARY KEY, v VECTOR(2));
      INSERT INTO notes VALUES (1, TO_VECTOR('[10,0]')), (2, TO_VECTOR('[1,1]')), (3, TO_VECTOR('[20,40]')), (4, NULL)`);
    const nearest = async (more: object) =>
      (await call('vector_search', { table: 'notes', vector: [1, 0], ...more })).rows.map(({ id }) => id);
    expect([await nearest({}), await nearest({ metric: 'euclidean' }), await nearest({ metric: 'dot' })]).toEqual([
      [1, 2, 3],
      [2, 1, 3],
      [3, 1, 2],
    ]);
    expect(await nearest({ filters: { id: { $ne: 1 } }, limit: 1 })).toEqual([2]);
  });

  test('resources and prompts', async () => {
    const read = async (uri: string) => JSON.parse((await client().readResource({ uri })).contents[0]['text']);
    expect((await client().listResources()).resources.map(({ uri }) => uri)).toEqual([
      'schema://database',
      'data://shop.customers/sample',
      'data://shop.orders/sample',
    ]);
    expect([(await read('schema://database')).tables.length, (await read('data://orders/sample')).rows.length]).toEqual(
      [2, 3],
    );
    expect(
      (await client().getPrompt({ name: 'data_analysis', arguments: { table: 'orders' } })).messages[0].content['text'],
    ).toContain('"orders"');
  });
});

describe.each(['HTTP', 'stdio'])('over %s, with writes on', (transport) => {
  const { shop, call } = useClient(transport, true);

  test('rows are inserted, updated and deleted, all or none', async () => {
    expect((await call('insert', { table: 'customers', data: { name: "O'Hara", tags: [1] } })).rows).toMatchObject([
      { id: 5, name: "O'Hara", tags: [1] },
    ]);
    expect((await call('insert', { table: 'customers', data: [{ name: 'Felix' }, { name: 'Ada' }] })).error.errno).toBe(
      1062,
    );
    expect(
      await call('update', { table: 'customers', data: { $inc: { visits: 2 } }, where: { city: 'London' } }),
    ).toEqual({ affected_rows: 2 });
    expect(await call('delete', { table: 'customers', where: { id: 4 } })).toEqual({ affected_rows: 1 });
    expect(await call('query', { sql: 'DELETE FROM orders WHERE id = :id', params: { id: 1 } })).toEqual({
      affected_rows: 1,
    });
    expect(await shop.rows('SELECT COUNT(*), SUM(visits) FROM customers')).toEqual([[4, '4']]);
  });

  test('a change needs a filter, and the schema stays', async () => {
    for (const given of [{ where: {} }, { where: { id: {} } }, { where: { AND: [] } }, { filter: { id: 1 } }])
      expect((await call('delete', { table: 'orders', ...given })).error).toBeDefined();
    expect((await call('query', { sql: 'TRUNCATE orders' })).error.code).toBe('PERMISSION_DENIED');
    expect(await shop.rows('SELECT COUNT(*) FROM orders')).toEqual([[4]]);
  });
});
