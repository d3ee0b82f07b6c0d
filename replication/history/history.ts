/** Any state of the database within its retained history, and the commits that follow it. */
import { EngineError, messageOf, type StoredRecord } from '../../engine/index.js';
import { type Base, isAfter, isBefore, type Moment, type Point } from './archive.js';
import { Replay, type ReplayPlace } from './replay.js';

export class OutsideHistory extends Error {
  override readonly name = 'OutsideHistory';

  constructor(
    readonly side: 'before' | 'after',
    /** The earliest or the latest that there is. */
    readonly limit: Moment,
  ) {
    const end = side === 'before' ? 'begins' : 'ends';
    super(`History ${end} at ${new Date(limit.timeMs).toISOString()}, sequence ${limit.sequence}`);
  }
}

/** What a running node knows of the end of its log. A program that only reads the archive goes as far as that does. */
export interface LogEnd {
  /** The newest commit that is both visible on the node and in the archive. */
  sequence(): number;
  /** Brings `sequence` up to every commit that has been made so far. */
  catchUp(): Promise<void>;
}

export interface HistoryParts extends ReplayPlace {
  readonly end?: LogEnd;
  /** Times longer ago are refused, even if they happen not to have been collected yet. */
  readonly retentionMs?: number;
}

export class History {
  private scratchCleared: Promise<void> | undefined = undefined;
  private readonly replays = new Set<Replay>();
  private isClosed = false;

  constructor(private readonly parts: HistoryParts) {}

  get retentionMs(): number {
    return this.parts.retentionMs ?? Infinity;
  }

  /** The newest commit that a replay can reach without waiting. */
  get lastSequence(): number {
    return this.parts.end?.sequence() ?? Infinity;
  }

  /** Brings `lastSequence` up to every commit that has been made so far. */
  async catchUp(): Promise<void> {
    await this.parts.end?.catchUp();
  }

  /** The earliest time, and the earliest sequence, that can be replayed. */
  async earliest(): Promise<Moment> {
    return this.earliestOf(await this.parts.archive.bases());
  }

  /** Rejects with `OutsideHistory`. The caller gives the replay to `release`. */
  async replay(point: Point, signal?: AbortSignal): Promise<Replay> {
    const lastSequence = await this.reach(point);
    const replay = await this.startAtOrBefore(point);
    try {
      await this.applyUpTo(replay, point, lastSequence, signal);
      return replay;
    } catch (error) {
      await this.release(replay);
      throw error;
    }
  }

  /** Moves a replay on to a point that is not behind it. */
  async advanceTo(replay: Replay, point: Point, signal?: AbortSignal): Promise<void> {
    const earliest = this.earliestOf([replay.base]);
    if (isAfter(earliest, point)) throw new OutsideHistory('before', await this.earliest());
    await this.applyUpTo(replay, point, await this.reach(point), signal);
  }

  /** The commit after a replay's, unless that is the last. Rejects with `OutsideHistory` if it has been collected. */
  async next(replay: Replay): Promise<StoredRecord | undefined> {
    const { end, archive } = this.parts;
    if (replay.sequence >= this.lastSequence) return undefined;
    const record = await replay.peek();
    if (record !== undefined) return record;
    // The log up to a manifest is there before the manifest is, so this tells its end from a part that has gone.
    const bases = await archive.bases();
    const again = await replay.peek();
    if (again !== undefined || (!end && bases.every(({ sequence }) => sequence <= replay.sequence))) return again;
    if (bases[0].sequence > replay.sequence) throw new OutsideHistory('before', this.earliestOf(bases));
    throw new EngineError('corruption', `The log in ${archive.location} lacks commit ${replay.sequence + 1}`);
  }

  /**
   * The same state from a newer manifest, if there is one; the replay that was given is then released. One that goes on
   * for long has to ask now and then, or its scratch folder grows and the SSTables that it started from are collected.
   */
  async refresh(replay: Replay): Promise<Replay> {
    const { sequence, base } = replay;
    const isBetter = (other: Base) =>
      other.sequence <= sequence && (other.sequence > base.sequence || other.timeMs > base.timeMs);
    const better = (await this.parts.archive.bases()).findLast(isBetter);
    const fresh = better && (await this.start(better));
    if (fresh === undefined) return replay;
    let kept = replay;
    try {
      await this.applyUpTo(fresh, { sequence }, sequence);
      return (kept = fresh);
    } finally {
      await this.release(kept === fresh ? replay : fresh);
    }
  }

  async release(replay: Replay): Promise<void> {
    if (!this.replays.delete(replay)) return;
    const { logger } = this.parts.host;
    await replay.close().catch((error: unknown) => logger.warn({}, `A replay left files behind. ${messageOf(error)}`));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.replays].map((replay) => this.release(replay)));
  }

  /** Returns a sequence that the archive has, and that no commit at or before the point lies beyond. */
  private async reach(point: Point): Promise<number> {
    const { host, end } = this.parts;
    const timeMs = Math.floor(host.clock.now());
    if (!('sequence' in point && point.sequence <= this.lastSequence)) await this.catchUp();
    const latest = { sequence: this.lastSequence, timeMs };
    if (end && isBefore(latest, point)) throw new OutsideHistory('after', latest);
    return latest.sequence;
  }

  private earliestOf([{ sequence, timeMs }]: readonly Moment[]): Moment {
    return { sequence, timeMs: Math.max(timeMs, Math.ceil(this.parts.host.clock.now() - this.retentionMs)) };
  }

  private async startAtOrBefore(point: Point): Promise<Replay> {
    for (;;) {
      const bases = await this.parts.archive.bases();
      if (bases.length === 0) throw new EngineError('invalid', `${this.parts.archive.location} holds no database`);
      const earliest = this.earliestOf(bases);
      const base = bases.findLast((base) => !isAfter(base, point) && base.sequence <= this.lastSequence);
      if (base === undefined || isAfter(earliest, point)) throw new OutsideHistory('before', earliest);
      const replay = await this.start(base);
      if (replay !== undefined) return replay;
    }
  }

  private async start(base: Base): Promise<Replay | undefined> {
    const { host, scratchDirectory } = this.parts;
    await (this.scratchCleared ??= host.disk.removeAll(scratchDirectory));
    const replay = await Replay.from(base, this.parts);
    if (replay === undefined) return undefined;
    this.replays.add(replay);
    if (!this.isClosed) return replay;
    await this.release(replay);
    throw new EngineError('unavailable', 'The node is closing');
  }

  private async applyUpTo(replay: Replay, point: Point, lastSequence: number, signal?: AbortSignal): Promise<void> {
    const wanted = 'sequence' in point ? point.sequence : lastSequence;
    while (replay.sequence < wanted) {
      signal?.throwIfAborted();
      const record = await this.next(replay);
      if (record === undefined && 'sequence' in point) throw new OutsideHistory('after', replay.lastCommit);
      if (record === undefined || isAfter(record, point)) break;
      await replay.advance();
    }
    if ('timeMs' in point && point.timeMs < Infinity) replay.waitUntil(point.timeMs);
  }
}
