import { inspect } from 'node:util';
import { expect, inject, test } from 'vitest';
import { forEachAtOnce } from '../../replication/flow/limiter.js';
import { openNode, type S3Settings } from '../../replication/index.js';
import { temporaryDirectory } from '../replication/fixture.js';
import { openBucket, testStoreContract } from '../replication/store/contract.js';
import { freePort } from '../support/network.js';
import { createBucket } from '../support/s3.js';

const newBucket = () => createBucket(inject('s3Endpoint'));

testStoreContract(async () => ({ ...(await newBucket()), prefix: '/some/folder/' }));

test('a listing goes on past the first page, and stays inside its prefix', async () => {
  const settings = await newBucket();
  const bucket = await openBucket({ ...settings, prefix: 'a' });
  const names = Array.from({ length: 1005 }, (_, number) => String(1000 + number));
  await forEachAtOnce(names, 8, (name) => bucket.put(`wal/${name}`, Buffer.from(name)));
  expect(await bucket.names('wal')).toEqual(names);
  expect(await (await openBucket(settings)).names('wal')).toEqual([]);
});

test.each<[string, () => Promise<Partial<S3Settings>>]>([
  ['the bucket does not exist', async () => ({ bucket: 'absent' })],
  ['the secret key is wrong', async () => ({ secretKey: 'wrongsecret' })],
  ['the store does not know the access key', async () => ({ accessKey: 'unknownkey' })],
  ['ECONNREFUSED', async () => ({ endpoint: `http://127.0.0.1:${await freePort()}` })],
])('a start fails, saying "%s" and no credentials', async (cause, change) => {
  const store = { ...(await newBucket()), ...(await change()) };
  const error = await openNode({ store, dataDirectory: await temporaryDirectory(), defaultNodeId: 'a' }).catch(
    (e) => e,
  );
  expect(error.message).toContain(cause);
  expect(error.message).toContain(store.bucket);
  expect(inspect(error, { depth: null })).not.toMatch(/testsecret|wrongsecret|unknownkey/);
});
