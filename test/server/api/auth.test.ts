import { setTimeout } from 'node:timers/promises';
import { decodeJwt, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { ApiClient, callTool, PASSWORD } from '../../support/api.js';
import { eventually } from '../../support/waiting.js';
import { CUSTOMERS, ORDERS, PROJECT, useShop } from './shop.js';

const KEYS = '/api/v1/api-keys';
const ALL = ['datasets:read', 'datasets:write', 'datasets:delete', 'queries:execute'];

describe('with the default options', () => {
  const shop = useShop();
  const statusOf = async (secret?: string) => (await new ApiClient(shop.server, secret).get(CUSTOMERS)).status;
  const refresh = (refresh_token: string) => shop.anyone.post('/api/v1/auth/refresh', { refresh_token });
  const newUser = (name: string, more = '') =>
    shop.root.query(`CREATE USER ${name} IDENTIFIED BY '${PASSWORD}'; GRANT viewer TO ${name}; ${more}`);

  test('a login needs a password, and the right one', async () => {
    await shop.root.query(
      "CREATE USER bare; CREATE USER far@'192.0.2.1' IDENTIFIED BY 'x'; CREATE USER held IDENTIFIED BY 'x' ACCOUNT LOCK",
    );
    for (const [user, password] of [
      ['bare', ''],
      ['dev', 'wrong'],
      ['dev', ''],
      ['nobody', 'x'],
      ['viewer', ''],
      ['far', 'x'],
      ['held', 'x'],
    ]) {
      expect((await shop.anyone.post('/api/v1/auth/login', { user, password })).status, user).toBe(401);
    }
    for (const path of [CUSTOMERS, '/api/v1/datasets', '/graphql/shop?query={__typename}', KEYS])
      expect((await shop.anyone.get(path)).status, path).toBe(401);
    expect((await shop.anyone.post('/mcp', {})).status).toBe(401);
  });

  test('a forged token is refused', async () => {
    const [header, , signature] = shop.clerk.secret.split('.');
    const claims = { ...decodeJwt(shop.clerk.secret), sub: 'root' };
    const forged = [
      [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), signature].join('.'),
      new UnsecuredJWT(claims).encode(),
      await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.alloc(32)),
      (await shop.anyone.tokensOf('dev')).refresh_token,
      'neap_key_00_x',
      'junk',
    ];
    for (const token of forged) expect(await statusOf(token), token).toBe(401);
  });

  test('a refresh token works once, and a second use ends the login', async () => {
    const first = await shop.anyone.tokensOf('dev');
    const second = (await refresh(first.refresh_token)).body;
    expect(await statusOf(second.access_token)).toBe(200);
    expect((await refresh(first.refresh_token)).status).toBe(401);
    expect([await statusOf(second.access_token), (await refresh(second.refresh_token)).status]).toEqual([401, 401]);
  });

  test('a logout revokes its own login alone', async () => {
    const client = await shop.anyone.as('dev');
    expect(await statusOf(client.secret)).toBe(200);
    await client.post('/api/v1/auth/logout');
    expect([await statusOf(client.secret), await statusOf(shop.dev.secret)]).toEqual([401, 200]);
  });

  test.each([
    ['u1', "ALTER USER u1 IDENTIFIED BY 'new'", 200],
    ['u2', 'ALTER USER u2 ACCOUNT LOCK', 401],
    ['u3', `DROP USER u3; CREATE USER u3 IDENTIFIED BY '${PASSWORD}'; GRANT viewer TO u3`, 401],
    ['u4', 'ALTER USER u4 REQUIRE SSL', 401],
  ])("%s's token ends with %s", async (user, change, ofKey) => {
    await newUser(user);
    const client = await shop.anyone.as(user);
    const key = await client.withKey();
    await shop.root.query(change);
    expect([await statusOf(client.secret), await statusOf(key.secret)]).toEqual([401, ofKey]);
  });

  test("the roles are SQL roles, and a viewer does not see others' hashes", async () => {
    await newUser('watcher');
    const watcher = await shop.anyone.as('watcher');
    expect([await statusOf(watcher.secret), (await watcher.post(CUSTOMERS, { name: 'x' })).status]).toEqual([200, 403]);
    const { body } = await watcher.post(`${PROJECT}/queries/execute`, {
      query: 'SELECT COUNT(authentication_string) FROM mysql.user',
    });
    expect(body.results.rows).toEqual([[0]]);
    expect(
      (
        await shop.rows("SELECT User FROM mysql.user WHERE account_locked = 'Y' AND User <> 'held' AND User <> 'u2'")
      ).flat(),
    ).toEqual(['admin', 'analyst', 'developer', 'owner', 'viewer']);
  });

  test('a key is shown once, rotated with a grace period, and revoked', async () => {
    const { id, key } = (await shop.dev.post(KEYS, { name: 'report' })).body;
    expect((await shop.dev.get(KEYS)).text).toContain(id);
    expect((await shop.dev.get(KEYS)).text).not.toContain(key.slice(-20));
    expect((await shop.clerk.send('DELETE', `${KEYS}/${id}`)).status).toBe(404);
    const second = (await shop.dev.post(`${KEYS}/${id}/rotate`)).body.key;
    expect([await statusOf(key), await statusOf(second)]).toEqual([200, 200]);
    const third = (await shop.dev.post(`${KEYS}/${id}/rotate`, { grace_period_seconds: 0 })).body.key;
    expect([await statusOf(key), await statusOf(second), await statusOf(third)]).toEqual([401, 401, 200]);
    await shop.dev.send('DELETE', `${KEYS}/${id}`);
    expect(await statusOf(third)).toBe(401);
  });

  test.each([
    [{ expires_at: '2020-01-01T00:00:00Z' }, 401],
    [{ expires_at: '2999-01-01T00:00:00Z' }, 200],
    [{ allowed_ips: ['192.0.2.0/24'] }, 401],
    [{ allowed_ips: ['127.0.0.0/8'] }, 200],
    [{ datasets: ['shop.orders'] }, 403],
    [{ datasets: ['sho_.*'] }, 403],
    [{ datasets: ['shop.*'] }, 200],
  ])('a key with %j', async (settings, status) =>
    expect(await statusOf((await shop.dev.withKey(settings)).secret)).toBe(status),
  );

  test('a key can do no more than its scopes, and no more than its account, by any interface', async () => {
    const root = await shop.anyone.as('root');
    const reader = await root.withKey();
    expect((await reader.post(CUSTOMERS, { name: 'x' })).status).toBe(403);
    expect((await reader.post(`${PROJECT}/queries/execute`, { query: 'SELECT 1' })).status).toBe(403);
    expect((await reader.post(KEYS, { name: 'wider' })).status).toBe(403);
    expect((await (await shop.clerk.withKey({ permissions: ALL })).get(ORDERS)).status).toBe(403);

    const narrow = await root.withKey({ permissions: ALL, datasets: ['shop.customers'] });
    for (const query of [
      'SELECT * FROM orders',
      'DROP TABLE customers',
      "ALTER USER root IDENTIFIED BY 'x'",
      'SHUTDOWN',
      'SELECT * FROM mysql.user',
    ]) {
      expect((await narrow.post(`${PROJECT}/queries/execute`, { query })).status, query).toBe(403);
    }
    const execute = async (query: string) => (await narrow.post(`${PROJECT}/queries/execute`, { query })).text;
    expect(await execute("SELECT CONCAT(COUNT(*), ' seen') FROM information_schema.PROCESSLIST")).toContain('"1 seen"');
    expect((await narrow.graphql('shop', '{ orders { id } }')).errors[0].extensions.errno).toBe(1142);
    expect((await callTool(await narrow.mcp('shop'), 'query', { sql: 'SELECT * FROM orders' })).error.errno).toBe(1142);
  });

  test("a key's rate limit", async () => {
    const key = await shop.dev.withKey({ rate_limit: 2 });
    const answers = [await key.get(CUSTOMERS), await key.get(CUSTOMERS), await key.get(CUSTOMERS)];
    expect(answers.map(({ status, headers }) => [status, headers.get('x-ratelimit-remaining')])).toEqual([
      [200, '1'],
      [200, '0'],
      [429, '0'],
    ]);
    expect([answers[2].body.error.code, Number(answers[2].headers.get('retry-after')) > 0]).toEqual([
      'RATE_LIMITED',
      true,
    ]);
  });

  test('the audit log has changes and refusals, no secrets, and needs PROCESS', async () => {
    const root = await shop.anyone.as('root');
    await shop.dev.post(`${CUSTOMERS}?access_token=${shop.dev.secret}`, { name: 'Emmy' });
    await shop.dev.get(CUSTOMERS);
    await shop.anyone.post('/api/v1/auth/login', { user: 'clerk', password: 'wrong' });
    expect((await root.get('/api/v1/audit-log?limit=2')).body.data).toMatchObject([
      { user: 'clerk', path: '/api/v1/auth/login', response_code: 401 },
      { user: 'dev', method: 'POST', path: CUSTOMERS, response_code: 201, ip_address: '127.0.0.1' },
    ]);
    expect((await shop.dev.get('/api/v1/audit-log')).status).toBe(403);
  });

  test("no other origin's page may call", async () => {
    expect(
      (await shop.dev.get(CUSTOMERS, { origin: 'https://app.example.com' })).headers.has('access-control-allow-origin'),
    ).toBe(false);
  });
});

