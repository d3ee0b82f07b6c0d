import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ApiClient, eventsOf } from '../../support/api.js';
import { startTestServer } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { ACCOUNTS, CUSTOMERS, SHOP } from './shop.js';

test('tokens, keys, revocations, receipts and streams hold on a replica, and after a failover', async () => {
  const bucket = await mkdtemp(join(tmpdir(), 'neapdb-bucket-'));
  onTestFinished(() => rm(bucket, { recursive: true }));
  const primary = await startTestServer({ api: true, object_store_path: bucket });
  onTestFinished(() => primary.close());
  await (await primary.connect({ multipleStatements: true })).query(SHOP + ACCOUNTS);
  const [dev, gone] = [await new ApiClient(primary).as('dev'), await new ApiClient(primary).as('dev')];
  const key = await dev.withKey();
  const create = (client: ApiClient) => client.post(CUSTOMERS, { name: 'Emmy' }, { 'idempotency-key': 'k' });
  await create(dev);
  await gone.post('/api/v1/auth/logout');

  const replica = await startTestServer({ api: true, object_store_path: bucket, replica_mode: true });
  onTestFinished(() => replica.close());
  const [devThere, keyThere, goneThere] = [dev, key, gone].map(({ secret }) => new ApiClient(replica, secret));
  const statuses = () =>
    Promise.all([devThere, keyThere, goneThere].map(async (client) => (await client.get(`${CUSTOMERS}/5`)).status));
  await eventually('the replica', async () => (await statuses()).join() === '200,200,401');
  expect((await dev.get('/api/v1/auth/me')).body).toEqual(
    (await (await devThere.as('dev')).get('/api/v1/auth/me')).body,
  );

  expect((await create(devThere)).body.data.id).toBe(5);
  for (const refused of [
    await devThere.post(CUSTOMERS, { name: 'Felix' }),
    await devThere.post(CUSTOMERS, { name: 'Felix' }, { 'idempotency-key': 'new' }),
    await devThere.post('/api/v1/api-keys', { name: 'x' }),
  ]) {
    expect([refused.status, refused.body.error]).toMatchObject([
      421,
      { code: 'NOT_PRIMARY', primary: `127.0.0.1:${primary.port}` },
    ]);
  }

  const events = eventsOf(await devThere.fetch('GET', `${CUSTOMERS}/stream`));
  await events.next();
  await primary.close();
  await (await replica.connect()).query('SET GLOBAL promote_primary = ON');
  expect(await statuses()).toEqual([200, 200, 401]);
  expect((await create(devThere)).body.data.id).toBe(5);
  await devThere.post(CUSTOMERS, { name: 'Felix' });
  expect((await events.next()).value).toMatchObject({ event: 'record.created', data: { data: { name: 'Felix' } } });
  await events.return();
});
