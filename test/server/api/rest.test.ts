import { expect, test } from 'vitest';
import { CUSTOMERS, ORDERS, useShop } from './shop.js';

const shop = useShop();
const namesAt = async (query: string) =>
  (await shop.dev.get(`${CUSTOMERS}?${query}`)).body.data.map(({ name }) => name[0]).join('');

test.each([
  ['filter[city]=London', 'AC'],
  ['filter[city][ne]=London', 'B'],
  ['filter[id][gte]=2&filter[id][lt]=4', 'BC'],
  ['filter[id][in]=1,4', 'AD'],
  ['filter[id][not_in]=[1,4]', 'BC'],
  ['filter[id][between]=2,3', 'BC'],
  ['filter[city][is_null]=true', 'D'],
  ['filter[name][contains]=LA', 'B'],
  ['filter[name][contains]=%25', ''],
  ['filter[name][like]=%25s', 'C'],
  ['filter=name:starts_with:d', 'D'],
  ['filter={"OR":[{"id":1},{"city":null}]}', 'AD'],
  ['search=lon+char', 'C'],
  ['sort=-city,name', 'BACD'],
  ['sort=name:desc&limit=3&page=2', 'A'],
  ['limit=2&offset=1', 'BC'],
])('the list with %s', async (query, names) => expect(await namesAt(query)).toBe(names));

test.each([
  ['filters[id]=1', 'filters[id]'],
  ['filter[nope]=1', "no column 'nope'"],
  ['filter[id][about]=1', "'about' is no operator"],
  ['filter[id]=1 OR 1=1', 'takes a number'],
  ['sort=name;DROP TABLE orders', 'no column'],
  ['limit=1001', 'limit'],
  ['cursor=abc', 'cursor'],
])('%s is refused', async (query, message) => {
  const { status, body } = await shop.dev.get(`${CUSTOMERS}?${query}`);
  expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
});

test.each(['id', '-id', 'city', '-city,name', 'tags'])('cursors walk the order %s both ways', async (sort) => {
  const walk = async (cursor: string | null, link: string) => {
    const pages = [];
    do {
      pages.push((await shop.dev.get(`${CUSTOMERS}?sort=${sort}&limit=1${cursor ? `&cursor=${cursor}` : ''}`)).body);
      cursor = pages.at(-1).pagination[link];
    } while (cursor);
    return pages;
  };
  const initials = (pages) => pages.map(({ data }) => data[0].name[0]).join('');
  const forward = await walk(null, 'next_cursor');
  expect(initials(forward)).toBe(await namesAt(`sort=${sort}`));
  expect(forward[0].pagination).toMatchObject({ total: 4, pages: 4, has_next: true, has_prev: false });
  expect(initials((await walk(forward[3].pagination.prev_cursor, 'prev_cursor')).reverse())).toBe(
    initials(forward).slice(0, 3),
  );
});

test('BIGINT and DECIMAL keep their digits, both ways', async () => {
  expect((await shop.dev.get(`${ORDERS}/9007199254740993?fields=id,total`)).body.data).toEqual({
    id: '9007199254740993',
    total: '1234567890123456789012345.67',
  });
  expect((await shop.dev.get(`${ORDERS}/9007199254740992`)).status).toBe(404);
  await shop.dev.post(ORDERS, '{"id": 9007199254740995, "total": 12345678901234567890.01}');
  expect(await shop.rows('SELECT total FROM orders WHERE id = 9007199254740995')).toEqual([
    ['12345678901234567890.01'],
  ]);
});

test('a row of every type can be written back as it was read', async () => {
  await shop.root
    .query(`CREATE TABLE things (id INT PRIMARY KEY, f FLOAT, d DOUBLE, b BLOB, bits BIT(9), e ENUM('x', 'y'), s SET('x', 'y'), y YEAR, t TIME(2),
      ts TIMESTAMP(6) NULL, j JSON, v VECTOR(2), p POINT, twice INT AS (id * 2), __proto__ TEXT);
    INSERT INTO things VALUES (1, 16777215, 0.1, X'00FF', 300, 'y', 'x,y', 2026, '-30:00:01.50', '2026-01-01 00:00:00.000001', '{"a": [1.5, null]}',
      STRING_TO_VECTOR('[0.1,2]'), POINT(1, 2), DEFAULT, '😀')`);
  const path = '/api/v1/datasets/shop.things/data';
  const { data } = (await shop.dev.get(`${path}/1`)).body;
  expect(data).toMatchObject({
    f: 16777215,
    d: 0.1,
    b: 'AP8=',
    bits: 300,
    s: 'x,y',
    t: '-30:00:01.50',
    j: { a: [1.5, null] },
    v: [0.1, 2],
  });
  expect((await shop.dev.post(path, { ...data, id: 2 })).text).toBe(
    JSON.stringify({ data: { ...data, id: 2, twice: 4 } }),
  );
});

test('quotes and SQL in names and values stay text', async () => {
  const [table, column, value] = [
    'a`; DROP TABLE orders; -- ?',
    'x` = 1 OR \'"\\?',
    "'; DROP TABLE orders; -- \\' ? \0",
  ];
  await shop.root.query('CREATE TABLE ?? (?? VARCHAR(80) PRIMARY KEY)', [table, column]);
  const path = `/api/v1/datasets/${encodeURIComponent(`shop.${table}`)}/data`;
  const created = await shop.dev.post(path, { [column]: value });
  expect((await shop.dev.get(created.headers.get('location'))).body.data).toEqual({ [column]: value });
  const query = new URLSearchParams({ [`filter[${column}]`]: value, sort: column, search: 'DROP' });
  expect((await shop.dev.get(`${path}?${query}`)).body.data).toEqual([{ [column]: value }]);
  expect((await shop.dev.get(`${path}/aggregate?${new URLSearchParams({ group_by: column })}`)).body.data).toEqual([
    { [column]: value, count: 1 },
  ]);
  expect(await shop.rows('SELECT COUNT(*) FROM orders')).toEqual([[4]]);
});

