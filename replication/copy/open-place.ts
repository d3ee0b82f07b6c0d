import { tmpdir } from 'node:os';
import { systemHost } from '../../engine/index.js';
import { type NodeSettings, resolveBucketOptions } from '../settings.js';
import { Bucket } from '../store/bucket.js';
import { openStore } from '../store/open-store.js';
import { BucketPlace } from './bucket-place.js';
import { DirectoryPlace } from './directory-place.js';
import type { Place } from './place.js';

export type PlaceSettings = Omit<NodeSettings, 'defaultNodeId'>;

/** Calls `use` with the place in which a node with these settings keeps its database. */
export async function withPlace<T>(settings: PlaceSettings, use: (place: Place) => Promise<T>): Promise<T> {
  const { store, dataDirectory, probePrimary, engine: { host = systemHost() } = {} } = settings;
  if (store === undefined) return use(new DirectoryPlace(host, dataDirectory));
  const bucket = new Bucket(await openStore(store), host, resolveBucketOptions(settings).requestTimeoutMs);
  return use(new BucketPlace(bucket, { host, temporaryDirectory: tmpdir(), probePrimary })).finally(() =>
    bucket.close(),
  );
}
