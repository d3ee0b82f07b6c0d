/**
 * Appends commits to the log in the bucket. Those that come together share a segment, several segments are in flight
 * at once, and they are confirmed in the order of their slots. A slot's bytes never change, and are sent until the
 * bucket says whose the slot is.
 */
import { EngineError, type LogRecord, messageOf, Pending, Signal } from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { ReplicationError } from '../errors.js';
import { Lifetime } from '../flow/lifetime.js';
import { encodeSegment, FENCE_WIDTH, type Position, positionAfter, slotKey } from '../log/segment.js';

const MAX_IN_FLIGHT = FENCE_WIDTH / 2;
/** The least time between segments while one is in flight. It trades the price of PUTs against latency. */
const SPACING_MS = 10;
const SEGMENT_BYTES = 2 * 2 ** 20;
/** Writers wait when this much is not yet in the bucket, or so many thresholds' worth if it has been acknowledged. */
const MAX_BACKLOG_BYTES = 32 * 2 ** 20;
const MAX_BACKLOG_THRESHOLDS = 4;

export interface LogListener {
  /** Everything before `position` is in the bucket. */
  confirmed(position: Position): void;
  /** Nothing has got through for a whole commit time-out. The writer goes on trying. */
  stalled(cause: Error): void;
  /** Another node owns a slot. The writer has stopped. */
  fenced(reason: Error): void;
}

interface Flight {
  readonly records: readonly LogRecord[];
  readonly after: Position;
  hasLanded: boolean;
}

export class LogWriter {
  backlogBytes = 0;
  /** Set from a time-out until the next progress. */
  stall: Error | undefined = undefined;
  private readonly lifetime: Lifetime;
  private readonly progress = new Signal();
  private readonly unsent: LogRecord[] = [];
  private unsentBytes = 0;
  private readonly flights: Flight[] = [];
  /** For each record that is not confirmed and names files, what lets the cache drop them. */
  private readonly pins = new Map<LogRecord, () => void>();
  private next: Position;
  private confirmedSequence: number;
  private lastSequence: number;
  /** Records up to here are sent without waiting for company. */
  private urgentSequence = 0;
  private oldestUnsentAtMs = 0;
  private sentAtMs = 0;
  private lastFailure: string | undefined = undefined;
  private alarm: { readonly atMs: number; readonly cancel: () => void } | undefined = undefined;
  private cancelWatchdog: (() => void) | undefined = undefined;

  constructor(
    private readonly context: NodeContext,
    private readonly epoch: number,
    private readonly listener: LogListener,
  ) {
    this.lifetime = new Lifetime(context.host.clock);
    this.next = context.standing.position;
    this.confirmedSequence = this.lastSequence = this.next.sequence;
  }

  /** Throws unless a record can be appended now. */
  admit(): void {
    const { walSyncOnCommit, walSyncThresholdBytes } = this.context.options;
    if (this.stall !== undefined) throw new EngineError('unavailable', this.stall.message);
    const mostBytes = walSyncOnCommit ? MAX_BACKLOG_BYTES : MAX_BACKLOG_THRESHOLDS * walSyncThresholdBytes;
    if (this.backlogBytes > mostBytes) throw new Pending(this.progress.next().catch(() => {}));
  }

  append(record: LogRecord): void {
    if (record.tables.length > 0) this.pins.set(record, this.context.cache.pin(record.tables));
    if (this.unsent.length === 0) this.oldestUnsentAtMs = this.context.host.clock.now();
    this.unsent.push(record);
    this.unsentBytes += record.bytes.length;
    this.backlogBytes += record.bytes.length;
    this.lastSequence = record.sequence;
    this.schedule();
  }

  /** Resolves when the records up to `sequence` are in the bucket. Rejects when the writer stalls or stops. */
  async drain(sequence = this.lastSequence): Promise<void> {
    this.urgentSequence = Math.max(this.urgentSequence, sequence);
    this.schedule();
    while (this.confirmedSequence < sequence) {
      this.lifetime.check();
      await this.progress.next();
    }
  }

  /** What is in flight may still land. */
  stop(reason: Error): void {
    this.lifetime.end(reason);
    this.alarm?.cancel();
    this.cancelWatchdog?.();
    this.progress.fail(reason);
  }

  /** Lets go of the files that unconfirmed records name. */
  releaseFiles(): void {
    for (const unpin of this.pins.values()) unpin();
    this.pins.clear();
  }