test('create, replace, patch and delete', async () => {
  const created = await shop.dev.post(CUSTOMERS, { name: 'Emmy', city: 'Erlangen', tags: ['a'] });
  expect([created.status, created.headers.get('location')]).toEqual([201, `${CUSTOMERS}/5`]);
  const [path, tag] = [`${CUSTOMERS}/5`, created.headers.get('etag')];
  expect((await shop.dev.get(path, { 'if-none-match': tag })).status).toBe(304);

  await Promise.all([1, 2, 3, 4].map((by) => shop.dev.send('PATCH', path, { $inc: { visits: by } })));
  await shop.dev.send('PATCH', path, { $push: { tags: 'b' } });
  expect((await shop.dev.send('PATCH', path, { $pull: { tags: 'a' } })).body.data).toMatchObject({
    visits: 10,
    tags: ['b'],
  });

  expect((await shop.dev.send('PUT', path, { name: 'Late' }, { 'if-match': tag })).status).toBe(412);
  const current = (await shop.dev.get(path)).headers.get('etag');
  const replaced = await shop.dev.send('PUT', path, { name: 'Emmy N.' }, { 'if-match': current });
  expect(replaced.body.data).toEqual({ id: 5, name: 'Emmy N.', city: null, visits: 0, tags: null });
  expect([(await shop.dev.send('DELETE', path)).status, (await shop.dev.send('DELETE', path)).status]).toEqual([
    204, 404,
  ]);
});

test('an idempotency key makes one row, however often it comes', async () => {
  const create = (name: string) => shop.dev.post(CUSTOMERS, { name }, { 'idempotency-key': 'once' });
  const answers = await Promise.all([create('Emmy'), create('Emmy'), create('Emmy')]);
  expect(answers.map(({ status, body }) => [status, body.data?.id])).toEqual(Array(3).fill([201, 5]));
  expect((await create('Felix')).status).toBe(422);
});

test.each([
  [{ name: 'Ada' }, 409, 1062],
  [{ city: 'Rome' }, 400, 1364],
  [{ name: 'x'.repeat(81) }, 400, 1406],
  [{ name: 'Emmy', nope: 1 }, 400, undefined],
  ['{"name": ', 400, undefined],
])('the row %j is refused', async (row, status, errno) => {
  const answer = await shop.dev.post(CUSTOMERS, row);
  expect([answer.status, answer.body.error.errno]).toEqual([status, errno]);
  expect(await shop.rows('SELECT COUNT(*) FROM customers')).toEqual([[4]]);
});

test('related rows, as far as the account may read them', async () => {
  expect((await shop.dev.get(`${CUSTOMERS}/1/orders?sort=-total&fields=id`)).body.data).toEqual([{ id: 2 }, { id: 1 }]);
  const included = (await shop.dev.get(`${ORDERS}?include=customers`)).body.data;
  expect(included.map(({ customers }) => customers?.name)).toEqual(['Ada', 'Ada', 'Blaise', undefined]);
  for (const path of [`${CUSTOMERS}/1/orders`, `${CUSTOMERS}?include=orders`])
    expect([403, 404]).toContain((await shop.clerk.get(path)).status);
  expect((await shop.clerk.get('/api/v1/datasets')).body.data.map(({ id }) => id)).toEqual(['shop.customers']);
});

test('aggregates', async () => {
  const query = 'group_by=date_trunc(month,placed)&agg=count,sum(total)&having=sum(total)>11&filter[id][lt]=9';
  expect((await shop.dev.get(`${ORDERS}/aggregate?${query}`)).body.data).toEqual([
    { placed_month: '2026-02-01', count: 2, sum_total: '25.25' },
  ]);
});

test('a bulk request is all or nothing, unless it asks to go on', async () => {
  const operations = [
    { method: 'create', data: { name: 'Emmy' } },
    { method: 'update', filter: { city: 'London' }, data: { visits: 7 } },
    { method: 'delete', ids: [1] },
  ];
  const state = () => shop.rows('SELECT COUNT(*), MAX(visits) FROM customers');
  expect((await shop.dev.post(`${CUSTOMERS}/bulk`, { operations })).body.error).toMatchObject({
    errno: 1451,
    index: 2,
  });
  expect(await state()).toEqual([[4, 0]]);
  expect(
    (await shop.dev.post(`${CUSTOMERS}/bulk`, { operations, options: { continue_on_error: true } })).body,
  ).toMatchObject({ succeeded: 2, failed: 1 });
  expect(await state()).toEqual([[5, 7]]);
  expect((await shop.dev.post(`${CUSTOMERS}/bulk`, { operations: [{ method: 'delete', filter: {} }] })).status).toBe(
    400,
  );
});

test('a change of schema or of grants holds at the next request', async () => {
  expect((await shop.clerk.get(`${ORDERS}/1`)).body.error.errno).toBe(1142);
  await shop.root.query('GRANT SELECT ON shop.orders TO clerk; ALTER TABLE orders ADD note TEXT');
  expect((await shop.clerk.get(`${ORDERS}/1`)).body.data).toHaveProperty('note', null);
  await shop.root.query('REVOKE SELECT ON shop.orders FROM clerk');
  expect((await shop.clerk.get(`${ORDERS}/1`)).body.error.errno).toBe(1142);
});
