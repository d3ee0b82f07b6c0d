/** Buckets on the S3 server that `ceph-setup.ts` starts. An interop test finds it by `inject('s3Endpoint')`. */
import { randomUUID } from 'node:crypto';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import type { S3Settings } from '../../replication/index.js';
import { clientConfig } from '../../replication/store/s3-settings.js';

export async function createBucket(endpoint: string): Promise<S3Settings> {
  const bucket = `test-${randomUUID()}`;
  const settings = {
    backend: 's3',
    endpoint,
    bucket,
    region: 'us-east-1',
    accessKey: 'test',
    secretKey: 'testsecret',
  } as const;
  const client = new S3Client(clientConfig(settings));
  await client.send(new CreateBucketCommand({ Bucket: bucket })).finally(() => client.destroy());
  return settings;
}

/** The options of `spawnServer` that put a server's database in a bucket. */
export function s3Options({ endpoint, bucket, region, accessKey, secretKey }: S3Settings): Record<string, string> {
  const settings = { endpoint, bucket, region, access_key: accessKey, secret_key: secretKey };
  return Object.fromEntries(Object.entries(settings).map(([name, value]) => [`s3_${name}`, String(value)]));
}
