import type { Batch, FamilyChange, Ingest } from '../batch.js';
import { SortingLoader } from '../bulk/sorting-loader.js';
import { EngineError } from '../errors.js';
import { DEFAULT_FAMILY_OPTIONS, type FamilyId, type FamilyOptions, noSuchFamily } from '../family.js';
import { sleep } from '../host/host.js';
import type { Key } from '../keys.js';
import { checkWrite } from '../limits.js';
import { Pending } from '../pending.js';
import { checkWritable, type Era } from './era.js';
import { type LockClient, LockOwner } from './locks/lock-owner.js';
import type { BulkLoader, Savepoint, Transaction } from './types.js';
import { FamilyEdits } from './writes/family-edits.js';
import { WriteSet, type WriteSetClient } from './writes/write-set.js';

/** A commit with more writes than this gives the thread back between its steps. */
const MAX_WRITES_IN_ONE_GO = 2048;

/**
 * What a transaction gathers on its way to a commit: locks, writes and changes to families. Each part is made at its
 * first use, and one that only reads its snapshot has no workspace at all.
 */
export class Workspace implements LockClient, WriteSetClient {
  readonly owner: LockOwner;
  writeSet: WriteSet | undefined = undefined;
  edits: FamilyEdits | undefined = undefined;
  private loaders: SortingLoader[] | undefined = undefined;

  constructor(
    private readonly era: Era,
    private readonly transaction: Transaction,
  ) {
    this.owner = new LockOwner(era.locks, this, era.tree.clock, era.limits.maxKeyLocks);
  }

  get writes(): WriteSet {
    return (this.writeSet ??= new WriteSet(this.era.tree, this.era.limits.spillBytes, this));
  }

  get lockTimeoutMs(): number {
    return this.transaction.lockTimeoutMs;
  }

  rollback(): void {
    this.transaction.rollback();
  }

  optionsOf(family: FamilyId): FamilyOptions {
    return this.edits?.optionsOf(family) ?? this.era.tree.newestFamily(family)?.options ?? DEFAULT_FAMILY_OPTIONS;
  }

  spilled(isSpilled: (family: FamilyId, key: Key) => boolean): void {
    this.owner.forgetSpilled(isSpilled);
  }

  undoing(family: FamilyId, key: Key): void {
    this.owner.relist(family, key);
  }

  isPrivate(family: FamilyId): boolean {
    return this.edits?.isPrivate(family) === true;
  }

  /** Does all that may refuse or delay a write, except locking. */
  prepareWrite(family: FamilyId, key: Key, value: Buffer | undefined): void {
    checkWritable(this.era);
    checkWrite(key, value?.length ?? 0);
    if (!this.isPrivate(family) && this.era.tree.newestFamily(family) === undefined) throw noSuchFamily(family);
    this.writes.makeRoom();
  }

  edit(change: FamilyChange): FamilyId {
    checkWritable(this.era);
    (this.edits ??= new FamilyEdits(this.era.tree)).add(change, this.writes.nextStep());
    return change.id;
  }

  bulkLoad(family: FamilyId): BulkLoader {
    if (!this.isPrivate(family)) throw new EngineError('invalid', 'Only a new family can be loaded in bulk');
    const { tree, limits } = this.era;
    const loader = new SortingLoader(tree, this.optionsOf(family), limits.spillBytes, (runs) =>
      this.writes.addLoaded(family, runs),
    );
    (this.loaders ??= []).push(loader);
    return loader;
  }

  rollbackTo(savepoint: Savepoint): void {
    this.writes.rollbackTo(savepoint);
    this.edits?.undoAfter(savepoint);
  }

  /** Commits, and releases everything however that goes. Returns nothing if there is nothing to commit. */
  commit(): Promise<void> | undefined {
    const { writeSet } = this;
    if (writeSet && (writeSet.spillsAtCommit || writeSet.bufferedCount > MAX_WRITES_IN_ONE_GO))
      return this.commitLarge();
    const writes = this.writeSet?.buffered() ?? [];
    const familyChanges = this.edits?.changes ?? [];
    if (writes.length > 0 || familyChanges.length > 0 || this.writeSet?.usesDisk) {
      return this.commitBatch({ familyChanges, ingests: [], writes });
    }
    this.release();
    return undefined;
  }

  /** `sequence` is the commit, if it is not durable yet. */
  release(sequence?: number): void {
    this.owner.releaseAll(sequence);
    this.writeSet?.release();
    this.loaders?.forEach((loader) => loader.close());
    this.era.locks.sweep(this.era.tree.visibleSequence);
  }

  private async commitLarge(): Promise<void> {
    const { clock } = this.era.tree;
    let writes;
    try {
      await this.writes.spillForCommit();
      await sleep(clock, 0);
      writes = this.writes.buffered();
      await sleep(clock, 0);
    } catch (error) {
      this.release();
      throw error;
    }
    await this.commitBatch({ familyChanges: this.edits?.changes ?? [], ingests: [], writes });
  }

  /** An ordinary commit reaches the log and lets its locks go before this returns. */
  private async commitBatch(buffered: Batch): Promise<void> {
    const { tree, locks } = this.era;
    const { usesDisk } = this.writes;
    let sequence: number | undefined;
    try {
      const batch = usesDisk ? { ...buffered, ingests: await this.ingests() } : buffered;
      let outcome = this.append(batch);
      for (; outcome instanceof Pending; outcome = this.append(batch)) await outcome.ready;
      sequence = outcome;
      // Claims and family changes leave no marks in the lock table, so they are held until the commit is durable.
      if (usesDisk || this.owner.hasEscalated || batch.familyChanges.length > 0) await tree.whenVisible(sequence);
      for (const { kind, id } of batch.familyChanges) if (kind === 'drop') locks.forgetFamily(id);
    } finally {
      this.release(sequence);
    }
    await tree.whenVisible(sequence);
  }

  private ingests(): Promise<Ingest[]> {
    return this.writes.ingests((family) => this.edits?.isDropped(family) !== true);
  }

  private append(batch: Batch): number | Pending {
    try {
      checkWritable(this.era);
      return this.era.tree.commit(batch);
    } catch (error) {
      if (error instanceof Pending) return error;
      throw error;
    }
  }
}
