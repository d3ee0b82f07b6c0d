import { afterAll, beforeAll, expect, test } from 'vitest';
import { startMariaDb } from '../../support/mariadb.js';
import { connect, rowsOf, spawnServer } from '../../support/server.js';
import { loadTpch, tpchQueries } from './data.js';

const queries = tpchQueries();
let servers;
let ours;
let theirs;

beforeAll(async () => {
  servers = await Promise.all([spawnServer(), startMariaDb()]);
  [ours, theirs] = await Promise.all(servers.map(({ port }) => connect(port)));
  await Promise.all([loadTpch(ours), loadTpch(theirs)]);
});

afterAll(() => Promise.all(servers.map((server) => server.close())));

test('there are 22 queries', () => {
  expect(queries).toHaveLength(22);
});

test.each(queries.map((sql, index) => [index + 1, sql]))("query %i gives MariaDB's answer", async (_, sql) => {
  expect(await rowsOf(ours, String(sql))).toEqual(await rowsOf(theirs, String(sql)));
});
