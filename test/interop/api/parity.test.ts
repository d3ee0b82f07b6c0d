/** One table of cases on Chinook and Sakila. SQL on the MySQL port says what is right, and every interface of the API has to agree. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ApiClient, callTool, PASSWORD, stdioMcp } from '../../support/api.js';
import { mariadbClient } from '../../support/mariadb.js';
import { startTestServer } from '../../support/server.js';
import { readSharedData } from '../../support/shared-data.js';

const USERS = ['reader', 'writer'];
const GRANTS = `CREATE USER reader IDENTIFIED BY '${PASSWORD}', writer IDENTIFIED BY '${PASSWORD}'; GRANT developer TO writer; SET DEFAULT ROLE ALL TO writer;
  GRANT SELECT ON Chinook.Track TO reader; GRANT SELECT ON Chinook.Artist TO reader; GRANT SELECT ON sakila.film TO reader; GRANT SELECT ON sakila.film_list TO reader`;

/** Each has the rows that it gives, or the number of its error. */
const READS = [
  {
    user: 'reader',
    from: 'Chinook.Track',
    fields: 'TrackId,Name,UnitPrice',
    where: { Milliseconds: { gt: 2_900_000 } },
    sql: 'Milliseconds > 2900000',
    sort: '-Milliseconds',
    rows: 20,
  },
  {
    user: 'reader',
    from: 'Chinook.Track',
    fields: 'TrackId,Composer',
    where: { Name: { contains: '%' } },
    sql: "LOCATE('%', Name)",
    sort: 'TrackId',
    rows: 2,
  },
  {
    user: 'reader',
    from: 'Chinook.Artist',
    fields: 'ArtistId,Name',
    where: { Name: { equals: "guns n' roses" } },
    sql: "Name = 'guns n'' roses'",
    sort: 'Name',
    rows: 1,
  },
  {
    user: 'reader',
    from: 'Chinook.Artist',
    fields: 'Name',
    where: { Name: { startsWith: 'Antô' } },
    sql: "Name LIKE 'Antô%'",
    sort: 'Name',
    rows: 1,
  },
  {
    user: 'reader',
    from: 'Chinook.Artist',
    fields: 'Name',
    where: { Name: { equals: "' OR '1'='1" } },
    sql: "Name = ''' OR ''1''=''1'",
    sort: 'Name',
    rows: 0,
  },
  {
    user: 'writer',
    from: 'Chinook.Invoice',
    fields: 'InvoiceId,InvoiceDate,Total,BillingState',
    where: { Total: { gte: '18.86' }, BillingState: { isNull: true } },
    sql: 'Total >= 18.86 AND BillingState IS NULL',
    sort: '-InvoiceId',
    rows: 3,
  },
  {
    user: 'writer',
    from: 'Chinook.PlaylistTrack',
    fields: 'PlaylistId,TrackId',
    where: { PlaylistId: { in: [9, 18] } },
    sql: 'PlaylistId IN (9, 18)',
    sort: 'TrackId',
    rows: 2,
  },
  {
    user: 'reader',
    from: 'sakila.film',
    fields: 'film_id,release_year,rating,special_features,rental_rate,last_update',
    where: { OR: [{ rating: { equals: 'NC-17' } }, { length: { lt: 50 } }] },
    sql: "rating = 'NC-17' OR length < 50",
    sort: 'title',
    rows: 20,
  },
  {
    user: 'reader',
    from: 'sakila.film_list',
    fields: 'FID,title,category',
    where: { category: { equals: 'Horror' } },
    sql: "category = 'Horror'",
    sort: '-FID',
    rows: 20,
  },
  {
    user: 'writer',
    from: 'sakila.rental',
    fields: 'rental_id,rental_date,return_date',
    where: { rental_date: { gte: '2006-02-01' }, NOT: [{ staff_id: { equals: 1 } }] },
    sql: "rental_date >= '2006-02-01' AND staff_id <> 1",
    sort: 'rental_id',
    rows: 20,
  },
  {
    user: 'writer',
    from: 'sakila.staff',
    fields: 'staff_id,picture,active',
    where: {},
    sql: 'TRUE',
    sort: 'staff_id',
    rows: 2,
  },
  { user: 'reader', from: 'Chinook.Customer', fields: 'Email', where: {}, sql: 'TRUE', sort: 'Email', errno: 1142 },
  { user: 'reader', from: 'sakila.payment', fields: 'amount', where: {}, sql: 'TRUE', sort: 'amount', errno: 1142 },
  { user: 'reader', from: 'sakila.nothing', fields: 'x', where: {}, sql: 'TRUE', sort: 'x', errno: 1142 },
  { user: 'writer', from: 'sakila.nothing', fields: 'x', where: {}, sql: 'TRUE', sort: 'x', errno: 1146 },
];

