import { join } from 'node:path';
import {
  diskError,
  Engine,
  type Host,
  layoutOf,
  openLocal,
  randomHex,
  reserveBytesFor,
  systemHost,
} from '../engine/index.js';
import { BucketNode } from './bucket-node.js';
import { type Identity, readIdentity, writeIdentity } from './directory/identity.js';
import { joinBucket } from './directory/join.js';
import { TableCache } from './directory/table-cache.js';
import { Tail } from './directory/tail.js';
import { ReplicationError } from './errors.js';
import { History } from './history/history.js';
import { DirectoryArchive } from './history/local/directory-archive.js';
import { DirectoryKeeper } from './history/local/directory-keeper.js';
import { PROCESS_ID_DIGITS } from './log/segment.js';
import { Standing } from './log/standing.js';
import type { Node } from './node.js';
import { DEFAULT_REPAIR_OPTIONS, type RepairOptions, Repairs } from './repair/repairs.js';
import { LOCAL_HISTORY_RETENTION_MS, type NodeSettings, resolveBucketOptions } from './settings.js';
import { StandaloneNode } from './standalone-node.js';
import { Bucket } from './store/bucket.js';
import type { ObjectStore } from './store/object-store.js';
import { openStore } from './store/open-store.js';
import { proveStore } from './store/prove.js';

const DIRECTORY_ID_DIGITS = 16;

/** Resolves when the node has every commit of the database and knows its role. */
export async function openNode(settings: NodeSettings): Promise<Node> {
  return settings.store === undefined
    ? openStandalone(settings)
    : openNodeOn(await openStore(settings.store), settings);
}

async function openStandalone(settings: NodeSettings): Promise<Node> {
  const { dataDirectory } = settings;
  const identity = readIdentity(hostOf(settings).disk, dataDirectory);
  if (identity?.databaseId !== undefined) {
    const message = `${dataDirectory} is only the cache of a database in an object store. Give the settings of that store.`;
    throw new ReplicationError('wrong-database', message);
  }
  const nodeId = settings.nodeId ?? identity?.nodeId ?? settings.defaultNodeId;
  const host = hostOf(settings);
  const { historyRetentionMs: retentionMs = LOCAL_HISTORY_RETENTION_MS } = settings;
  const reserveBytes = reserveBytesFor(settings.engine);
  const keeper = new DirectoryKeeper(host, dataDirectory, { retentionMs, reserveBytes });
  const engine = await openLocal(dataDirectory, { ...settings.engine, keeper });
  const history = new History({
    host,
    archive: new DirectoryArchive(host, dataDirectory),
    scratchDirectory: scratchOf(settings),
    retentionMs,
    end: { sequence: () => engine.visibleSequence, catchUp: () => engine.syncWal() },
  });
  const scrubbed = { host, engine, tablesDirectory: layoutOf(dataDirectory).tables };
  const repairs = new Repairs(scrubbed, undefined, repairOptionsOf(settings));
  return new StandaloneNode(engine, history, repairs, nodeId, settings.address ?? nodeId);
}

function repairOptionsOf({ repair }: NodeSettings): RepairOptions {
  return { ...DEFAULT_REPAIR_OPTIONS, ...repair };
}

function scratchOf({ dataDirectory }: NodeSettings): string {
  return join(dataDirectory, 'replays');
}

/** The node closes the store. */
export async function openNodeOn(store: ObjectStore, settings: NodeSettings): Promise<Node> {
  const { dataDirectory, signal } = settings;
  const host = hostOf(settings);
  const bucket = new Bucket(store, host, resolveBucketOptions(settings).requestTimeoutMs);
  const abandon = (): void => bucket.close();
  signal?.addEventListener('abort', abandon);
  let undo = (): Promise<void> => Promise.resolve();
  try {
    signal?.throwIfAborted();
    await flushLocalDatabase(host, settings);
    await host.disk.makeDirectory(dataDirectory);
    undo = await host.disk.lock(dataDirectory);
    const node = await assemble(host, bucket, settings, undo);
    undo = () => node.close();
    await node.start();
    signal?.throwIfAborted();
    return node;
  } catch (error) {
    abandon();
    await undo();
    signal?.throwIfAborted();
    throw error instanceof ReplicationError ? error : diskError(error, `use the data directory ${dataDirectory}`);
  } finally {
    signal?.removeEventListener('abort', abandon);
  }
}

async function assemble(
  host: Host,
  bucket: Bucket,
  settings: NodeSettings,
  unlockDirectory: () => Promise<void>,
): Promise<BucketNode> {
  const { dataDirectory: directory, probePrimary } = settings;
  const options = resolveBucketOptions(settings);
  const identity = await establishIdentity(host, settings);
  const { nodeId, directoryId } = identity;
  const processId = randomHex(host.random, PROCESS_ID_DIGITS);
  const self = { nodeId, address: settings.address ?? nodeId, directoryId, processId };
  const proveOnce = storeProver(host, bucket);

  const manifest = await joinBucket({ host, options, self, bucket, directory, identity, proveStore: proveOnce });
  const cache = new TableCache(host, bucket, layoutOf(directory).tables, processId, options);
  await cache.open();
  const engine = new Engine({ host, store: cache, manifest: manifest.state, options: settings.engine });
  cache.onEvicted = (name) => engine.evicted(name);
  const tail = new Tail(host, bucket, directory, settings.engine ?? {});
  const context = { host, options, self, bucket, cache, tail, engine, standing: new Standing(manifest) };
  return new BucketNode(context, {
    proveStore: proveOnce,
    probePrimary,
    unlockDirectory,
    scratchDirectory: scratchOf(settings),
    repairOptions: repairOptionsOf(settings),
  });
}

function hostOf(settings: NodeSettings): Host {
  return settings.engine?.host ?? systemHost();
}

/** Leaves all of a local database in its SSTables, ready to be uploaded. */
async function flushLocalDatabase({ disk }: Host, { dataDirectory, engine: options }: NodeSettings): Promise<void> {
  if (!disk.exists(layoutOf(dataDirectory).manifest) || readIdentity(disk, dataDirectory)?.databaseId) return;
  const engine = await openLocal(dataDirectory, options);
  await engine.flush().finally(() => engine.close());
}

async function establishIdentity({ disk, random }: Host, settings: NodeSettings): Promise<Identity> {
  const kept = readIdentity(disk, settings.dataDirectory);
  const nodeId = settings.nodeId ?? kept?.nodeId ?? settings.defaultNodeId;
  if (kept?.nodeId === nodeId) return kept;
  const identity = { directoryId: randomHex(random, DIRECTORY_ID_DIGITS), ...kept, nodeId };
  await writeIdentity(disk, settings.dataDirectory, identity);
  return identity;
}

function storeProver({ random }: Host, bucket: Bucket): () => Promise<void> {
  let isProven = false;
  return async () => {
    if (!isProven) await proveStore(bucket, randomHex(random, PROCESS_ID_DIGITS));
    isProven = true;
  };
}
