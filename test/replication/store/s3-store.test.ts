/** What a real store seldom does, from a stand-in on loopback. The interop suite has the real one. */
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { clientConfig, locationOf } from '../../../replication/store/s3-settings.js';
import { openBucket } from './contract.js';

type Answer = (response: ServerResponse) => void;

const error =
  (status: number, code: string): Answer =>
  (response) =>
    response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`);
const body =
  (text: string): Answer =>
  (response) =>
    response.end(text);
const hangUp: Answer = (response) => response.destroy();
const cutShort: Answer = (response) =>
  response.writeHead(200, { 'content-length': 10 }).write('half', () => response.destroy());

async function bucketThatAnswers(...answers: Answer[]) {
  const server = createServer((request, response) => request.resume().on('end', () => answers.shift()!(response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const endpoint = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return openBucket({ backend: 's3', endpoint, useSsl: false, bucket: 'b', accessKey: 'key', secretKey: 'secret' });
}

test('a create is tried again after a 409 and a 503', async () => {
  const bucket = await bucketThatAnswers(error(409, 'ConditionalRequestConflict'), error(503, 'SlowDown'), body(''));
  expect(await bucket.create('wal/1', Buffer.from('ours'))).toBe(true);
  expect(bucket.counters).toMatchObject({ puts: 3, failedRequests: 2 });
});

test.each(['ours', 'theirs'])('after a lost reply and a 412, the bytes say that the slot is %s', async (stored) => {
  const bucket = await bucketThatAnswers(hangUp, error(412, 'PreconditionFailed'), body(stored));
  expect(await bucket.create('wal/1', Buffer.from('ours'))).toBe(stored === 'ours');
});

test('an object that arrives in part is asked for again', async () => {
  const bucket = await bucketThatAnswers(cutShort, body('whole'));
  expect(String(await bucket.get('wal/1'))).toBe('whole');
});

test('only NoSuchKey means that a slot is empty', async () => {
  const bucket = await bucketThatAnswers(
    error(404, 'NoSuchKey'),
    error(404, 'NoSuchBucket'),
    error(403, 'AccessDenied'),
  );
  expect(await bucket.get('wal/1')).toBeUndefined();
  await expect(bucket.get('wal/1')).rejects.toThrow('the bucket does not exist');
  await expect(bucket.get('wal/1')).rejects.toMatchObject({ code: 'denied' });
});

test('a listing goes on past a page that is truncated and empty', async () => {
  const page = (contents: string) => body(`<ListBucketResult>${contents}</ListBucketResult>`);
  const empty = page('<IsTruncated>true</IsTruncated><NextContinuationToken>onward</NextContinuationToken>');
  const last = page('<IsTruncated>false</IsTruncated><Contents><Key>wal/7</Key><Size>1</Size></Contents>');
  const byToken: Answer = (response) =>
    (response.req.url?.includes('continuation-token=onward') ? last : error(400, 'StartedAgain'))(response);
  const bucket = await bucketThatAnswers(empty, byToken);
  expect(await bucket.names('wal')).toEqual(['7']);
});

test('a store without conditional writes, or that is no S3 at all, is unfit', async () => {
  const bucket = await bucketThatAnswers(error(501, 'NotImplemented'), body('<html></html>'));
  await expect(bucket.create('wal/1', Buffer.from('ours'))).rejects.toMatchObject({ code: 'unfit-store' });
  await expect(bucket.names('wal')).rejects.toMatchObject({ code: 'unfit-store' });
});

test.each([
  [{}, undefined, false, 's3://b'],
  [{ endpoint: 's3.amazonaws.com', prefix: '/x//y/' }, undefined, false, 's3://b/x/y'],
  [{ endpoint: 'store.test:9000' }, 'https://store.test:9000/', true, 'https://store.test:9000/b'],
  [{ endpoint: 'http://user:secret@store.test', pathStyle: false }, 'http://store.test/', false, 'http://store.test/b'],
])('the settings %j', (given, endpoint, forcePathStyle, location) => {
  const settings = { backend: 's3', bucket: 'b', ...given } as const;
  expect(clientConfig(settings)).toMatchObject({ endpoint, forcePathStyle });
  expect(locationOf(settings)).toBe(location);
});