  private schedule(): void {
    if (this.unsent.length === 0 || this.flights.length >= MAX_IN_FLIGHT || this.lifetime.ended) return;
    const { clock } = this.context.host;
    const nowMs = clock.now();
    const delayMs = this.delayMs(nowMs);
    if (this.alarm !== undefined && this.alarm.atMs <= nowMs + delayMs) return;
    this.alarm?.cancel();
    this.alarm = { atMs: nowMs + delayMs, cancel: clock.after(delayMs, () => this.send()) };
  }

  private delayMs(nowMs: number): number {
    const { walSyncOnCommit, walSyncThresholdBytes, walSyncIntervalMs } = this.context.options;
    const leftOf = (spanMs: number, sinceMs: number): number => Math.min(spanMs, Math.max(0, sinceMs + spanMs - nowMs));
    const isUrgent = walSyncOnCommit || this.unsent[0].sequence <= this.urgentSequence;
    if (!isUrgent && this.unsentBytes < walSyncThresholdBytes) return leftOf(walSyncIntervalMs, this.oldestUnsentAtMs);
    return this.flights.length === 0 || this.unsentBytes >= SEGMENT_BYTES ? 0 : leftOf(SPACING_MS, this.sentAtMs);
  }

  private send(): void {
    const { host, self } = this.context;
    const { epoch, next: position } = this;
    const records = this.takeGroup();
    const bytes = encodeSegment(position, { epoch, processId: self.processId }, records);
    const flight = { records, after: positionAfter(position, { epoch, records }, bytes), hasLanded: false };
    this.next = flight.after;
    this.alarm = undefined;
    this.sentAtMs = host.clock.now();
    if (this.flights.push(flight) === 1) this.restartWatchdog();
    void this.fly(flight, position.slot, bytes);
    this.schedule();
  }

  private takeGroup(): LogRecord[] {
    let count = 0;
    let bytes = 0;
    while (count < this.unsent.length && bytes < SEGMENT_BYTES) bytes += this.unsent[count++].bytes.length;
    this.unsentBytes -= bytes;
    return this.unsent.splice(0, count);
  }

  private async fly(flight: Flight, slot: number, bytes: Buffer): Promise<void> {
    const { host, bucket, cache } = this.context;
    const tables = flight.records.flatMap((record) => record.tables);
    let isOurs: boolean | undefined;
    for (let failures = 1; isOurs === undefined && !this.lifetime.ended; failures++) {
      try {
        // Tables go first: a replica may follow the segment the moment it appears.
        if (tables.length > 0) await cache.upload(tables, () => this.restartWatchdog());
        isOurs = await bucket.create(slotKey(slot), bytes);
      } catch (error) {
        this.lastFailure = messageOf(error);
        await this.lifetime.backOff(failures, host.random);
      }
    }
    if (this.lifetime.ended) return;
    if (isOurs) return this.land(flight);
    const reason = new ReplicationError('superseded', 'Another node has taken over the log');
    this.stop(reason);
    this.listener.fenced(reason);
  }

  private land(flight: Flight): void {
    flight.hasLanded = true;
    if (flight !== this.flights[0]) return;
    if (this.stall !== undefined) this.context.host.logger.info({}, 'The bucket takes commits again');
    this.stall = this.lastFailure = undefined;
    while (this.flights.at(0)?.hasLanded) this.confirm(this.flights.shift()!);
    this.restartWatchdog();
    this.progress.fire();
    this.schedule();
  }

  private confirm({ records, after }: Flight): void {
    for (const record of records) {
      this.backlogBytes -= record.bytes.length;
      this.pins.get(record)?.();
      this.pins.delete(record);
    }
    this.confirmedSequence = after.sequence;
    this.listener.confirmed(after);
  }

  private restartWatchdog(): void {
    const { host, options } = this.context;
    this.cancelWatchdog?.();
    if (this.flights.length === 0 || this.lifetime.ended) return;
    this.cancelWatchdog = host.clock.after(options.commitTimeoutMs, () => this.reportStall());
  }

  private reportStall(): void {
    const { host, bucket, options } = this.context;
    const message = this.lastFailure ?? `${bucket.location} has taken no commit for ${options.commitTimeoutMs} ms`;
    if (this.stall === undefined) host.logger.error({}, `Writes are refused until the bucket answers. ${message}`);
    this.stall = new ReplicationError('unreachable', message);
    this.restartWatchdog();
    this.progress.fail(this.stall);
    this.listener.stalled(this.stall);
  }
}
