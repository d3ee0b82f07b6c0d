/** Turns the settings that people write into the configuration of an S3 client. */
import type { S3ClientConfig } from '@aws-sdk/client-s3';
import { ReplicationError } from '../errors.js';
import type { S3Settings } from '../settings.js';

const DEFAULT_REGION = 'us-east-1';
/** More than all kinds of request together use, so that a commit never queues behind a transfer. */
const MAX_SOCKETS = 256;
/** It serves only one region. Left to itself, the SDK finds the endpoint for each. */
const AWS_GLOBAL_HOST = 's3.amazonaws.com';
/**
 * The SDK sets no limit. Our own requests have their deadlines, but not its requests for credentials, and one of those
 * that is never answered would hold up every later request for good.
 */
const MAX_SILENCE_MS = 60_000;

export function clientConfig(settings: S3Settings, maxSilenceMs = MAX_SILENCE_MS): S3ClientConfig {
  const { bucket, accessKey, secretKey, region, pathStyle } = settings;
  if (!bucket) throw new ReplicationError('denied', 'The S3 backend needs the name of a bucket');
  if (!accessKey !== !secretKey) {
    throw new ReplicationError('denied', 'Give both the S3 access key and the secret key, or neither');
  }
  const endpoint = endpointOf(settings);
  const agent = { keepAlive: true, maxSockets: MAX_SOCKETS };
  return {
    endpoint: endpoint && endpoint.origin + endpoint.pathname,
    region: region || process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || DEFAULT_REGION,
    forcePathStyle: pathStyle ?? (endpoint !== undefined && !endpoint.hostname.endsWith('.amazonaws.com')),
    credentials: accessKey && secretKey ? { accessKeyId: accessKey, secretAccessKey: secretKey } : undefined,
    // `Bucket` retries, because only it knows what a repeated create means.
    maxAttempts: 1,
    // Our own formats carry checksums, and many stores refuse the SDK's.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // It would cost a large commit a second round trip.
    expectContinueHeader: false,
    requestHandler: { httpAgent: agent, httpsAgent: agent, socketTimeout: maxSilenceMs },
  };
}

/** Empty, or with a slash at its end. */
export function prefixOf({ prefix = '' }: S3Settings): string {
  const steps = prefix.split('/').filter((step) => step !== '');
  // To S3 these are names like any other, while proxies and branches take them for steps of a path.
  if (steps.includes('.') || steps.includes('..')) {
    throw new ReplicationError('denied', `The S3 prefix '${prefix}' must not have . or .. as a folder`);
  }
  return steps.map((step) => `${step}/`).join('');
}

export function locationOf(settings: S3Settings): string {
  const path = `${settings.bucket}/${prefixOf(settings)}`.slice(0, -1);
  return `${endpointOf(settings)?.origin ?? 's3:/'}/${path}`;
}

function endpointOf({ endpoint, useSsl = true }: S3Settings): URL | undefined {
  if (!endpoint) return undefined;
  const text = endpoint.includes('://') ? endpoint : `${useSsl ? 'https' : 'http'}://${endpoint}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !['http:', 'https:'].includes(url.protocol)) {
    throw new ReplicationError('denied', 'The S3 endpoint must be a host, or a URL that starts with http or https');
  }
  return url.host === AWS_GLOBAL_HOST ? undefined : url;
}