/** Each is refused. With `id` it deletes, and otherwise it inserts. */
const WRITES = [
  { user: 'reader', from: 'Chinook.Artist', type: 'Artist', data: { ArtistId: 900, Name: 'x' }, errno: 1142 },
  { user: 'reader', from: 'sakila.film', type: 'Film', id: ['film_id', 1], errno: 1142 },
  { user: 'writer', from: 'Chinook.Artist', type: 'Artist', data: { ArtistId: 1, Name: 'x' }, errno: 1062 },
  {
    user: 'writer',
    from: 'Chinook.Album',
    type: 'Album',
    data: { AlbumId: 900, Title: 'x', ArtistId: 9999 },
    errno: 1452,
  },
  { user: 'writer', from: 'Chinook.Artist', type: 'Artist', id: ['ArtistId', 1], errno: 1451 },
  {
    user: 'writer',
    from: 'sakila.actor',
    type: 'Actor',
    data: { first_name: 'x'.repeat(46), last_name: 'y' },
    errno: 1406,
  },
  { user: 'writer', from: 'sakila.actor', type: 'Actor', data: { first_name: null, last_name: 'y' }, errno: 1048 },
  {
    user: 'writer',
    from: 'sakila.film',
    type: 'Film',
    data: { title: 'x', language_id: 1, rating: 'XXX' },
    errno: 1265,
  },
];

const INTERFACES = ['rest', 'queries', 'graphql', 'mcp', 'stdio'];
const clients = {};
let server;

beforeAll(async () => {
  server = await startTestServer({ api: true, mcp_allow_writes: true });
  const dumps = ['chinook', 'sakila-schema', 'sakila-data'].map((name) => readSharedData(`dumps/${name}.sql.gz`));
  for (const script of [...dumps, GRANTS])
    expect((await mariadbClient(server.port, script.toString())).stderr).toBe('');
  for (const user of USERS) {
    const api = await new ApiClient(server).as(user);
    clients[user] = {
      api,
      sql: await server.connect({ user, password: PASSWORD }),
      mcp: await api.mcp(),
      stdio: await stdioMcp(server, user, '--allow-writes'),
    };
  }
});

afterAll(async () => {
  for (const user of USERS) await clients[user]?.stdio.close();
  await server.close();
});

/** As GraphQL writes a value. */
const literal = (value: unknown) => JSON.stringify(value).replace(/"(\w+)":/g, '$1:');
const outcome = (rows: unknown, error) =>
  error ? { errno: error.errno ?? error.extensions?.errno ?? error.message } : { rows };
const everywhere = (expected: unknown) => Object.fromEntries(INTERFACES.map((name) => [name, expected]));

function bySql(user: string, statement: string) {
  const asJson = (value: unknown) => (Buffer.isBuffer(value) ? value.toString('base64') : value);
  return clients[user].sql.query(statement).then(
    ([rows]) => ({
      rows: rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [name, asJson(value)]))),
    }),
    ({ errno }) => ({ errno }),
  );
}

