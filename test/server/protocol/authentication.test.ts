import { join } from 'node:path';
import { authPlugins } from 'mysql2';
import type { Connection } from 'mysql2/promise';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';

let server: TestServer;
let root: Connection;

beforeAll(async () => {
  server = await startTestServer({ sync_mode: 'none' });
  root = await server.connect();
});
afterAll(() => server.close());

/** Says which path of `caching_sha2_password` let the client in. */
async function logInBySha2(user: string, password: string): Promise<'fast' | 'full'> {
  let path: 'fast' | 'full' = 'fast';
  const plugin = authPlugins.caching_sha2_password({ onServerPublicKey: () => void (path = 'full') });
  await server.connect({
    user,
    password,
    allowPublicKeyRetrieval: true,
    authPlugins: { caching_sha2_password: plugin },
  });
  return path;
}

test('caching_sha2_password takes the full path once for each password', async () => {
  const password = 'longer than the twenty bytes of a challenge, é';
  await root.query('CREATE USER ada IDENTIFIED WITH caching_sha2_password BY ?', [password]);
  await expect(logInBySha2('ada', 'wrong')).rejects.toMatchObject({ errno: 1045 });
  expect([await logInBySha2('ada', password), await logInBySha2('ada', password)]).toEqual(['full', 'fast']);
  await expect(logInBySha2('ada', 'wrong')).rejects.toMatchObject({ errno: 1045 });
  await expect(logInBySha2('ada', '')).rejects.toMatchObject({ errno: 1045 });

  await root.query("ALTER USER ada IDENTIFIED WITH caching_sha2_password BY 'next'");
  await expect(logInBySha2('ada', password)).rejects.toMatchObject({ errno: 1045 });
  expect(await logInBySha2('ada', 'next')).toBe('full');
});

test('it works over the socket, through change-user, and with no password', async () => {
  await root.query(
    "CREATE USER bo IDENTIFIED WITH caching_sha2_password BY 'b', cy IDENTIFIED WITH caching_sha2_password",
  );
  const connection = await server.connect({
    socketPath: join(server.dataDir, 'neapdb.sock'),
    user: 'bo',
    password: 'b',
  });
  await connection.changeUser({ user: 'cy', password: '' });
  expect(await rowsOf(connection, 'SELECT CURRENT_USER()')).toEqual([['cy@%']]);
  await expect(connection.changeUser({ user: 'bo', password: 'wrong' })).rejects.toMatchObject({ errno: 1045 });
});
