/** A manifest in the bucket is the engine's, with who wrote it and where the log goes on from it. */
import { checkedManifest, EngineError, type FileKind, type Manifest } from '../../engine/index.js';
import type { Bucket } from '../store/bucket.js';
import type { ObjectKey } from '../store/object-store.js';
import { decodeDocument, encodeDocument, isNumberedName, numberedName } from './encoding.js';
import { firstPosition, type Position } from './segment.js';

const BUCKET_MANIFEST: FileKind = { name: 'bucket manifest', magic: 'neapBM', version: 1 };

export interface Owner {
  readonly nodeId: string;
  readonly address: string;
  readonly directoryId: string;
  readonly processId: string;
}

/** A file that a commit names. It is needed for as long as that commit may be replayed. */
export interface IngestedFile {
  readonly name: string;
  readonly sequence: number;
}

export interface BucketManifest {
  readonly number: number;
  /** The number of the manifest that opened the epoch. */
  readonly epoch: number;
  readonly owner: Owner;
  readonly writtenAtMs: number;
  /** Replay starts here, and passes over the commits that `state` covers. */
  readonly position: Position;
  /** Of the commits that `state` covers, as far back as the log is kept. */
  readonly ingested: readonly IngestedFile[];
  readonly state: Manifest;
}

/** Of a database that has been restored or branched. The first node to join it takes over. */
export const NO_OWNER: Owner = { nodeId: '', address: '', directoryId: '', processId: '' };

export function firstManifest(state: Manifest, owner: Owner, writtenAtMs: number): BucketManifest {
  return { number: 1, epoch: 1, owner, writtenAtMs, position: firstPosition(state.sequence), ingested: [], state };
}

export function manifestKey(number: number): ObjectKey {
  return `manifest/${numberedName(number)}`;
}

export function opensEpoch({ number, epoch }: Pick<BucketManifest, 'number' | 'epoch'>): boolean {
  return number === epoch;
}

/** Whether its number now holds this manifest. After a rejection, only the same manifest may be tried there again. */
export function createManifest(bucket: Bucket, manifest: BucketManifest): Promise<boolean> {
  return bucket.create(manifestKey(manifest.number), encodeDocument(BUCKET_MANIFEST, manifest));
}

export async function readManifest(bucket: Bucket, number: number): Promise<BucketManifest | undefined> {
  const key = manifestKey(number);
  const bytes = await bucket.get(key);
  return bytes && decodeBucketManifest(bytes, bucket.describe(key));
}

/** `source` names the object in errors. */
export function decodeBucketManifest(bytes: Buffer, source: string): BucketManifest {
  const manifest = decodeDocument<BucketManifest | null>(BUCKET_MANIFEST, bytes, source);
  checkedManifest(manifest?.state, source);
  return manifest!;
}

export async function manifestNumbers(bucket: Bucket, after = 0): Promise<number[]> {
  return (await bucket.names('manifest', numberedName(after))).filter(isNumberedName).map(Number);
}

/** The newest manifest, if there is one after the number `after`. */
export async function newestManifest(bucket: Bucket, after = 0): Promise<BucketManifest | undefined> {
  for (let missing: number | undefined; ;) {
    const number = (await manifestNumbers(bucket, after)).at(-1);
    if (number === undefined) return undefined;
    if (number === missing) throw listedButUnreadable(bucket, number);
    const manifest = await readManifest(bucket, number);
    if (manifest !== undefined) return manifest;
    // A newer one has come since the listing, and this one has been collected.
    missing = number;
  }
}

export function listedButUnreadable(bucket: Bucket, number: number): EngineError {
  return new EngineError('corruption', `${bucket.describe(manifestKey(number))} is listed, and cannot be read`);
}
