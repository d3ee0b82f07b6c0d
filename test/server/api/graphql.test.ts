import { buildClientSchema, getIntrospectionQuery, parse, validateSchema } from 'graphql';
import { expect, test } from 'vitest';
import { useShop } from './shop.js';

const shop = useShop();

async function dataOf(query: string, variables?: object) {
  const { data, errors } = await shop.dev.graphql('shop', query, variables);
  expect(errors).toBeUndefined();
  return data;
}

const errorOf = async (query: string, client = shop.dev) => (await client.graphql('shop', query)).errors[0];
const statements = async () => Number((await shop.rows("SHOW GLOBAL STATUS LIKE 'Questions'"))[0][1]);

test('lists, counts and rows by key', async () => {
  const query = `query ($city: String) {
    customers(where: { OR: [{ city: { equals: $city } }, { city: { isNull: true } }], NOT: { name: { startsWith: "A" } } }, orderBy: [{ name: DESC }], take: 5) { name }
    skipped: customers(skip: 3) { id }
    customersCount(where: { id: { in: [1, 2, 9] } })
    orderById(id: 9007199254740993) { id total }
  }`;
  expect(await dataOf(query, { city: 'London' })).toEqual({
    customers: [{ name: 'Dorothy' }, { name: 'Charles' }],
    skipped: [{ id: 4 }],
    customersCount: 2,
    orderById: { id: '9007199254740993', total: '1234567890123456789012345.67' },
  });
});

test('relations take one statement for each level', async () => {
  const query = '{ customers { orders(orderBy: { total: DESC }, take: 1) { id customers { name } } } }';
  const { customers } = await dataOf(query);
  expect(customers.map(({ orders }) => orders)).toEqual([
    [{ id: '2', customers: { name: 'Ada' } }],
    [{ id: '3', customers: { name: 'Blaise' } }],
    [],
    [],
  ]);
  const before = await statements();
  await dataOf(query);
  expect((await statements()) - before).toBe(3 + 1);
});

test('a connection pages both ways', async () => {
  const page = async (given: string) =>
    (
      await dataOf(
        `{ customersConnection(${given}) { totalCount edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage endCursor } } }`,
      )
    ).customersConnection;
  const ids = ({ edges }) => edges.map(({ node }) => node.id);
  const first = await page('first: 3');
  expect([ids(first), first.totalCount, first.pageInfo.hasNextPage]).toEqual([[1, 2, 3], 4, true]);
  const second = await page(`first: 3, after: "${first.pageInfo.endCursor}"`);
  expect([ids(second), second.pageInfo]).toMatchObject([[4], { hasNextPage: false, hasPreviousPage: true }]);
  expect(ids(await page(`last: 2, before: "${second.edges[0].cursor}"`))).toEqual([2, 3]);
});

test('mutations, each of which stands or fails alone', async () => {
  const changed = await dataOf(`mutation {
    createCustomer(data: { name: "'); DROP TABLE orders; --", tags: { a: [1] } }) { id name tags }
    updateCustomer(id: 1, data: { city: null }, increment: { visits: 2 }) { city visits }
    missing: updateCustomer(id: 99, data: { city: "x" }) { id }
    deleteOrder(id: 3) { total }
    updateManyOrder(where: { customer_id: { equals: 1 } }, data: { total: 0.10 })
  }`);
  expect(changed).toEqual({
    createCustomer: { id: 5, name: "'); DROP TABLE orders; --", tags: { a: [1] } },
    updateCustomer: { city: null, visits: 2 },
    missing: null,
    deleteOrder: { total: '5.25' },
    updateManyOrder: 2,
  });
  expect(await errorOf('mutation { deleteCustomer(id: 1) { id } }')).toMatchObject({
    path: ['deleteCustomer'],
    extensions: { code: 'CONFLICT', errno: 1451 },
  });
  expect((await errorOf('mutation { deleteCustomer(id: 4) { id } }', shop.clerk)).extensions.errno).toBe(1142);
  expect((await shop.dev.get('/graphql/shop?query=mutation{deleteOrder(id:1){id}}')).status).toBe(405);
});

test('a filter that its variables leave empty does not take every row', async () => {
  const { errors } = await shop.dev.graphql(
    'shop',
    'mutation ($id: BigInt) { deleteManyOrder(where: { id: { equals: $id } }) }',
    {},
  );
  expect([errors[0].extensions.code, await shop.rows('SELECT COUNT(*) FROM orders')]).toEqual([
    'VALIDATION_ERROR',
    [[4]],
  ]);
});

test('the schema follows DDL and grants, and is valid whatever things are called', async () => {
  await dataOf('{ __typename }');
  await shop.root
    .query(`CREATE TABLE \`2 odd\` (\`a b\` INT PRIMARY KEY, a_b INT, \`AND\` INT, __x INT, data INT, 名 INT); INSERT INTO \`2 odd\` VALUES (1, 2, 3, 4, 5, 6);
    CREATE TABLE Query (data INT PRIMARY KEY); CREATE TABLE customer (id INT); CREATE TABLE strings (x INT AS (1)); CREATE VIEW ordersCount AS SELECT 'one' AS n`);
  expect(await dataOf('{ _2_odd(where: { AND_2: { equals: 3 } }) { a_b a_b_2 _x } ordersCount { n } }')).toEqual({
    _2_odd: [{ a_b: 1, a_b_2: 2, _x: 4 }],
    ordersCount: [{ n: 'one' }],
  });
  expect(validateSchema(buildClientSchema(await dataOf(getIntrospectionQuery())))).toEqual([]);
  expect(JSON.stringify(await shop.clerk.graphql('shop', getIntrospectionQuery()))).not.toMatch(/total"|placed/);
  expect((await errorOf('{ orders { id } }', shop.clerk)).extensions.errno).toBe(1142);
  expect((await shop.clerk.post('/graphql/other', { query: '{ __typename }' })).status).toBe(403);
});

test('depth, width and cost have limits', async () => {
  const nested = (pairs: number) =>
    `{ customers { ${'orders { customers { '.repeat(pairs)} id ${'} } '.repeat(pairs)} } }`;
  expect((await dataOf(nested(4))).customers).toHaveLength(4);
  expect((await errorOf(nested(5))).message).toContain('more than 10 fields deep');
  const doubling = Array.from(
    { length: 40 },
    (_, at) => `fragment f${at} on Query { ...f${at + 1} ...f${at + 1} }`,
  ).join(' ');
  expect((await errorOf(`{ ...f0 } ${doubling} fragment f40 on Query { __typename }`)).message).toContain(
    'more than 1000 fields',
  );

  await shop.root.query(
    'INSERT INTO orders WITH RECURSIVE n (i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 1008) SELECT i, 3, 1, NULL FROM n',
  );
  expect((await errorOf(nested(2))).message).toContain('costs more than');
  expect((await errorOf('{ orders { id } }')).message).toContain('Give take');
});

test('federation', async () => {
  const query =
    'query ($all: [_Any!]!) { _service { sdl } _entities(representations: $all) { ... on Customer { name } ... on Order { total } } }';
  const all = [
    { __typename: 'Order', id: '3' },
    { __typename: 'Customer', id: 99 },
    { __typename: 'Customer', id: 1 },
  ];
  const { _service, _entities } = await dataOf(query, { all });
  expect(_entities).toEqual([{ total: '5.25' }, null, { name: 'Ada' }]);
  expect(_service.sdl).toContain('extend type Customer @key(fields: "id")');
  expect(parse(_service.sdl).definitions.length).toBeGreaterThan(10);
});
