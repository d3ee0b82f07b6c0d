/** The options, put as the engine and replication take them. */
import { type Host, systemHost, type Logger } from '../../engine/index.js';
import type { NodeSettings, StoreSettings } from '../../replication/index.js';
import type { Options } from './table.js';
import { OptionError } from './types.js';

export function nodeSettings(
  options: Options,
  logger: Logger,
  report?: Host['report'],
): Omit<NodeSettings, 'defaultNodeId'> {
  const store = storeSettings(options);
  if (!store && options.replica_mode)
    throw new OptionError('replica_mode needs an object store: set s3_bucket or object_store_path');
  return {
    dataDirectory: options.data_dir,
    store,
    nodeId: options.node_id,
    replicaMode: options.replica_mode,
    replicaSyncIntervalMs: options.replica_sync_interval,
    walSyncOnCommit: options.objstore_wal_sync_on_commit,
    walSyncThresholdBytes: options.objstore_wal_sync_threshold,
    walSyncIntervalMs: options.objstore_wal_sync_interval,
    commitTimeoutMs: options.objstore_commit_timeout,
    requestTimeoutMs: options.objstore_request_timeout,
    localCacheMaxBytes: options.objstore_local_cache_max,
    maxTransfers: options.objstore_max_transfers,
    collectionGraceMs: options.objstore_collection_grace,
    historyRetentionMs: options.history_retention,
    repair: { scrubIntervalMs: options.scrub_interval, scrubBytesPerSecond: options.scrub_rate },
    engine: {
      host: systemHost(logger, report),
      blockCacheBytes: options.block_cache_size,
      memtableBytes: options.unified_memtable_write_buffer_size,
      maxOpenFiles: options.max_open_sstables,
      syncMode: options.sync_mode,
      syncIntervalMs: options.sync_interval,
    },
  };
}

/** Whoever names a bucket means to use it, so a backend that is not given follows from the other options. */
export function backendOf(options: Options): 'none' | 'fs' | 's3' {
  if (options.object_store_backend) return options.object_store_backend;
  const namesS3 = Boolean(options.s3_bucket ?? options.s3_endpoint);
  if (namesS3 && options.object_store_path)
    throw new OptionError('Both S3 and a folder are named: set object_store_backend to s3 or fs');
  if (namesS3) return 's3';
  return options.object_store_path ? 'fs' : 'none';
}

function storeSettings(options: Options): StoreSettings | undefined {
  const backend = backendOf(options);
  if (backend === 'none') return undefined;
  if (backend === 'fs') {
    if (!options.object_store_path) throw new OptionError('The backend fs needs object_store_path');
    return { backend, path: options.object_store_path };
  }
  if (!options.s3_bucket) throw new OptionError('The backend s3 needs s3_bucket');
  if (!options.s3_access_key !== !options.s3_secret_key)
    throw new OptionError('Set both s3_access_key and s3_secret_key, or neither');
  return {
    backend,
    bucket: options.s3_bucket,
    prefix: options.s3_prefix,
    endpoint: options.s3_endpoint,
    useSsl: options.s3_use_ssl,
    region: options.s3_region,
    pathStyle: options.s3_path_style,
    accessKey: options.s3_access_key,
    secretKey: options.s3_secret_key,
  };
}
