/** Runs that belong to no family yet: those of a bulk load, or of a transaction too large for memory. */
import type { PackedEntries } from '../bulk/packed-entries.js';
import type { MergeInput } from '../compaction/job.js';
import type { JobService } from '../compaction/job-service.js';
import { diskError } from '../disk.js';
import { EngineError, invariant } from '../errors.js';
import type { FamilyOptions } from '../family.js';
import { compareBytes, copyBytes, NO_BYTES, writeKey } from '../format/bytes.js';
import type { Clock, Host } from '../host/host.js';
import type { Key, KeyRange } from '../keys.js';
import { checkExpiry, checkSizes } from '../limits.js';
import type { RunMeta } from '../manifest/manifest.js';
import { type CursorOwner, SourceCursor } from '../read/cursor.js';
import { RawEntry, Scan, sharedProbe } from '../read/source.js';
import type { Direction, StoredCursor, StoredEntry } from '../reader.js';
import type { OpenTables } from './open-tables.js';
import { Output } from './output.js';
import { RunWriter } from './run-writer.js';
import type { Run } from './run.js';

export interface NewRun {
  readonly run: PrivateRun;
  /** The first key that came twice. */
  readonly duplicate: Key | undefined;
}

/** Reads show tombstones and expired keys, and may throw `Pending`. */
export class PrivateRun implements CursorOwner {
  readonly tables: RunMeta;
  private released = false;

  constructor(
    private readonly run: Run,
    private readonly openTables: OpenTables,
    readonly clock: Clock,
  ) {
    this.tables = run.tables.map((table) => table.meta);
  }

  get(key: Key): StoredEntry | undefined {
    this.checkReadable();
    return this.run.get(sharedProbe.aim(key));
  }

  cursor(range: KeyRange, direction: Direction): StoredCursor {
    const source = this.run.source(new Scan(range, direction)) ?? { next: () => undefined };
    return new SourceCursor(this, source, undefined);
  }

  /** The files go, unless a commit has ingested them. */
  release(): void {
    if (!this.released) this.openTables.release(this.run);
    this.released = true;
  }

  checkReadable(): void {
    if (this.released) throw new EngineError('invalid', 'The run has been released');
  }
}

/** Takes keys in ascending order, on the calling thread, and keeps none of the caller's memory. */
export class PrivateRunWriter {
  private readonly writer: RunWriter;
  /** A table writer looks back at the last key, so entries take turns in two buffers. */
  private entry = new RawEntry();
  private previous = new RawEntry();
  private isEmpty = true;

  constructor(
    private readonly output: Output,
    family: FamilyOptions,
    private readonly adopt: (tables: RunMeta) => PrivateRun,
  ) {
    this.writer = new RunWriter(output, { family, isSmall: false, valueFilesToEmpty: [] });
  }

  /** No value is a tombstone. */
  add(key: Key, value: Buffer | undefined, expiresAtMs = 0): void {
    const bytes = value ?? NO_BYTES;
    checkSizes(key.length, bytes.length);
    const buffer = this.bufferFor(key.length + bytes.length);
    copyBytes(bytes, 0, bytes.length, buffer, writeKey(key, buffer, 0));
    this.write(key.length, bytes.length, value === undefined, expiresAtMs);
  }

  async finish(): Promise<PrivateRun> {
    try {
      const tables = this.writer.finish();
      await this.output.finish();
      return this.adopt(tables);
    } catch (error) {
      await this.output.abandon();
      throw diskError(error, 'write an SSTable');
    }
  }

  /** In place of `finish`. It is all that can be done after a failed `add`. */
  abandon(): void {
    void this.output.abandon();
  }

  private bufferFor(bytes: number): Buffer {
    if (this.entry.buffer.length < bytes) this.entry.buffer = Buffer.allocUnsafe(bytes);
    return this.entry.buffer;
  }

  private write(keyBytes: number, valueBytes: number, deleted: boolean, expiresAtMs: number): void {
    const { entry, previous } = this;
    checkExpiry(expiresAtMs);
    const ascends = this.isEmpty || compareBytes(previous.buffer, 0, previous.keyEnd, entry.buffer, 0, keyBytes) < 0;
    invariant(ascends, 'the keys of a run ascend');
    entry.keyEnd = entry.start = keyBytes;
    entry.end = keyBytes + valueBytes;
    entry.deleted = deleted;
    entry.expiresAtMs = expiresAtMs;
    try {
      this.writer.add(entry);
    } catch (error) {
      throw diskError(error, 'write an SSTable');
    }
    this.entry = previous;
    this.previous = entry;
    this.isEmpty = false;
  }
}

export class PrivateRuns {
  /** Sorts go one at a time, and so do merges, which bounds the threads and the memory of bulk work. */
  private lastSort: Promise<unknown> = Promise.resolve();
  private lastMerge: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly host: Host,
    private readonly tables: OpenTables,
    private readonly jobs: JobService,
  ) {}

  create(family: FamilyOptions): PrivateRunWriter {
    const output = new Output(this.host.disk, this.jobs.newOutput());
    return new PrivateRunWriter(output, family, (tables) => {
      this.jobs.announce(output.files);
      return new PrivateRun(this.tables.retain(tables), this.tables, this.host.clock);
    });
  }

  /** Of entries that have the same key, the last counts. */
  sort(entries: PackedEntries, family: FamilyOptions): Promise<NewRun> {
    const result = this.lastSort.then(() => this.runJob([entries], family));
    this.lastSort = result.catch(() => {});
    return result;
  }

  /** `runs` go from newest to oldest, and stay the caller's. */
  merge(runs: readonly PrivateRun[], family: FamilyOptions): Promise<NewRun> {
    const result = this.lastMerge.then(() => {
      for (const run of runs) run.checkReadable();
      const inputs = runs.map((run) => run.tables).filter((tables) => tables.length > 0);
      return this.runJob(inputs, family);
    });
    this.lastMerge = result.catch(() => {});
    return result;
  }

  private async runJob(inputs: readonly MergeInput[], family: FamilyOptions): Promise<NewRun> {
    const merges = [{ family, inputs, isBottom: false, valueFilesToEmpty: [] }];
    const outcome = await this.jobs.run({ memtables: [], merges, expiredUpToMs: 0 });
    return {
      run: new PrivateRun(outcome.runs[0], this.tables, this.host.clock),
      duplicate: outcome.merged[0].duplicate,
    };
  }
}
