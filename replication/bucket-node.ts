/** A node whose database lives in a bucket. It is a follower or a primary, and makes one change of role at a time. */
import { type Engine, messageOf } from '../engine/index.js';
import type { NodeContext } from './context.js';
import { hasCode, ReplicationError, throwUnavailable } from './errors.js';
import { BucketArchive } from './history/bucket-archive.js';
import { History } from './history/history.js';
import { NO_OWNER } from './log/manifests.js';
import type { Node, NodeStatus, PromoteOptions } from './node.js';
import { Primary } from './primary/primary.js';
import { takeOver } from './primary/take-over.js';
import { type RepairOptions, Repairs } from './repair/repairs.js';
import { Follower } from './replica/follower.js';
import { confirmPrimaryGone } from './replica/suspicion.js';
import type { PrimaryProbe } from './settings.js';

export interface NodeServices {
  /** Comes before the first write. */
  readonly proveStore: () => Promise<void>;
  readonly probePrimary: PrimaryProbe | undefined;
  readonly scratchDirectory: string;
  readonly repairOptions: RepairOptions;
  readonly unlockDirectory: () => Promise<void>;
}

export class BucketNode implements Node {
  readonly engine: Engine;
  readonly history: History;
  readonly repairs: Repairs;
  private role: Follower | Primary;
  private isCandidate = false;
  private changes: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined = undefined;

  constructor(
    private readonly context: NodeContext,
    private readonly services: NodeServices,
  ) {
    this.engine = context.engine;
    this.role = new Follower(context);
    const { host, engine, bucket, cache } = context;
    const scrubbed = { host, engine, tablesDirectory: cache.directory, store: { bucket, cache } };
    this.repairs = new Repairs(scrubbed, context, services.repairOptions);
    this.history = new History({
      host,
      archive: new BucketArchive(bucket, cache.directory),
      scratchDirectory: services.scratchDirectory,
      retentionMs: context.options.historyRetentionMs,
      end: {
        sequence: () => Math.min(this.engine.visibleSequence, this.bucketSequence),
        catchUp: () => (this.role instanceof Primary ? this.engine.syncWal() : this.catchUp()),
      },
    });
  }

  private get bucketSequence(): number {
    const { position, manifest } = this.context.standing;
    return Math.max(position.sequence, manifest.state.sequence);
  }

  /** The bucket decides the first role: the node that owns the epoch takes over from itself, and any other follows. */
  async start(): Promise<void> {
    const { host, self, options, standing, tail, cache } = this.context;
    const claimed = options.replicaMode ? [self.nodeId] : [self.nodeId, NO_OWNER.nodeId];
    const isOwner = (): boolean => claimed.includes(standing.manifest.owner.nodeId);
    await this.role.catchUp();
    while (this.role instanceof Follower && isOwner()) {
      const { role } = this;
      await this.lead(role).catch((error: unknown) => {
        if (!hasCode(error, 'superseded')) throw error;
        return this.role.catchUp();
      });
    }
    if (this.role instanceof Follower) {
      await this.change(() => tail.setAside());
      const { epoch, owner } = standing.manifest;
      const message = 'Joined as a replica. To make this node the primary: SET GLOBAL promote_primary = ON';
      host.logger.info({ epoch, primary: owner.nodeId, node: self.nodeId }, message);
    }
    cache.keepOnly((name) => this.engine.usesFile(name));
  }

  status(): NodeStatus {
    const { role } = this;
    const { self, bucket, cache, standing } = this.context;
    const { epoch, owner, state } = standing.manifest;
    const leads = role instanceof Primary;
    return {
      nodeId: self.nodeId,
      databaseId: state.databaseId,
      role: leads ? 'primary' : this.isCandidate ? 'candidate' : 'replica',
      epoch,
      primaryId: owner.nodeId,
      primaryAddress: owner.address,
      sequence: this.engine.visibleSequence,
      lagMs: leads ? 0 : role.lagMs,
      ready: role.isReady && this.closing === undefined,
      bucket: {
        ...bucket.counters,
        location: bucket.location,
        sequence: this.bucketSequence,
        backlogBytes: leads ? role.writer.backlogBytes : 0,
        cachedBytes: cache.bytes,
        cachedFiles: cache.count,
        error: role.failure,
      },
    };
  }

  promote({ ifPrimaryGone = false }: PromoteOptions = {}): Promise<void> {
    return this.change(async () => {
      // A primary that has been replaced, and has not heard, finds out here.
      await this.reachEnd();
      const { role } = this;
      if (role instanceof Primary) return;
      if (ifPrimaryGone) await confirmPrimaryGone(this.context, role, this.services.probePrimary);
      await this.lead(role);
    });
  }

  stepDown(): Promise<void> {
    return this.change(async () => {
      if (!(this.role instanceof Primary)) return;
      await this.role.resign();
      this.role = new Follower(this.context);
      this.context.host.logger.info({ sequence: this.engine.visibleSequence }, 'Stepped down, and now a replica');
      await this.context.tail.clear();
    });
  }

  catchUp(): Promise<void> {
    return this.reachEnd().catch(throwUnavailable);
  }

  close(): Promise<void> {
    this.repairs.stop();
    // A takeover that is under way gives up at its next step.
    if (this.role instanceof Follower) this.context.bucket.close();
    return (this.closing ??= this.changes.then(() => this.shutDown()));
  }

  private change(work: () => Promise<void>): Promise<void> {
    if (this.closing !== undefined) return Promise.reject(new ReplicationError('refused', 'The node is closing'));
    const change = this.changes.then(work);
    this.changes = change.catch(() => {});
    return change;
  }

  private async reachEnd(): Promise<void> {
    for (;;) {
      const { role } = this;
      try {
        return await role.catchUp();
      } catch (error) {
        if (role === this.role) throw error;
      }
    }
  }

  private async lead(follower: Follower): Promise<void> {
    const { context } = this;
    this.isCandidate = true;
    try {
      await this.services.proveStore();
      const localLog = await takeOver(context, follower);
      const primary: Primary = new Primary(context, localLog, (reason) => this.onDeposed(primary, reason));
      this.role = primary;
    } finally {
      this.isCandidate = false;
    }
    const fields = { epoch: context.standing.manifest.epoch, sequence: this.engine.visibleSequence };
    context.host.logger.info(fields, `This node is the primary of ${context.bucket.location}`);
  }

  private onDeposed(primary: Primary, reason: Error): void {
    const { host, tail } = this.context;
    host.logger.warn({}, `${reason.message}: this node is now a replica`);
    this.role = new Follower(this.context);
    void this.change(() => tail.setAside())
      .catch((error: unknown) => host.logger.warn({}, `The local log is kept for now. ${messageOf(error)}`))
      .finally(() => primary.writer.releaseFiles());
  }

  private async shutDown(): Promise<void> {
    const { host, bucket, cache, tail } = this.context;
    try {
      if (this.role instanceof Primary) await this.role.resign().then(() => tail.clear());
    } catch (error) {
      host.logger.warn({}, `Closing with commits that may not be in the bucket. ${messageOf(error)}`);
    }
    this.role.stop(new ReplicationError('superseded', 'The node is closing'));
    bucket.close();
    await this.history.close();
    await this.engine.close();
    await Promise.all([cache.settled(), tail.settled()]);
    await this.services.unlockDirectory();
  }
}
