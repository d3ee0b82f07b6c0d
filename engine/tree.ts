/**
 * The LSM tree: the state of all families, and the one path by which it changes.
 *
 * A commit is *applied* when it takes its place in the log. Reads of the newest state, which locking reads use, see it
 * from then on. It becomes *visible* to snapshots when the journal says that it is durable.
 */
import type { Batch } from './batch.js';
import { JobService } from './compaction/job-service.js';
import { EngineError, invariant } from './errors.js';
import { type Family, type FamilyId, noSuchFamily } from './family.js';
import type { Clock, Host } from './host/host.js';
import type { Journal, StoredRecord } from './journal.js';
import type { Key, KeyRange } from './keys.js';
import { checkSize, MAX_COMMIT_BYTES } from './limits.js';
import type { Manifest } from './manifest/manifest.js';
import { roomFor } from './memtable/memtable.js';
import type { EngineOptions } from './options.js';
import { NewestCursor } from './read/newest-cursor.js';
import { VersionSnapshot } from './read/snapshot.js';
import { findIn } from './read/view-reads.js';
import { type Direction, isLive, type Snapshot, type StoredCursor, type StoredEntry } from './reader.js';
import { OpenTables } from './sstable/open-tables.js';
import { PrivateRuns } from './sstable/private-runs.js';
import { CommitQueue } from './state/commit-queue.js';
import { checkFamilyChanges, viewOf, type Views } from './state/family-view.js';
import type { Version } from './state/version.js';
import { Versions } from './state/versions.js';
import { Watchers } from './state/watchers.js';
import type { TableStore } from './table-store.js';
import { encodeBatch, ingestedFiles, RecordReader } from './wal/record.js';

/** The state as of one commit, in a form that no later commit changes. */
export interface Cut extends Pick<Manifest, 'sequence' | 'timeMs' | 'nextFamilyId'> {
  readonly views: Views;
  readonly memtables: Version['memtables'];
}

type Log = Pick<Journal, 'admit' | 'append'>;

export class Tree {
  readonly clock: Clock;
  readonly tables: OpenTables;
  readonly versions: Versions;
  readonly jobs: JobService;
  readonly runs: PrivateRuns;
  readonly watchers: Watchers;
  /** Changes when what a writing transaction has seen may no longer hold: on a jump, and with the role. */
  generation = 0;
  lastSequence = 0;
  visibleSequence = 0;
  private lastTimeMs = 0;
  private nowMs = 0;
  /** After every id that has been committed, and after every one that has been handed out. */
  private nextFamilyId = 0;
  private nextFreeFamilyId = 0;
  private log: Log | undefined = undefined;
  private readonly queue = new CommitQueue();

  constructor(
    readonly host: Host,
    store: TableStore,
    manifest: Manifest,
    readonly options: EngineOptions,
  ) {
    this.clock = host.clock;
    this.tables = new OpenTables(host.disk, store, options);
    this.versions = new Versions(this.tables, options, manifest);
    this.jobs = new JobService(host, this.tables, options);
    this.runs = new PrivateRuns(host, this.tables, this.jobs);
    this.watchers = new Watchers(host.logger);
    this.startFrom(manifest);
  }

  get writable(): boolean {
    return this.log !== undefined;
  }

  get manifest(): Manifest {
    return this.versions.current.manifest;
  }

  /** Never runs backwards, so a key that has expired stays so. */
  now(): number {
    return (this.nowMs = Math.max(this.nowMs, Math.floor(this.clock.now())));
  }

  checkReadable(): Version {
    const { current } = this.versions;
    if (current.lost !== undefined) throw current.lost;
    return current;
  }

  snapshot(): Snapshot {
    this.checkReadable();
    return new VersionSnapshot(this.versions, this.visibleSequence, this.now(), this.clock);
  }

  newestFamily(id: FamilyId): Family | undefined {
    return this.versions.current.newest.get(id)?.family;
  }

  /** The newest entry, even a tombstone or an expired one, unless a compaction has dropped it. May throw `Pending`. */
  findNewest(family: FamilyId, key: Key): StoredEntry | undefined {
    const { newest, memtables } = this.checkReadable();
    return findIn(viewOf(newest, family), memtables, this.lastSequence, key);
  }

  getNewest(family: FamilyId, key: Key): StoredEntry | undefined {
    const entry = this.findNewest(family, key);
    return entry !== undefined && isLive(entry, entry.expiresAtMs === 0 ? 0 : this.now()) ? entry : undefined;
  }

  newestCursor(family: FamilyId, range: KeyRange, direction: Direction): StoredCursor {
    return new NewestCursor(this, family, range, direction);
  }