describe.each(READS)('$user reads $from where $sql', ({ user, from, fields, where, sql, sort, rows, errno }) => {
  test('the same everywhere', async () => {
    const { api, mcp, stdio } = clients[user];
    const [[database, table], column, order] = [
      from.split('.'),
      sort.replace('-', ''),
      sort.startsWith('-') ? 'DESC' : 'ASC',
    ];
    const statement = `SELECT ${fields} FROM ${from} WHERE ${sql} ORDER BY ${column} ${order} LIMIT 20`;
    const expected = await bySql(user, statement);
    expect([expected.rows?.length, expected.errno]).toEqual([rows, errno]);

    const rest = (
      await api.get(
        `/api/v1/datasets/${from}/data?${new URLSearchParams({ fields, sort, filter: JSON.stringify(where) })}`,
      )
    ).body;
    const { results, error } = (await api.post(`/api/v1/projects/${database}/queries/execute`, { query: statement }))
      .body;
    const graphql = await api.graphql(
      database,
      `{ ${table}(where: ${literal(where)}, orderBy: { ${column}: ${order} }, take: 20) { ${fields} } }`,
    );
    const tools = await Promise.all([mcp, stdio].map((client) => callTool(client, 'query', { sql: statement })));
    expect({
      rest: outcome(rest.data, rest.error),
      queries: outcome(
        results?.rows.map((row) => Object.fromEntries(results.columns.map(({ name }, at) => [name, row[at]]))),
        error,
      ),
      graphql: outcome(graphql.data?.[table], graphql.errors?.[0]),
      mcp: outcome(tools[0].rows, tools[0].error),
      stdio: outcome(tools[1].rows, tools[1].error),
    }).toEqual(everywhere(expected));
  });
});

test.each(WRITES)(
  'a change by $user to $from is error $errno everywhere',
  async ({ user, from, type, data, id, errno }) => {
    const { api, sql, mcp, stdio } = clients[user];
    const [[database], path] = [from.split('.'), `/api/v1/datasets/${from}/data`];
    const statement = id
      ? sql.format(`DELETE FROM ${from} WHERE ?? = ?`, id)
      : sql.format(`INSERT INTO ${from} (??) VALUES (?)`, [Object.keys(data), Object.values(data)]);
    expect(await bySql(user, statement)).toEqual({ errno });

    const mutation = id ? `delete${type}(${id.join(': ')})` : `create${type}(data: ${literal(data)})`;
    const byTool = async (client) =>
      (
        await (id
          ? callTool(client, 'delete', { table: from, where: Object.fromEntries([id]) })
          : callTool(client, 'insert', { table: from, data }))
      ).error;
    expect({
      rest: outcome([], (await (id ? api.send('DELETE', `${path}/${id[1]}`) : api.post(path, data))).body?.error),
      queries: outcome(
        [],
        (await api.post(`/api/v1/projects/${database}/queries/execute`, { query: statement })).body.error,
      ),
      graphql: outcome([], (await api.graphql(database, `mutation { ${mutation} { __typename } }`)).errors?.[0]),
      mcp: outcome([], await byTool(mcp)),
      stdio: outcome([], await byTool(stdio)),
    }).toEqual(everywhere({ errno }));
  },
);

test('relations give what a join does', async () => {
  const { api } = clients['writer'];
  const joined = await bySql(
    'writer',
    'SELECT ArtistId, AlbumId, TrackId FROM Chinook.Album JOIN Chinook.Track USING (AlbumId) ORDER BY 1, 2, 3',
  );
  const { data } = await api.graphql('Chinook', '{ Artist { ArtistId Album { AlbumId Track { TrackId } } } }');
  expect(
    data.Artist.flatMap(({ ArtistId, Album }) =>
      Album.flatMap(({ AlbumId, Track }) => Track.map(({ TrackId }) => ({ ArtistId, AlbumId, TrackId }))),
    ),
  ).toEqual(joined.rows);
  expect((await api.get('/api/v1/datasets/Chinook.Invoice/data/aggregate?agg=sum(Total)')).body.data).toEqual([
    { sum_Total: '2328.60' },
  ]);
});
