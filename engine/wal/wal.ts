/**
 * The write-ahead log on a local disk. Records that come in one turn of the event loop, or during a sync, are written
 * and synced as one group.
 *
 * After a failed sync the kernel may have dropped the pages, and yet call the next sync a success. So records are kept
 * until they are synced, and after any failure, as after any restart, they are written again to a new segment.
 */
import { join } from 'node:path';
import { diskError } from '../disk.js';
import { EngineError } from '../errors.js';
import type { Host } from '../host/host.js';
import type { JournalListener, LogRecord } from '../journal.js';
import type { Keeper } from '../local/keeper.js';
import { Pending } from '../pending.js';
import { Signal } from '../signal.js';
import { type SegmentSummary, WalReader } from './recovery.js';
import { GROUP_HEADER_BYTES, RECORD_HEADER_BYTES, segmentName } from './segment-format.js';
import { SegmentWriter } from './segment-writer.js';

export const SYNC_MODES = ['full', 'interval', 'none'] as const;
/** A commit is durable once it is synced, or else once it is written, with a sync soon after or at no set time. */
export type SyncMode = (typeof SYNC_MODES)[number];

export interface WalOptions {
  readonly host: Host;
  readonly directory: string;
  /** Records up to this one are not needed. */
  readonly afterSequence: number;
  readonly syncMode: SyncMode;
  readonly syncIntervalMs?: number;
  readonly segmentBytes?: number;
  readonly replay: (record: LogRecord) => void;
  readonly listener: JournalListener;
  /** Is offered each segment before it is removed. */
  readonly keeper?: Pick<Keeper, 'keepSegment'>;
}

const DEFAULT_SYNC_INTERVAL_MS = 128;
const DEFAULT_SEGMENT_BYTES = 16 * 2 ** 20;
/** Writers wait when this much is not yet synced. A sync starts at a quarter of it, whatever the mode. */
const MAX_UNSYNCED_BYTES = 16 * 2 ** 20;
const RETRY_MS = 100;
/** At worst a record is a group of its own, and is followed by an empty one that says it is synced. */
const RECORD_OVERHEAD_BYTES = RECORD_HEADER_BYTES + 2 * GROUP_HEADER_BYTES;

export class Wal {
  private segment: SegmentWriter | undefined = undefined;
  private readonly oldSegments: SegmentSummary[];
  private nextSegment: number;
  private lastSequence: number;
  private syncedSequence: number;
  private unsyncedBytes: number;
  private unwrittenBytes: number;
  /** How many of the `unsynced` records are in the segment. */
  private written = 0;
  /** A sync is owed up to here, whatever the mode. */
  private wantedSequence = 0;
  private syncing: Promise<void> | undefined = undefined;
  private readonly synced = new Signal();
  private failure: Error | undefined = undefined;
  private closed = false;
  private cancelStep: (() => void) | undefined = undefined;
  private cancelInterval: (() => void) | undefined = undefined;

  private constructor(
    private readonly options: WalOptions,
    reader: WalReader,
    private readonly unsynced: LogRecord[],
  ) {
    this.oldSegments = reader.segments;
    this.nextSegment = (reader.segments.at(-1)?.number ?? 0) + 1;
    this.lastSequence = reader.lastSequence;
    this.syncedSequence = reader.syncedSequence;
    this.unsyncedBytes = this.unwrittenBytes = roomFor(unsynced);
  }

  /** Replays the log, makes what it has replayed durable, and is then ready for the next record. */
  static async open(options: WalOptions): Promise<Wal> {
    const { host, directory, afterSequence, replay } = options;
    try {
      await host.disk.makeDirectory(directory);
      const reader = new WalReader(host.disk, directory, afterSequence);
      const unsynced: LogRecord[] = [];
      for (const record of reader.records()) {
        replay(record);
        dropUpTo(unsynced, reader.syncedSequence);
        unsynced.push(record);
      }
      dropUpTo(unsynced, reader.syncedSequence);
      const wal = new Wal(options, reader, unsynced);
      await wal.sync().catch(async (error: unknown) => {
        await wal.close();
        throw error;
      });
      return wal;
    } catch (error) {
      throw diskError(error, `recover the log in ${directory}`);
    }
  }

  /** Throws unless a record of this size can be appended now. */
  admit(bytes: number): void {
    if (this.closed) throw new EngineError('unavailable', 'The log is closed');
    if (this.failure !== undefined) throw this.failure;
    if (this.unsyncedBytes >= MAX_UNSYNCED_BYTES) throw new Pending(this.synced.next());
    try {
      // Room for one more empty group is always kept, for the sync that may be under way.
      this.currentSegment().reserve(this.unwrittenBytes + bytes + RECORD_OVERHEAD_BYTES + GROUP_HEADER_BYTES);
    } catch (error) {
      throw diskError(error, 'write the log');
    }
  }

  append(record: LogRecord): void {
    const bytes = record.bytes.length + RECORD_OVERHEAD_BYTES;
    this.unsynced.push(record);
    this.unsyncedBytes += bytes;
    this.unwrittenBytes += bytes;
    this.lastSequence = record.sequence;
    this.schedule(0);
  }

  /** Resolves when every record up to `sequence` is synced. */
  async sync(sequence = this.lastSequence): Promise<void> {
    this.wantedSequence = Math.max(this.wantedSequence, sequence);
    while (this.syncedSequence < sequence) {
      if (this.closed) throw new EngineError('unavailable', 'The log is closed');
      this.schedule(0);
      await this.synced.next();
    }
  }

