/** What a real store seldom does, from a stand-in on loopback. The interop suite has the real one. */
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { S3Client } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clientConfig, locationOf } from '../../../replication/store/s3-settings.js';
import { S3Store } from '../../../replication/store/s3-store.js';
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
const stored: Answer = (response) => response.setHeader('etag', '"tag"').end();
const page = (contents: string) => body(`<ListBucketResult>${contents}</ListBucketResult>`);
const hangUp: Answer = (response) => response.destroy();
const cutShort: Answer = (response) =>
  response.writeHead(200, { 'content-length': 10 }).write('half', () => response.destroy());

vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');

async function serve(answer: Answer) {
  const server = createServer((request, response) => request.resume().on('end', () => answer(response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const endpoint = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { backend: 's3', endpoint, useSsl: false, bucket: 'b', accessKey: 'key', secretKey: 'secret' } as const;
}

async function bucketThatAnswers(...answers: Answer[]) {
  return openBucket(await serve((response) => answers.shift()!(response)));
}

/** Starts uploads in parts, and leaves the rest to `answers`. */
function multipart(answers: Partial<Record<'part' | 'complete' | 'abort', Answer>>): Answer {
  const { part = stored, complete = hangUp, abort = body('') } = answers;
  const start = body('<InitiateMultipartUploadResult><UploadId>id</UploadId></InitiateMultipartUploadResult>');
  return (response) => {
    const { method, url = '' } = response.req;
    (method === 'PUT' ? part : method === 'DELETE' ? abort : url.includes('uploadId=') ? complete : start)(response);
  };
}

const LARGE = Buffer.alloc(16 << 20);
const until = (signal: AbortSignal) => ({ signal, allow() {} });

test('a create is tried again after a 409 and a 503', async () => {
  const bucket = await bucketThatAnswers(error(409, 'ConditionalRequestConflict'), error(503, 'SlowDown'), stored);
  expect(await bucket.create('wal/1', Buffer.from('ours'))).toBe(true);
  expect(bucket.counters).toMatchObject({ puts: 3, failedRequests: 2 });
});

test.each(['ours', 'theirs'])('after a lost reply and a 412, the bytes say that the slot is %s', async (whose) => {
  const bucket = await bucketThatAnswers(hangUp, error(412, 'PreconditionFailed'), body(whose));
  expect(await bucket.create('wal/1', Buffer.from('ours'))).toBe(whose === 'ours');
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
  const empty = page('<IsTruncated>true</IsTruncated><NextContinuationToken>onward</NextContinuationToken>');
  const last = page('<IsTruncated>false</IsTruncated><Contents><Key>wal/7</Key><Size>1</Size></Contents>');
  const byToken: Answer = (response) =>
    (response.req.url?.includes('continuation-token=onward') ? last : error(400, 'StartedAgain'))(response);
  const bucket = await bucketThatAnswers(empty, byToken);
  expect(await bucket.names('wal')).toEqual(['7']);
});

test.each([
  [403, 'RequestTimeTooSkewed'],
  [400, 'XAmzContentSHA256Mismatch'],
  [400, 'KMS.ThrottlingException'],
  [307, 'TemporaryRedirect'],
])('%i %s passes', async (status, code) => {
  const bucket = await bucketThatAnswers(error(status, code), body('whole'));
  expect(String(await bucket.get('wal/1'))).toBe('whole');
});

test.each([
  ['nothing', ''],
  ['a web page', '<html><body>Welcome</body></html>'],
  ['an error', '<Error><Code>InternalError</Code></Error>'],
  ['an error and a newline', '<Error><Code>InternalError</Code></Error>\n'],
])('a write that is answered with 200 and %s is made again', async (_, text) => {
  const bucket = await bucketThatAnswers(body(text), stored, body(text), stored);
  expect(await bucket.create('wal/1', Buffer.from('ours'))).toBe(true);
  await bucket.put('sst/1', Buffer.from('ours'));
  expect(bucket.counters).toMatchObject({ puts: 4, failedRequests: 2 });
});

test.each(['<ETag>"tag-2"</ETag>', '<Bucket>b</Bucket><ETag></ETag>'])(
  'an upload in parts is complete at %s, not at 200',
  async (result) => {
    const completions = [
      body('  <Error><Code>InternalError</Code><BucketName>b</BucketName></Error>\n'),
      body(`<CompleteMultipartUploadResult>${result}</CompleteMultipartUploadResult>`),
    ];
    const bucket = await openBucket(await serve(multipart({ complete: (response) => completions.shift()!(response) })));
    await bucket.put('sst/1', LARGE);
    expect(bucket.counters).toMatchObject({ puts: 2, failedRequests: 1 });
  },
);

test('an upload in parts that is given up frees its sockets, and is aborted in the store', async () => {
  const deadline = new AbortController();
  const closings: Promise<unknown>[] = [];
  const part: Answer = (response) => closings.push(once(response, 'close')) === 2 && deadline.abort();
  const abort = vi.fn(body(''));
  const store = new S3Store(await serve(multipart({ part, abort })));
  onTestFinished(() => store.close());
  await expect(store.put('sst/1', LARGE, until(deadline.signal))).rejects.toMatchObject({ code: 'unreachable' });
  await Promise.all(closings);
  expect(abort).toHaveBeenCalledOnce();
});

test('a request that has no deadline ends when its socket stays silent', async () => {
  const settings = await serve(() => {});
  const store = new S3Store(settings, new S3Client(clientConfig(settings, 50)));
  onTestFinished(() => store.close());
  const reading = store.get('wal/1', undefined, until(new AbortController().signal));
  await expect(reading).rejects.toMatchObject({ code: 'unreachable', message: expect.stringContaining('timed out') });
});

test('a range is cut out of an answer that has the whole object', async () => {
  const bucket = await bucketThatAnswers(body('0123456789'), (response) => response.writeHead(206).end('345'));
  expect(String(await bucket.get('sst/1', { offset: 3, length: 3 }))).toBe('345');
  expect(String(await bucket.get('sst/1', { offset: 3, length: 3 }))).toBe('345');
});

test('a key that is not found is deleted, but not one in a bucket that is not', async () => {
  const bucket = await bucketThatAnswers(error(404, 'NoSuchKey'), error(404, 'NoSuchBucket'));
  await bucket.remove('wal/1');
  await expect(bucket.remove('wal/1')).rejects.toMatchObject({ code: 'denied' });
});

test.each([
  ['is out of order', '<Key>wal/8</Key><Size>1</Size></Contents><Contents><Key>wal/7</Key><Size>1</Size>'],
  ['starts too early', '<Key>wal/5</Key><Size>1</Size>'],
  ['has no sizes', '<Key>wal/7</Key>'],
])('a store whose listing %s is unfit', async (_, entries) => {
  const bucket = await bucketThatAnswers(page(`<IsTruncated>false</IsTruncated><Contents>${entries}</Contents>`));
  await expect(bucket.names('wal', '5')).rejects.toMatchObject({ code: 'unfit-store' });
});

test('a listing whose XML breaks off is asked for again', async () => {
  const start = '<IsTruncated>false</IsTruncated><Contents><Key>wal/7</Key><Size>1</Size></Contents>';
  const rest = '<Contents><Key>wal/8</Key><Size>1</Size></Contents>';
  const bucket = await bucketThatAnswers(body(`<ListBucketResult>${start}`), page(start + rest));
  expect(await bucket.names('wal')).toEqual(['7', '8']);
});

test('a redirect names the region of the bucket', async () => {
  const bucket = await bucketThatAnswers((response) =>
    error(301, 'PermanentRedirect')(response.setHeader('x-amz-bucket-region', 'eu-west-3')),
  );
  await expect(bucket.get('wal/1')).rejects.toThrow('Its region is eu-west-3');
});

test.each(['./db', 'a/../db'])('the prefix %s is refused', (prefix) => {
  expect(() => locationOf({ backend: 's3', bucket: 'b', prefix })).toThrow('must not have . or ..');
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