describe('with short tokens, a rate limit and an origin', () => {
  const shop = useShop({ api_token_lifetime: 2000, api_rate_limit: 1000, api_cors_origins: 'https://app.example.com' });

  test('a token expires, and its refresh token gives another', async () => {
    const { access_token, refresh_token } = await shop.anyone.tokensOf('dev');
    const client = new ApiClient(shop.server, access_token);
    await client.get(CUSTOMERS);
    await setTimeout(1500);
    await eventually('the expiry', async () => (await client.get(CUSTOMERS)).body.error?.code === 'TOKEN_EXPIRED', 200);
    await eventually(
      'a new token',
      async () => (await shop.anyone.post('/api/v1/auth/refresh', { refresh_token })).status === 200,
    );
  });

  test('a preflight is answered for the listed origin alone', async () => {
    const allowed = async (origin: string) =>
      (
        await shop.anyone.send('OPTIONS', CUSTOMERS, undefined, { origin, 'access-control-request-method': 'PATCH' })
      ).headers.get('access-control-allow-origin');
    expect([await allowed('https://app.example.com'), await allowed('https://other.example.com')]).toEqual([
      'https://app.example.com',
      null,
    ]);
  });

  test("an account's answers tell its limit", async () => {
    await eventually(
      'an answer',
      async () => (await (await shop.anyone.as('dev')).get(CUSTOMERS)).headers.get('x-ratelimit-limit') === '1000',
    );
    expect((await shop.anyone.get('/livez')).headers.has('x-ratelimit-limit')).toBe(false);
  });
});