  /** Removes the segments that hold nothing after `sequence`, short of the one that is being written. */
  async trim(sequence: number): Promise<void> {
    const { host, directory, keeper } = this.options;
    while (this.oldSegments.length > 0 && this.oldSegments[0].lastSequence <= sequence) {
      const { number, lastSequence } = this.oldSegments.shift()!;
      const path = join(directory, segmentName(number));
      if (keeper !== undefined) await keeper.keepSegment(path, lastSequence);
      await host.disk.remove(path).catch((error: unknown) => host.logger.warn({ err: error }, `Cannot remove ${path}`));
    }
  }

  /** Tries once to sync what is left. The listener has been told if that fails. */
  async close(): Promise<void> {
    if (this.failure === undefined) await this.sync().catch(() => {});
    this.closed = true;
    this.cancelStep?.();
    this.cancelInterval?.();
    this.synced.fail(new EngineError('unavailable', 'The log is closed'));
    await this.syncing;
    this.retireSegment();
  }

  private schedule(delayMs: number): void {
    if (this.closed) return;
    this.cancelStep ??= this.options.host.clock.after(delayMs, () => {
      this.cancelStep = undefined;
      this.step();
    });
  }

  private step(): void {
    const { syncMode, listener } = this.options;
    const isDurableOnceWritten = syncMode !== 'full' && this.failure === undefined;
    if (this.syncing !== undefined && !isDurableOnceWritten) return;
    try {
      if (this.written < this.unsynced.length) this.writeGroup();
    } catch (error) {
      return this.fail(error);
    }
    if (this.syncing === undefined && this.written > 0 && this.isSyncDue()) this.syncing = this.syncWritten();
    if (syncMode === 'interval' && this.unsynced.length > 0) this.startInterval();
    if (isDurableOnceWritten) listener.durable(this.lastSequence);
  }

  private writeGroup(): void {
    this.currentSegment().write({ syncedSequence: this.syncedSequence, records: this.unsynced.slice(this.written) });
    this.written = this.unsynced.length;
    this.unwrittenBytes = 0;
  }

  private isSyncDue(): boolean {
    if (this.options.syncMode === 'full' || this.failure !== undefined) return true;
    return this.wantedSequence > this.syncedSequence || this.unsyncedBytes >= MAX_UNSYNCED_BYTES / 4 || this.isFull();
  }

  private isFull(): boolean {
    return this.segment !== undefined && this.segment.usedBytes >= (this.options.segmentBytes ?? DEFAULT_SEGMENT_BYTES);
  }

  private startInterval(): void {
    const { host, syncIntervalMs = DEFAULT_SYNC_INTERVAL_MS } = this.options;
    this.cancelInterval ??= host.clock.after(syncIntervalMs, () => {
      this.cancelInterval = undefined;
      this.wantedSequence = this.lastSequence;
      this.schedule(0);
    });
  }

  private async syncWritten(): Promise<void> {
    const segment = this.segment!;
    const count = this.written;
    try {
      await segment.sync();
    } catch (error) {
      this.syncing = undefined;
      return this.fail(error);
    }
    this.syncing = undefined;
    // A write that failed during the sync has left the segment in doubt.
    if (this.segment !== segment) return this.schedule(0);
    this.failure = undefined;
    this.syncedSequence += count;
    this.written -= count;
    this.unsyncedBytes -= roomFor(this.unsynced.splice(0, count));
    this.afterSync(segment);
    this.synced.fire();
    this.options.listener.durable(this.syncedSequence);
  }

  private afterSync(segment: SegmentWriter): void {
    try {
      if (this.written === this.unsynced.length) segment.write({ syncedSequence: this.syncedSequence, records: [] });
    } catch (error) {
      this.options.host.logger.warn({ err: error }, 'Cannot note a sync in the log');
      this.retireSegment();
    }
    if (this.isFull()) this.rotate();
    if (this.unsynced.length > 0) this.schedule(0);
  }

  /** The old segment goes on if there is no room for a new one: what has been admitted is sure of its place there. */
  private rotate(): void {
    try {
      const next = this.newSegment();
      this.retireSegment();
      this.segment = next;
    } catch (error) {
      this.options.host.logger.debug({ err: error }, 'Cannot start a new WAL segment');
    }
  }

  private currentSegment(): SegmentWriter {
    return (this.segment ??= this.newSegment());
  }

  private newSegment(): SegmentWriter {
    const { host, directory } = this.options;
    const segment = new SegmentWriter(host.disk, directory, this.nextSegment, this.unsyncedBytes + GROUP_HEADER_BYTES);
    this.nextSegment++;
    return segment;
  }

  private retireSegment(): void {
    const { segment, syncing } = this;
    this.written = 0;
    this.unwrittenBytes = this.unsyncedBytes;
    if (segment === undefined) return;
    this.oldSegments.push({ number: segment.number, lastSequence: this.lastSequence });
    if (syncing === undefined) segment.close();
    else void syncing.then(() => segment.close());
    this.segment = undefined;
  }

  /** A segment that was started during a failure holds the only copy of nothing durable, so the next try reuses it. */
  private discardRetry(): void {
    if (this.segment === undefined) return;
    this.segment.close();
    this.nextSegment = this.segment.number;
    this.segment = undefined;
  }

  private fail(error: unknown): void {
    const failure = diskError(error, 'write the log');
    if (this.failure === undefined) this.options.host.logger.error({ err: error }, failure.message);
    if (this.failure !== undefined) this.discardRetry();
    this.failure = failure;
    this.retireSegment();
    this.synced.fail(failure);
    this.options.listener.stalled(failure);
    this.schedule(RETRY_MS);
  }
}

function roomFor(records: readonly LogRecord[]): number {
  return records.reduce((sum, record) => sum + record.bytes.length + RECORD_OVERHEAD_BYTES, 0);
}

function dropUpTo(records: LogRecord[], sequence: number): void {
  if (records.length > 0) records.splice(0, Math.max(0, sequence - records[0].sequence + 1));
}