  allocateFamilyId(): FamilyId {
    this.nextFreeFamilyId = Math.max(this.nextFreeFamilyId, this.nextFamilyId);
    return this.nextFreeFamilyId++;
  }

  /** Applies a batch and returns its sequence. If it throws, `Pending` included, it has done nothing. */
  commit(batch: Batch): number {
    const { log } = this;
    const { newest } = this.checkReadable();
    if (log === undefined) throw new EngineError('read-only', 'This node follows another and takes no writes');
    checkBatch(newest, batch);
    const bytes = encodeBatch(batch);
    checkSize('commit', roomFor(bytes.length, batch.writes.length), MAX_COMMIT_BYTES);
    log.admit(bytes.length);
    const tables = batch.ingests.length === 0 ? [] : ingestedFiles(batch).map(({ name }) => name);
    const record = { sequence: this.lastSequence + 1, timeMs: this.now(), bytes, tables };
    this.apply(record);
    log.append(record);
    return record.sequence;
  }

  /** Returns nothing if the commit is visible already. Rejects with `outcome-unknown`. */
  whenVisible(sequence: number): Promise<void> | undefined {
    if (sequence <= this.visibleSequence) return undefined;
    return this.queue.whenTaken(sequence);
  }

  apply(record: StoredRecord): void {
    const { sequence } = record;
    invariant(sequence === this.lastSequence + 1, 'records are applied in order');
    const reader = new RecordReader(record.bytes);
    const structure = reader.structure();
    const writes = reader.countWrites();
    if (writes > 0) {
      const memtable = this.versions.memtableWithRoom(roomFor(record.bytes.length, writes));
      while (reader.next()) memtable.add(reader, sequence);
    }
    if (structure !== undefined) {
      this.versions.current.apply({ ...structure, sequence });
      for (const { id } of structure.familyChanges) this.nextFamilyId = Math.max(this.nextFamilyId, id + 1);
    }
    this.lastSequence = sequence;
    this.lastTimeMs = record.timeMs;
    this.nowMs = Math.max(this.nowMs, record.timeMs);
    this.queue.push(record);
  }

  /** Makes the commits up to `sequence` visible, one by one. */
  reveal(sequence: number): void {
    for (let record = this.queue.takeUpTo(sequence); record !== undefined; record = this.queue.takeUpTo(sequence)) {
      this.visibleSequence = record.sequence;
      this.versions.current.reveal(record.sequence);
      this.watchers.committed(record);
    }
  }

  turnAwayWaiters(cause: Error): void {
    this.queue.turnAway(cause);
  }

  /** Where commits go; `undefined` while the tree follows. */
  setLog(log: Log | undefined): void {
    this.log = log;
    this.generation++;
  }

  cut(): Cut {
    const { newest, memtables } = this.checkReadable();
    this.versions.sealMemtable();
    const { lastSequence: sequence, lastTimeMs: timeMs, nextFamilyId } = this;
    return { sequence, timeMs, nextFamilyId, views: newest, memtables: [...memtables] };
  }

  advance(manifest: Manifest): void {
    const isInHistory = manifest.sequence >= this.manifest.sequence && manifest.sequence <= this.visibleSequence;
    invariant(isInHistory, 'a manifest covers only durable commits, and no fewer than the one before');
    this.nowMs = Math.max(this.nowMs, manifest.expiredUpToMs);
    this.versions.advance(manifest, this.visibleSequence);
  }

  reset(manifest: Manifest): void {
    this.queue.discard(new Error('this node has moved to another state'));
    this.versions.reset(manifest);
    this.startFrom(manifest);
    this.generation++;
    this.watchers.replaced();
  }

  close(): void {
    const reason = new EngineError('unavailable', 'The engine is closed');
    this.queue.discard(reason);
    this.tables.close();
    this.versions.close(reason);
  }

  private startFrom(manifest: Manifest): void {
    this.lastSequence = this.visibleSequence = manifest.sequence;
    this.lastTimeMs = manifest.timeMs;
    this.nowMs = Math.max(this.nowMs, manifest.timeMs, manifest.expiredUpToMs);
    this.nextFamilyId = manifest.nextFamilyId;
  }
}

function checkBatch(views: Views, { familyChanges, ingests, writes }: Batch): void {
  if (familyChanges.length > 0) checkFamilyChanges(views, familyChanges);
  const check = (family: FamilyId): void => {
    if (!views.has(family) && !familyChanges.some(({ id }) => id === family)) throw noSuchFamily(family);
  };
  for (const { family } of ingests) check(family);
  for (const { family } of writes) check(family);
}
