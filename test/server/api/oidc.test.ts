/** Tokens come from a real provider on loopback, by the client credentials grant. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { decodeJwt, exportJWK, generateKeyPair, SignJWT } from 'jose';
import Provider from 'oidc-provider';
import { afterAll, expect, test } from 'vitest';
import { ApiClient } from '../../support/api.js';
import { startTestServer } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { CUSTOMERS, ORDERS, useShop } from './shop.js';

const AUDIENCE = 'urn:neapdb';
const CLIENTS = ['clerk', 'brief', 'stranger', 'root', 'leaver'];

const listener = createServer();
let issuer: string;

const shop = useShop(async () => {
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  issuer = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const { privateKey } = await generateKeyPair('RS256', { extractable: true });
  const provider = new Provider(issuer, {
    jwks: { keys: [{ ...(await exportJWK(privateKey)), kid: 'one' }] },
    cookies: { keys: ['test'] },
    clients: CLIENTS.map((client_id) => ({
      client_id,
      client_secret: 'secret',
      grant_types: ['client_credentials'],
      redirect_uris: [],
      response_types: [],
    })),
    ttl: { ClientCredentials: (_context, _token, { clientId }) => (clientId === 'brief' ? 1 : 600) },
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        enabled: true,
        getResourceServerInfo: (_context, audience) => ({ audience, scope: '', accessTokenFormat: 'jwt' }),
      },
    },
  });
  listener.on('request', provider.callback());
  return { oidc_issuer: issuer, oidc_audience: AUDIENCE };
});
afterAll(() => void listener.close());

async function clientOf(name: string, resource = AUDIENCE): Promise<ApiClient> {
  const body = new URLSearchParams({ grant_type: 'client_credentials', resource });
  const response = await fetch(`${issuer}/token`, {
    method: 'POST',
    body,
    headers: { authorization: `Basic ${btoa(`${name}:secret`)}` },
  });
  const { access_token } = await response.json();
  expect(access_token).toBeDefined();
  return new ApiClient(shop.server, access_token);
}

test("a provider's token has the privileges of the account that it names", async () => {
  const clerk = await clientOf('clerk');
  expect([
    (await clerk.get(CUSTOMERS)).status,
    (await clerk.get(ORDERS)).status,
    (await shop.dev.get(ORDERS)).status,
  ]).toEqual([200, 403, 200]);
});

test('one that is forged, meant for another audience, or names root or nobody is refused', async () => {
  const { privateKey } = await generateKeyPair('RS256');
  const forged = await new SignJWT(decodeJwt((await clientOf('clerk')).secret))
    .setProtectedHeader({ alg: 'RS256', kid: 'one' })
    .sign(privateKey);
  const clients = [
    new ApiClient(shop.server, forged),
    await clientOf('clerk', 'urn:other'),
    await clientOf('root'),
    await clientOf('stranger'),
  ];
  for (const client of clients) expect((await client.get(CUSTOMERS)).status).toBe(401);
});

test('one ends when it expires, or when its account is locked', async () => {
  await shop.root.query('CREATE USER brief, leaver; GRANT viewer TO brief, leaver');
  const [brief, leaver] = [await clientOf('brief'), await clientOf('leaver')];
  expect((await leaver.get(CUSTOMERS)).status).toBe(200);
  await shop.root.query('ALTER USER leaver ACCOUNT LOCK');
  expect((await leaver.get(CUSTOMERS)).status).toBe(401);
  await eventually('the expiry', async () => (await brief.get(CUSTOMERS)).body.error?.code === 'TOKEN_EXPIRED', 250);
});

test('a provider needs an audience', async () => {
  await expect(startTestServer({ api: true, oidc_issuer: issuer })).rejects.toThrow('oidc_issuer needs oidc_audience');
});
