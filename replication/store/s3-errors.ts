/** Sorts the failures of S3 requests into those that pass and those that need a person, and words them. */
import type { S3ServiceException } from '@aws-sdk/client-s3';
import { messageOf, systemErrorCode } from '../../engine/index.js';
import { ReplicationError, type ReplicationErrorCode } from '../errors.js';

const STATUS = { movedForNow: 307, timeout: 408, conflict: 409, throttled: 429, notImplemented: 501 };
const PASSING_STATUSES = [STATUS.movedForNow, STATUS.timeout, STATUS.conflict, STATUS.throttled];
/** These come with a status in the 400s, and yet the next attempt may work. */
const PASSING_ERRORS = [
  // The request was slow, or was damaged on its way.
  'RequestTimeout',
  'IncompleteBody',
  'BadDigest',
  'XAmzContentSHA256Mismatch',
  // The SDK renews its credentials, and sets its clock by the answer.
  'ExpiredToken',
  'TokenRefreshRequired',
  'RequestTimeTooSkewed',
  // The next attempt starts another upload.
  'NoSuchUpload',
  // From the services behind the bucket: KMS, and STS.
  'KMS.ThrottlingException',
  'ThrottlingException',
  'Throttling',
  'IDPCommunicationErrorException',
];

const ADVICE: Readonly<Record<string, string>> = {
  NoSuchBucket: 'the bucket does not exist',
  InvalidAccessKeyId: 'the store does not know the access key',
  SignatureDoesNotMatch: 'the secret key is wrong',
  AccessDenied: 'the credentials do not allow it',
  PermanentRedirect: 'the bucket is in another region',
  AuthorizationHeaderMalformed: 'the region or the access key is wrong',
  InvalidObjectState: 'the object has been archived, and has to be restored',
  CredentialsProviderError: 'there are no credentials, in the options or in the AWS default chain',
};
const WRONG_REGION_ERRORS = ['PermanentRedirect', 'AuthorizationHeaderMalformed'];

export function statusOf(error: unknown): number | undefined {
  return (error as Partial<S3ServiceException>).$metadata?.httpStatusCode;
}

export function isNoSuchKey(error: unknown): boolean {
  return error instanceof Error && error.name === 'NoSuchKey';
}

export function fail(error: unknown): never {
  if (!(error instanceof Error) || error instanceof ReplicationError) throw error;
  const status = statusOf(error);
  // A connection that fails at every address of a host has a code and no message.
  const reason = ADVICE[error.name] ?? (messageOf(error).split('\n')[0] || systemErrorCode(error) || error.name);
  const detail = status === undefined ? '' : ` (${error.name}, HTTP ${status})`;
  throw new ReplicationError(codeOf(status, error.name), reason + detail + regionHint(error));
}

function codeOf(status: number | undefined, name: string): ReplicationErrorCode {
  if (status === STATUS.notImplemented) return 'unfit-store';
  if (status === undefined || PASSING_STATUSES.includes(status) || PASSING_ERRORS.includes(name)) return 'unreachable';
  return status >= 300 && status < 500 ? 'denied' : 'unreachable';
}

function regionHint(error: Error): string {
  const region = (error as Partial<S3ServiceException>).$response?.headers['x-amz-bucket-region'];
  return region && WRONG_REGION_ERRORS.includes(error.name) ? `. Its region is ${region}` : '';
}
