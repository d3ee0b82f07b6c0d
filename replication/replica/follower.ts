/**
 * Keeps an engine in step with the bucket, by reading alone. Commits come from the log. Manifests only swap memtables
 * for SSTables, unless the log that this node needs is gone or too long: then it jumps to the newest.
 */
import { messageOf, type StoredRecord } from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { isCorruption, ReplicationError } from '../errors.js';
import { Lifetime } from '../flow/lifetime.js';
import { SharedRun } from '../flow/shared-run.js';
import { LogReader, type Stretch } from '../log/log-reader.js';
import { type BucketManifest, newestManifest } from '../log/manifests.js';
import { slotKey } from '../log/segment.js';

const MANIFEST_POLL_MS = 1000;
/** A manifest that is this far ahead is quicker to jump to than to reach. */
const MAX_SLOTS_BEHIND = 128;
/** A replica is ready while its lag is under this and two of its intervals. */
const READY_LAG_MS = 5000;

export class Follower {
  /** Why the last pass failed, if it did. */
  failure: string | undefined = undefined;
  /** When this node first saw the present epoch, and when it last saw a new commit. */
  epochSeenAtMs: number;
  commitSeenAtMs = -Infinity;
  /** When it last came back from being out of touch with the bucket. */
  recoveredAtMs = -Infinity;
  private readonly lifetime: Lifetime;
  private readonly reader: LogReader;
  private readonly passes = new SharedRun(() => this.pass());
  /** The engine holds commits that are not known to be in the bucket. */
  private hasDiverged: boolean;
  private installed: BucketManifest | undefined = undefined;
  private isProofWanted = false;
  private manifestPolledAtMs = -Infinity;
  private currentAtMs: number;

  constructor(private readonly context: NodeContext) {
    const { host, bucket, engine, standing, options } = context;
    this.lifetime = new Lifetime(host.clock);
    this.reader = new LogReader(bucket);
    this.hasDiverged = engine.lastSequence !== Math.max(standing.position.sequence, engine.manifest.sequence);
    this.currentAtMs = this.epochSeenAtMs = host.clock.now();
    this.lifetime.repeat(
      options.replicaSyncIntervalMs,
      () => this.passes.run(),
      (error) => this.noteFailure(error),
    );
  }

  get lagMs(): number {
    return Math.max(0, this.context.host.clock.now() - this.currentAtMs);
  }

  get isReady(): boolean {
    return !this.hasDiverged && this.lagMs < READY_LAG_MS + 2 * this.context.options.replicaSyncIntervalMs;
  }

  /** Reads to the end of the log, and then proves by a listing that this was the end and which manifest is newest. */
  catchUp(): Promise<void> {
    this.isProofWanted = true;
    return this.passes.run();
  }

  /** From now on the engine and the standing are left alone. */
  stop(reason: Error): void {
    this.lifetime.end(reason);
  }

  private async pass(): Promise<void> {
    const { host } = this.context;
    const needsProof = this.isProofWanted;
    this.isProofWanted = false;
    this.lifetime.check();
    if (this.hasDiverged) await this.reload();
    let startedAtMs: number;
    do startedAtMs = host.clock.now();
    while (!(await this.step(needsProof)));
    if (!this.isReady) this.recoveredAtMs = host.clock.now();
    this.currentAtMs = startedAtMs;
    if (this.failure !== undefined) host.logger.info({}, 'Following the bucket again');
    this.failure = undefined;
  }

  /** Whether it has reached the end. */
  private async step(needsProof: boolean): Promise<boolean> {
    const { host, standing } = this.context;
    const wasBehind = this.isBehindManifest();
    const stretch = await this.readOn();
    // The log up to a manifest is written before it, so a gap short of one that was known already is no end.
    if (stretch === undefined || (stretch.isAtGap && wasBehind && this.isBehindManifest())) {
      await this.reload();
      return false;
    }
    const isPollDue = host.clock.now() - this.manifestPolledAtMs >= MANIFEST_POLL_MS;
    if (isPollDue || (needsProof && stretch.isAtGap)) await this.pollManifests();
    this.lifetime.check();
    if (!this.isBehindManifest()) {
      this.install();
      return stretch.isAtGap;
    }
    if (standing.manifest.position.slot - standing.position.slot > MAX_SLOTS_BEHIND) await this.reload();
    return false;
  }

  /** Applies the next stretch. Returns nothing if the chain is broken, and a manifest leads past the break. */
  private async readOn(): Promise<Stretch | undefined> {
    const { standing } = this.context;
    let stretch: Stretch;
    try {
      stretch = await this.reader.read(standing.position);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      await this.pollManifests();
      if (this.isBehindManifest()) return undefined;
      throw error;
    }
    this.lifetime.check();
    this.apply(stretch.records);
    standing.position = stretch.position;
    return stretch;
  }

  private apply(records: readonly StoredRecord[]): void {
    const { host, engine, standing } = this.context;
    for (const record of records) {
      if (record.sequence <= engine.lastSequence) continue;
      engine.apply(record);
      standing.noteFilesOf(record);
    }
    if (records.length > 0) this.commitSeenAtMs = host.clock.now();
  }

  private async pollManifests(): Promise<void> {
    const { host, bucket, standing } = this.context;
    const startedAtMs = host.clock.now();
    const newer = await newestManifest(bucket, standing.manifest.number);
    this.lifetime.check();
    this.manifestPolledAtMs = startedAtMs;
    if (newer === undefined) return;
    if (newer.state.databaseId !== standing.manifest.state.databaseId) {
      throw new ReplicationError('wrong-database', `${bucket.location} now holds another database`);
    }
    if (newer.epoch !== standing.manifest.epoch) {
      this.epochSeenAtMs = host.clock.now();
      host.logger.info({ epoch: newer.epoch, primary: newer.owner.nodeId }, 'A new epoch has begun');
    }
    standing.manifest = newer;
  }

  private isBehindManifest(): boolean {
    const { engine, standing } = this.context;
    return standing.manifest.state.sequence > engine.lastSequence;
  }

  private install(): void {
    const { engine, standing } = this.context;
    const { manifest } = standing;
    if (manifest === this.installed) return;
    engine.install(manifest.state);
    const later = standing.ingested.filter(({ sequence }) => sequence > manifest.state.sequence);
    standing.ingested = [...manifest.ingested, ...later];
    this.installed = manifest;
  }

  /** Starts afresh from the newest manifest. It reads the log up to where it was first, so readers never go back. */
  private async reload(): Promise<void> {
    const { bucket, engine, standing } = this.context;
    await this.pollManifests();
    const { manifest } = standing;
    const stretches: Stretch[] = [];
    let { position } = manifest;
    while (Math.max(position.sequence, manifest.state.sequence) < standing.position.sequence) {
      const stretch = await this.reader.read(position);
      if (stretch.isAtGap && stretch.position === position) {
        throw new ReplicationError('unreachable', `${bucket.describe(slotKey(position.slot))} has gone`);
      }
      stretches.push(stretch);
      position = stretch.position;
    }
    this.lifetime.check();
    engine.reset(manifest.state);
    standing.ingested = [...manifest.ingested];
    for (const { records } of stretches) this.apply(records);
    standing.position = position;
    this.installed = manifest;
    this.hasDiverged = false;
  }

  private noteFailure(error: unknown): void {
    if (this.failure === undefined) this.context.host.logger.warn({}, `Falling behind. ${messageOf(error)}`);
    this.failure = messageOf(error);
  }
}
