import { EngineError, type LocalOptions } from '../engine/index.js';
import type { RepairOptions } from './repair/repairs.js';

export interface S3Settings {
  readonly backend: 's3';
  readonly bucket: string;
  /** The folder of the bucket that holds the database. */
  readonly prefix?: string;
  /** A URL, or a bare host that `useSsl` completes. Without it the region names AWS's own. */
  readonly endpoint?: string;
  readonly useSsl?: boolean;
  readonly region?: string;
  /** By default, on for any endpoint but AWS's. */
  readonly pathStyle?: boolean;
  /** Without these two, credentials come from the AWS default chain. */
  readonly accessKey?: string;
  readonly secretKey?: string;
}

export type StoreSettings = { readonly backend: 'fs'; readonly path: string } | S3Settings;

/** The settings that matter only with a bucket. */
export interface BucketOptions {
  /** The node starts as a replica even if the bucket is empty, and waits there for a database. */
  readonly replicaMode: boolean;
  /** Whether a commit is acknowledged from the bucket, or else from the local disk. */
  readonly walSyncOnCommit: boolean;
  /** Commits that were acknowledged from the local disk go to the bucket at this size or this age. */
  readonly walSyncThresholdBytes: number;
  readonly walSyncIntervalMs: number;
  /** How long a commit waits for the bucket before its client is told that the outcome is unknown. */
  readonly commitTimeoutMs: number;
  /** How long one request may make no progress. */
  readonly requestTimeoutMs: number;
  /** How often a replica that has caught up asks for more. */
  readonly replicaSyncIntervalMs: number;
  /** The bound on the SSTables kept on the local disk; 0 for none. */
  readonly localCacheMaxBytes: number;
  /** How many SSTables move at once, in each direction. */
  readonly maxTransfers: number;
  /** How far back the bucket keeps every state of the database. */
  readonly historyRetentionMs: number;
  /** How long an object stays once nothing names it, which is how long a query on a replica can rely on it. */
  readonly collectionGraceMs: number;
}

export const DEFAULT_BUCKET_OPTIONS: BucketOptions = {
  replicaMode: false,
  walSyncOnCommit: true,
  walSyncThresholdBytes: 2 ** 20,
  walSyncIntervalMs: 1000,
  commitTimeoutMs: 10_000,
  requestTimeoutMs: 5000,
  replicaSyncIntervalMs: 100,
  localCacheMaxBytes: 0,
  maxTransfers: 4,
  historyRetentionMs: 24 * 3_600_000,
  collectionGraceMs: 3_600_000,
};

/** In place of the bucket's default, for a plain directory. */
export const LOCAL_HISTORY_RETENTION_MS = 3_600_000;

/** Whether a primary answers at an address. It resolves within a time-out of its own. */
export type PrimaryProbe = (address: string) => Promise<boolean>;

export interface NodeSettings extends Partial<BucketOptions> {
  readonly dataDirectory: string;
  /** Where the database lives. Without it, that is the data directory alone. */
  readonly store?: StoreSettings;
  /** Overrides the id that the data directory keeps, which starts as `defaultNodeId`. */
  readonly nodeId?: string;
  readonly defaultNodeId: string;
  /** The `host:port` at which other nodes reach this one. By default, the node's id. */
  readonly address?: string;
  /** Lets a replica confirm that the primary is gone, for `promote({ ifPrimaryGone })`. */
  readonly probePrimary?: PrimaryProbe;
  /** `syncMode` governs the local log, so with a bucket it matters only without `walSyncOnCommit`. */
  readonly engine?: Partial<LocalOptions>;
  readonly repair?: Partial<RepairOptions>;
  /** Abandons a start that is under way. */
  readonly signal?: AbortSignal;
}

const AT_LEAST_ONE: readonly string[] = ['commitTimeoutMs', 'requestTimeoutMs', 'maxTransfers'];

export function resolveBucketOptions(given: Partial<BucketOptions>): BucketOptions {
  const entries = Object.entries(DEFAULT_BUCKET_OPTIONS).map(([name, fallback]: [string, unknown]) => {
    const value = given[name as keyof BucketOptions] ?? fallback;
    const least = AT_LEAST_ONE.includes(name) ? 1 : 0;
    if (typeof value === 'number' && !(value >= least)) {
      throw new EngineError('invalid', `${name} must be at least ${least}, not ${value}`);
    }
    return [name, value];
  });
  return Object.fromEntries(entries) as BucketOptions;
}
