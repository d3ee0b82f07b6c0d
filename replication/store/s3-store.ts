/** A store in an S3 bucket. This is the only module that loads the AWS SDK, and it is loaded only when needed. */
import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { messageOf, systemErrorCode } from '../../engine/index.js';
import { ReplicationError, type ReplicationErrorCode } from '../errors.js';
import type { S3Settings } from '../settings.js';
import type { ByteRange, Deadline, Folder, ObjectKey, ObjectStore, Page } from './object-store.js';
import { clientConfig, locationOf, prefixOf } from './s3-settings.js';

const MULTIPART_FROM_BYTES = 16 * 2 ** 20;
const PART_BYTES = 8 * 2 ** 20;
const PARTS_AT_ONCE = 4;

const STATUS = { timeout: 408, conflict: 409, taken: 412, badRange: 416, throttled: 429, notImplemented: 501 };
const PASSING_STATUSES = [STATUS.timeout, STATUS.conflict, STATUS.throttled];
/** These come with status 400, and yet the next attempt may work. */
const PASSING_ERRORS = ['RequestTimeout', 'ExpiredToken', 'IncompleteBody'];

const ADVICE: Readonly<Record<string, string>> = {
  NoSuchBucket: 'the bucket does not exist',
  InvalidAccessKeyId: 'the store does not know the access key',
  SignatureDoesNotMatch: 'the secret key is wrong',
  AccessDenied: 'the credentials do not allow it',
  PermanentRedirect: 'the bucket is in another region',
  AuthorizationHeaderMalformed: 'the region or the access key is wrong',
  CredentialsProviderError: 'there are no credentials, in the options or in the AWS default chain',
};

export class S3Store implements ObjectStore {
  readonly location: string;
  private readonly client: S3Client;
  private readonly bucket: string;
  private readonly prefix: string;

  constructor(
    private readonly settings: S3Settings,
    client?: S3Client,
  ) {
    // The lock file fixes the SDK's version, so its notice about future ones is only noise in the log.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    this.client = client ?? new S3Client(clientConfig(settings));
    this.location = locationOf(settings);
    this.bucket = settings.bucket;
    this.prefix = prefixOf(settings);
  }

  async get(key: ObjectKey, range: ByteRange | undefined, deadline: Deadline): Promise<Buffer | undefined> {
    const Range = range && `bytes=${range.offset}-${range.offset + range.length - 1}`;
    try {
      const command = new GetObjectCommand({ ...this.addressOf(key), Range });
      const { Body, ContentLength = 0 } = await this.client.send(command, { abortSignal: deadline.signal });
      deadline.allow(ContentLength);
      return Buffer.concat((await (Body as Readable).toArray({ signal: deadline.signal })) as Buffer[]);
    } catch (error) {
      if (error instanceof S3ServiceException && error.name === 'NoSuchKey') return undefined;
      return statusOf(error) === STATUS.badRange ? Buffer.alloc(0) : fail(error);
    }
  }

  async create(key: ObjectKey, bytes: Buffer, { signal }: Deadline): Promise<boolean> {
    try {
      const command = new PutObjectCommand({ ...this.addressOf(key), Body: bytes, IfNoneMatch: '*' });
      await this.client.send(command, { abortSignal: signal });
      return true;
    } catch (error) {
      return statusOf(error) === STATUS.taken ? false : fail(error);
    }
  }

  async put(key: ObjectKey, bytes: Buffer, { signal }: Deadline): Promise<void> {
    const params = { ...this.addressOf(key), Body: bytes };
    if (bytes.length < MULTIPART_FROM_BYTES) {
      await this.client.send(new PutObjectCommand(params), { abortSignal: signal }).catch(fail);
      return;
    }
    const upload = new Upload({ client: this.client, params, partSize: PART_BYTES, queueSize: PARTS_AT_ONCE });
    signal.addEventListener('abort', () => void upload.abort());
    await upload.done().catch(fail);
  }

  async list(folder: Folder, after: string, deadline: Deadline): Promise<Page> {
    const Prefix = `${this.prefix}${folder}/`;
    // Starting after the prefix itself also passes over the empty object that consoles make for a folder.
    const request = { Bucket: this.bucket, Prefix, StartAfter: Prefix + after };
    for (let ContinuationToken: string | undefined; ;) {
      const command = new ListObjectsV2Command({ ...request, ContinuationToken });
      const page = await this.client.send(command, { abortSignal: deadline.signal }).catch(fail);
      // Any web server answers 200, and must not pass for an empty bucket.
      if (page.IsTruncated === undefined) throw new ReplicationError('unfit-store', 'the answer is no S3 listing');
      const objects = (page.Contents ?? []).map(({ Key, Size }) => ({ name: Key!.slice(Prefix.length), bytes: Size! }));
      if (objects.length > 0 || !page.IsTruncated) return { objects, hasMore: page.IsTruncated };

      // A page may be used up on deleted objects. It then has no name to go on from, but only its token.
      ContinuationToken = page.NextContinuationToken;
      if (!ContinuationToken) throw new ReplicationError('unfit-store', 'a listing is cut short, and cannot go on');
      deadline.allow(0);
    }
  }

  async remove(key: ObjectKey, { signal }: Deadline): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.addressOf(key)), { abortSignal: signal }).catch(fail);
  }

  at(path: string): ObjectStore {
    return new S3Store({ ...this.settings, prefix: posix.join('/', this.prefix, path) }, this.client);
  }

  close(): void {
    this.client.destroy();
  }

  private addressOf(key: ObjectKey): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key };
  }
}

function statusOf(error: unknown): number | undefined {
  return (error as Partial<S3ServiceException>).$metadata?.httpStatusCode;
}

function codeOf(status: number | undefined, name: string): ReplicationErrorCode {
  if (status === STATUS.notImplemented) return 'unfit-store';
  if (status === undefined || PASSING_STATUSES.includes(status) || PASSING_ERRORS.includes(name)) return 'unreachable';
  return status >= 300 && status < 500 ? 'denied' : 'unreachable';
}

function fail(error: unknown): never {
  if (!(error instanceof Error)) throw error;
  const status = statusOf(error);
  // A connection that fails at every address of a host has a code and no message.
  const reason = ADVICE[error.name] ?? (messageOf(error).split('\n')[0] || systemErrorCode(error) || error.name);
  const detail = status === undefined ? '' : ` (${error.name}, HTTP ${status})`;
  throw new ReplicationError(codeOf(status, error.name), reason + detail);
}
