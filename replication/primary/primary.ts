/** One term as primary. It is the engine's journal, and watches for the epoch that ends it. */
import {
  EngineError,
  type Journal,
  type LogRecord,
  type Manifest,
  manifestFiles,
  messageOf,
  Pending,
  type Wal,
} from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { ReplicationError, throwUnavailable } from '../errors.js';
import { Lifetime } from '../flow/lifetime.js';
import { SharedRun } from '../flow/shared-run.js';
import { Collector } from '../history/collector.js';
import { type BucketManifest, createManifest, newestManifest } from '../log/manifests.js';
import type { Position } from '../log/segment.js';
import { LogWriter } from './log-writer.js';

const EPOCH_POLL_MS = 1000;
/** A primary that has not seen its epoch in the bucket for this long may have been replaced. */
const EPOCH_TRUST_MS = 5000;
/** A flush starts when recovery would have to read this many segments, however small they are. */
const MAX_REPLAY_SLOTS = 1024;

export class Primary implements Journal {
  readonly writer: LogWriter;
  private readonly epoch: number;
  private readonly lifetime: Lifetime;
  private readonly epochChecks = new SharedRun(() => this.checkEpoch());
  private epochSeenAtMs: number;
  private epochFailure: string | undefined = undefined;
  /** Where a replay could start: the place that the newest manifest names, and each confirmed one since. */
  private readonly positions: Position[];
  /** The manifest that is being saved, whose bytes must not change between attempts. */
  private saving: BucketManifest | undefined = undefined;
  private isFlushing = false;
  private isLeaving = false;

  /** With a `localLog`, commits are acknowledged from it. `onDeposed` is called once the term has ended unasked. */
  constructor(
    private readonly context: NodeContext,
    private readonly localLog: Wal | undefined,
    private readonly onDeposed: (reason: Error) => void,
  ) {
    const { host, engine, standing, cache } = context;
    this.epoch = cache.epoch = standing.manifest.epoch;
    this.lifetime = new Lifetime(host.clock);
    this.epochSeenAtMs = host.clock.now();
    this.positions = [standing.manifest.position, standing.position];
    this.writer = new LogWriter(context, this.epoch, {
      confirmed: (position) => this.confirmed(position),
      stalled: (cause) => engine.stalled(cause),
      fenced: (reason) => this.depose(reason),
    });
    this.lifetime.repeat(
      EPOCH_POLL_MS,
      () => this.catchUp(),
      (error) => (this.epochFailure = messageOf(error)),
    );
    new Collector(context, this.lifetime).start();
    engine.lead(this);
  }

  get failure(): string | undefined {
    return this.writer.stall?.message ?? this.epochFailure;
  }

  get isReady(): boolean {
    return this.writer.stall === undefined && this.trustsEpoch();
  }

  admit(bytes: number): void {
    if (this.isLeaving) throw new EngineError('read-only', 'This node is stepping down and takes no writes');
    this.writer.admit();
    if (this.localLog === undefined) return;
    // No slot stands between these commits and their acknowledgement, so nothing else would stop a replaced primary.
    if (!this.trustsEpoch()) throw new Pending(this.catchUp().catch((error: unknown) => this.refuse(error)));
    this.localLog.admit(bytes);
  }

  append(record: LogRecord): void {
    if (record.tables.length > 0) this.context.standing.noteFilesOf(record);
    this.localLog?.append(record);
    this.writer.append(record);
  }

  sync(): Promise<void> {
    return this.writer.drain().catch(throwUnavailable);
  }

  save(state: Manifest): Promise<void> {
    return this.publish(state).catch(throwUnavailable);
  }

  /** A primary has every commit, unless another node has taken over. This resolves if none had when it was called. */
  catchUp(): Promise<void> {
    return this.epochChecks.run();
  }

  /** Ends the term with every commit in the bucket. If they do not get there, it rejects and the term goes on. */
  async resign(): Promise<void> {
    this.isLeaving = true;
    try {
      await this.writer.drain();
      this.lifetime.check();
    } finally {
      this.isLeaving = false;
    }
    this.stop(new ReplicationError('superseded', 'This node has stepped down'));
  }

  stop(reason: Error): void {
    this.lifetime.end(reason);
    this.writer.stop(reason);
    this.context.tail.detach();
    this.context.engine.follow();
  }

  private async publish(state: Manifest): Promise<void> {
    const { bucket, cache, standing, tail } = this.context;
    // Nothing names what is not there yet.
    await Promise.all([cache.upload(manifestFiles(state).map(({ name }) => name)), this.writer.drain(state.sequence)]);
    this.lifetime.check();
    if (this.saving?.state !== state) this.saving = this.describe(state);
    const manifest = this.saving;
    if (!(await createManifest(bucket, manifest))) this.depose(takenOver());
    this.lifetime.check();
    standing.manifest = manifest;
    this.positions.splice(0, this.positions.indexOf(manifest.position));
    await tail.trim(manifest.position);
  }

  private describe(state: Manifest): BucketManifest {
    const { host, self, standing } = this.context;
    return {
      number: standing.manifest.number + 1,
      epoch: this.epoch,
      owner: self,
      writtenAtMs: host.clock.now(),
      position: this.positions.findLast(({ sequence }) => sequence <= state.sequence)!,
      ingested: standing.ingested.filter(({ sequence }) => sequence <= state.sequence),
      state,
    };
  }

  private confirmed(position: Position): void {
    const { engine, standing } = this.context;
    standing.position = position;
    this.positions.push(position);
    engine.durable(position.sequence);
    if (this.isFlushing || position.slot - standing.manifest.position.slot < MAX_REPLAY_SLOTS) return;
    this.isFlushing = true;
    // The engine reports a flush that fails, and tries it again.
    const done = (): boolean => (this.isFlushing = false);
    engine.flush().then(done, done);
  }

  private trustsEpoch(): boolean {
    return this.context.host.clock.now() - this.epochSeenAtMs < EPOCH_TRUST_MS;
  }

  private async checkEpoch(): Promise<void> {
    const { host, bucket, standing } = this.context;
    const startedAtMs = host.clock.now();
    const newer = await newestManifest(bucket, standing.manifest.number);
    if (newer !== undefined && newer.epoch !== this.epoch) this.depose(takenOver());
    this.lifetime.check();
    this.epochSeenAtMs = startedAtMs;
    this.epochFailure = undefined;
  }

  /** Once the term is over, the engine itself refuses the commit when it is tried again. */
  private refuse(error: unknown): void {
    if (!this.lifetime.ended) throwUnavailable(error);
  }

  private depose(reason: Error): void {
    if (this.lifetime.ended) return;
    this.stop(reason);
    this.onDeposed(reason);
  }
}

function takenOver(): Error {
  return new ReplicationError('superseded', 'Another node has opened a newer epoch');
}
