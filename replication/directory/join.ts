/** Brings a data directory and a bucket together: one of them may be empty, and otherwise they hold the same database. */
import { join } from 'node:path';
import {
  decodeManifest,
  emptyManifest,
  layoutOf,
  type Manifest,
  manifestFiles,
  randomHex,
  readFile,
} from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { ReplicationError } from '../errors.js';
import { forEachAtOnce } from '../flow/limiter.js';
import { HistoryFolder } from '../history/local/layout.js';
import { type BucketManifest, createManifest, firstManifest, newestManifest, readManifest } from '../log/manifests.js';
import { type Identity, writeIdentity } from './identity.js';
import { readTable } from './table-cache.js';

const DATABASE_ID_DIGITS = 32;
const EMPTY_BUCKET_POLL_MS = 250;

export interface Joining extends Pick<NodeContext, 'host' | 'options' | 'self' | 'bucket'> {
  readonly directory: string;
  readonly identity: Identity;
  /** Comes before the first write. */
  readonly proveStore: () => Promise<void>;
}

/** Returns the newest manifest. A local database in the directory must have been flushed. */
export async function joinBucket(joining: Joining): Promise<BucketManifest> {
  const { host, bucket, directory, identity } = joining;
  const local = identity.databaseId === undefined ? readLocalManifest(joining) : undefined;
  const newest = (await newestManifest(bucket)) ?? (await fillEmptyBucket(joining, local));
  const { databaseId } = newest.state;
  const ownId = identity.databaseId ?? local?.databaseId ?? databaseId;
  if (ownId !== databaseId) throw mismatch(joining, `belongs to database ${ownId}`, `holds database ${databaseId}`);
  // Its upload may have been cut short just before the end. Any other copy may have commits that the bucket lacks.
  if (local !== undefined && local.sequence !== (await readManifest(bucket, 1))?.state.sequence) {
    throw mismatch(joining, 'holds a local copy of the database', 'holds one with a history of its own');
  }
  if (identity.databaseId === undefined) await writeIdentity(host.disk, directory, { ...identity, databaseId });
  await retireLocalDatabase(joining);
  return newest;
}

async function fillEmptyBucket(joining: Joining, local: Manifest | undefined): Promise<BucketManifest> {
  const { host, bucket, options, identity } = joining;
  if (identity.databaseId !== undefined)
    throw mismatch(joining, `is a cache of database ${identity.databaseId}`, 'is empty');
  if (options.replicaMode) host.logger.info({}, `Waiting for a primary to create the database in ${bucket.location}`);
  else await found(joining, local ?? emptyManifest(randomHex(host.random, DATABASE_ID_DIGITS)));
  for (;;) {
    const newest = await newestManifest(bucket);
    if (newest !== undefined) return newest;
    await bucket.lifetime.sleep(EMPTY_BUCKET_POLL_MS);
  }
}

/** Tries for the first manifest. Whoever wins it, the database is the one that the bucket then has. */
async function found({ host, bucket, options, self, directory, proveStore }: Joining, state: Manifest): Promise<void> {
  await proveStore();
  const files = manifestFiles(state);
  if (files.length > 0) host.logger.info({ files: files.length }, `Uploading the local database to ${bucket.location}`);
  await forEachAtOnce(files, options.maxTransfers, ({ name }) =>
    bucket.put(`sst/${name}`, readTable(host, join(layoutOf(directory).tables, name))),
  );
  await createManifest(bucket, firstManifest(state, self, host.clock.now()));
}

function readLocalManifest({ host: { disk }, directory }: Joining): Manifest | undefined {
  const { manifest, tables } = layoutOf(directory);
  if (disk.exists(manifest)) return decodeManifest(readFile(disk, manifest), manifest);
  if (!disk.exists(tables) || disk.list(tables).length === 0) return undefined;
  // The cache would delete them.
  const message = `${tables} has files of no known database. Start with an empty data directory.`;
  throw new ReplicationError('wrong-database', message);
}

/** Its SSTables stay, as the first contents of the cache. */
async function retireLocalDatabase({ host: { disk }, directory }: Joining): Promise<void> {
  const { manifest, wal } = layoutOf(directory);
  if (!disk.exists(manifest)) return;
  // A killed process may have left unsynced the `NODE` file that says where the database has gone.
  await disk.syncDirectory(directory);
  for (const name of disk.exists(wal) ? disk.list(wal) : []) await disk.remove(join(wal, name));
  await disk.removeAll(new HistoryFolder(disk, directory).path);
  await disk.remove(manifest);
}

function mismatch({ directory, bucket }: Joining, ofDirectory: string, ofBucket: string): Error {
  const advice = 'Check the bucket and its prefix, or start with an empty data directory.';
  return new ReplicationError(
    'wrong-database',
    `${directory} ${ofDirectory}, and ${bucket.location} ${ofBucket}. ${advice}`,
  );
}
