/** A store in an S3 bucket. This is the only module that loads the AWS SDK, and it is loaded only when needed. */
import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import {
  type _Object,
  AbortMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { ReplicationError } from '../errors.js';
import type { S3Settings } from '../settings.js';
import type { ByteRange, Deadline, Folder, ListedObject, ObjectKey, ObjectStore, Page } from './object-store.js';
import { fail, isNoSuchKey, statusOf } from './s3-errors.js';
import { clientConfig, locationOf, prefixOf } from './s3-settings.js';

const MULTIPART_FROM_BYTES = 16 * 2 ** 20;
const PART_BYTES = 8 * 2 ** 20;
const PARTS_AT_ONCE = 4;

const STATUS = { partial: 206, taken: 412, badRange: 416 };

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
      const { Body, ContentLength = 0, $metadata } = await this.client.send(command, { abortSignal: deadline.signal });
      deadline.allow(ContentLength);
      const bytes = Buffer.concat((await (Body as Readable).toArray({ signal: deadline.signal })) as Buffer[]);
      // HTTP lets a server pass over a range, and send the whole.
      const isAsAsked = range === undefined || $metadata.httpStatusCode === STATUS.partial;
      return isAsAsked ? bytes : Buffer.from(bytes.subarray(range.offset, range.offset + range.length));
    } catch (error) {
      if (isNoSuchKey(error)) return undefined;
      return statusOf(error) === STATUS.badRange ? Buffer.alloc(0) : fail(error);
    }
  }

  async create(key: ObjectKey, bytes: Buffer, { signal }: Deadline): Promise<boolean> {
    try {
      const command = new PutObjectCommand({ ...this.addressOf(key), Body: bytes, IfNoneMatch: '*' });
      checkStored(await this.client.send(command, { abortSignal: signal }));
      return true;
    } catch (error) {
      return statusOf(error) === STATUS.taken ? false : fail(error);
    }
  }

  async put(key: ObjectKey, bytes: Buffer, { signal }: Deadline): Promise<void> {
    const params = { ...this.addressOf(key), Body: bytes };
    const { client } = this;
    const sending =
      bytes.length < MULTIPART_FROM_BYTES
        ? client.send(new PutObjectCommand(params), { abortSignal: signal })
        : new Upload({
            client: endingWith(signal, client),
            params,
            partSize: PART_BYTES,
            queueSize: PARTS_AT_ONCE,
          }).done();
    checkStored(await sending.catch(fail));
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
      const objects = listedObjects(page.Contents ?? [], Prefix, after);
      if (objects.length > 0 || !page.IsTruncated) return { objects, hasMore: page.IsTruncated };

      // A page may be used up on deleted objects. It then has no name to go on from, but only its token.
      ContinuationToken = page.NextContinuationToken;
      if (!ContinuationToken) throw new ReplicationError('unfit-store', 'a listing is cut short, and cannot go on');
      deadline.allow(0);
    }
  }

  async remove(key: ObjectKey, { signal }: Deadline): Promise<void> {
    const removal = this.client.send(new DeleteObjectCommand(this.addressOf(key)), { abortSignal: signal });
    // S3 itself answers 204 for a key that is gone, but not all of its kind do.
    await removal.catch((error: unknown) => isNoSuchKey(error) || fail(error));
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

/** The library's own abort leaves its requests running, each with a socket that commits may come to need. */
function endingWith(signal: AbortSignal, client: S3Client): S3Client {
  const send = (command: Parameters<S3Client['send']>[0]) =>
    client.send(command, command instanceof AbortMultipartUploadCommand ? {} : { abortSignal: signal });
  return Object.create(client, { send: { value: send } }) as S3Client;
}

/** Status 200 proves nothing. S3 sends it ahead of a late error, and so may a web server that stands in its place. */
function checkStored({ ETag, Bucket }: { readonly ETag?: string; readonly Bucket?: string }): void {
  // Ceph 16 completes an upload in parts without an ETag. Its answer names the bucket, as that of an error does not.
  if (!ETag && !Bucket)
    throw new ReplicationError('unreachable', 'the answer has no ETag, so the object may not be stored');
}

/** The newest manifest is the last that is listed, and a fence is known by its size. */
function listedObjects(contents: readonly _Object[], prefix: string, after: string): ListedObject[] {
  let previous = prefix + after;
  return contents.map(({ Key = '', Size }) => {
    const isInOrder = Key > previous || Buffer.compare(Buffer.from(Key), Buffer.from(previous)) > 0;
    if (!isInOrder || !Key.startsWith(prefix)) throw new ReplicationError('unfit-store', 'a listing is out of order');
    if (Size === undefined) throw new ReplicationError('unfit-store', 'a listing has no sizes');
    previous = Key;
    return { name: Key.slice(prefix.length), bytes: Size };
  });
}
