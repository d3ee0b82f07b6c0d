import type { Engine } from '../engine/index.js';
import type { History } from './history/history.js';
import type { Repairs } from './repair/repairs.js';

/** A `candidate` is taking over and does not take writes yet. A `standalone` node has no bucket. */
export type Role = 'standalone' | 'primary' | 'candidate' | 'replica';

/** Totals since the node started. */
export interface BucketCounters {
  gets: number;
  puts: number;
  lists: number;
  deletes: number;
  failedRequests: number;
  uploadedBytes: number;
  downloadedBytes: number;
}

export interface BucketStatus extends Readonly<BucketCounters> {
  /** Such as `s3://bucket/prefix`. */
  readonly location: string;
  /** The newest commit that this node knows to be in the bucket. */
  readonly sequence: number;
  /** Of commits that are on their way there. */
  readonly backlogBytes: number;
  readonly cachedBytes: number;
  readonly cachedFiles: number;
  /** Why the node is not keeping up with the bucket, while it is not. */
  readonly error: string | undefined;
}

export interface NodeStatus {
  readonly nodeId: string;
  readonly databaseId: string;
  readonly role: Role;
  /** The newest that this node knows of, and its owner; 0 without a bucket. */
  readonly epoch: number;
  readonly primaryId: string;
  readonly primaryAddress: string;
  /** The newest commit that can be read here. */
  readonly sequence: number;
  /** Every commit that reached the bucket longer ago than this can be read here. 0 unless the node is a replica. */
  readonly lagMs: number;
  /** Whether the node is in touch with the bucket, and not far behind it. */
  readonly ready: boolean;
  readonly bucket: BucketStatus | undefined;
}

export interface PromoteOptions {
  /**
   * Refuse if the primary still writes or answers, or has only just been elected. Whoever promotes on a suspicion
   * sets this, so that a wrong suspicion does no harm.
   */
  readonly ifPrimaryGone?: boolean;
}

/** One database on one machine. Its engine stays the same object through every change of role. */
export interface Node {
  readonly engine: Engine;
  readonly history: History;
  readonly repairs: Repairs;
  status(): NodeStatus;
  /** Resolves when this node takes writes, at once if it does already. Rejects with a `ReplicationError`. */
  promote(options?: PromoteOptions): Promise<void>;
  /** Takes no more writes, puts every commit in the bucket, and becomes a replica. A replica stays as it is. */
  stepDown(): Promise<void>;
  /** Waits until every commit that the bucket held at the call can be read here. Returns nothing if that is so. */
  catchUp(): Promise<void> | undefined;
  /** Puts every commit in the bucket, unless that takes too long, and closes the engine. */
  close(): Promise<void>;
}
