/**
 * A second engine, which starts from a manifest of the archive and is given the log after it. Its clock stands at the
 * time that it shows, so keys expire as they did then. What does not fit its memory goes to a scratch folder.
 */
import { join } from 'node:path';
import {
  Engine,
  type Host,
  manifestFiles,
  randomHex,
  recordFiles,
  sleep,
  type StoredRecord,
} from '../../engine/index.js';
import type { Archive, Base, LogCursor, Moment, Point } from './archive.js';
import { PastTables } from './past-tables.js';

const MEMTABLE_BYTES = 16 * 2 ** 20;
const BLOCK_CACHE_BYTES = 8 * 2 ** 20;
const MAX_OPEN_FILES = 64;
/** This much of the log is applied in a millisecond or two. */
const SLICE_BYTES = 128 * 1024;
const ID_DIGITS = 12;
const NEAR_MS = 60_000;
const NEAR_COMMITS = 100_000;
const MAX_REUSED_AGE_MS = 60_000;

export interface ReplayPlace {
  readonly host: Host;
  readonly archive: Archive;
  readonly scratchDirectory: string;
}

type Opened = NonNullable<Awaited<ReturnType<Base['open']>>>;

export class Replay implements Moment {
  readonly engine: Engine;
  timeMs: number;
  lastCommit: Moment;
  private readonly log: LogCursor;
  private readAhead: readonly StoredRecord[] = [];
  private taken = 0;
  private sliceBytes = 0;
  private isPastItsCommit = false;
  private readonly startedAtMs: number;

  private constructor(
    private readonly host: Host,
    readonly base: Base,
    { manifest, log }: Opened,
    readonly tables: PastTables,
  ) {
    this.log = log;
    this.startedAtMs = host.clock.now();
    this.timeMs = base.timeMs;
    this.lastCommit = { sequence: manifest.sequence, timeMs: manifest.timeMs };
    tables.link(manifestFiles(manifest).map(({ name }) => name));
    const clock = { now: () => this.timeMs, after: host.clock.after.bind(host.clock) };
    const options = { memtableBytes: MEMTABLE_BYTES, blockCacheBytes: BLOCK_CACHE_BYTES, maxOpenFiles: MAX_OPEN_FILES };
    this.engine = new Engine({ host: { ...host, clock }, store: tables, manifest, options });
  }

  /** Nothing if the base has been collected. */
  static async from(base: Base, { host, archive, scratchDirectory }: ReplayPlace): Promise<Replay | undefined> {
    const id = randomHex(host.random, ID_DIGITS);
    const tables = new PastTables(host.disk, archive, join(scratchDirectory, id), id);
    await host.disk.makeDirectory(tables.directory);
    let opened: Opened | undefined;
    try {
      opened = await base.open();
      return opened && new Replay(host, base, opened, tables);
    } finally {
      if (opened === undefined) await host.disk.removeAll(tables.directory);
    }
  }

  get sequence(): number {
    return this.engine.visibleSequence;
  }

  /** Whether going on from here is likely to be quicker than a new replay, and safe from collection. */
  isShortlyBefore(point: Point): boolean {
    if (this.host.clock.now() - this.startedAtMs > MAX_REUSED_AGE_MS) return false;
    if ('timeMs' in point) return point.timeMs >= this.timeMs && point.timeMs - this.timeMs <= NEAR_MS;
    // One that stands at a time has seen keys expire that its last commit had not.
    return !this.isPastItsCommit && point.sequence >= this.sequence && point.sequence - this.sequence <= NEAR_COMMITS;
  }

  /** No commit lies between the last and this time. */
  waitUntil(timeMs: number): void {
    this.isPastItsCommit ||= timeMs > this.timeMs;
    this.timeMs = timeMs;
  }

  /** The next commit, if the archive has it. */
  async peek(): Promise<StoredRecord | undefined> {
    if (this.taken === this.readAhead.length) {
      this.readAhead = await this.log.read();
      this.taken = 0;
      for (const { bytes } of this.readAhead) this.tables.link(recordFiles(bytes).map(({ name }) => name));
    }
    return this.readAhead.at(this.taken);
  }

  /** Applies the commit that `peek` has given. */
  async advance(): Promise<void> {
    const record = this.readAhead[this.taken++];
    this.timeMs = Math.max(this.timeMs, record.timeMs);
    this.lastCommit = { sequence: record.sequence, timeMs: record.timeMs };
    this.isPastItsCommit = false;
    this.engine.apply(record);
    this.sliceBytes += record.bytes.length;
    if (this.sliceBytes < SLICE_BYTES) return;
    this.sliceBytes = 0;
    const isFull = this.engine.tree.versions.memtableBytes >= MEMTABLE_BYTES;
    await (isFull ? this.engine.spill() : sleep(this.host.clock, 0));
  }

  async close(): Promise<void> {
    this.log.close();
    await this.engine.close();
    await this.host.disk.removeAll(this.tables.directory);
  }
}
