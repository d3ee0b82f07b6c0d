import { EngineError } from '../errors.js';
import { type FamilyId, type FamilyOptions, resolveFamilyOptions } from '../family.js';
import type { Key, KeyRange } from '../keys.js';
import { Pending } from '../pending.js';
import { type Cursor, type Direction, type Entry, isLive, type Snapshot } from '../reader.js';
import { checkWritable, type Era, isCurrent } from './era.js';
import { LockingCursor } from './locking-cursor.js';
import type { KeyLock } from './locks/key-lock.js';
import type { BulkLoader, EntryTest, Isolation, Locking, Savepoint, Transaction, TransactionOptions } from './types.js';
import { Workspace } from './workspace.js';
import { OverlayCursor, type Version } from './writes/overlay-cursor.js';
import type { WriteView } from './writes/write-set.js';

const SHARED: Locking = { mode: 'shared', busy: 'wait' };
const EXCLUSIVE: Locking = { mode: 'exclusive', busy: 'wait' };

/**
 * The isolation levels: which state each kind of read sees, and what it locks.
 *
 * | Level           | Plain reads                | Locking reads and writes                          |
 * | --------------- | -------------------------- | ------------------------------------------------- |
 * | read-committed  | a snapshot for a statement | the newest state; keys                            |
 * | repeatable-read | one snapshot               | the newest state; keys and gaps                   |
 * | snapshot        | one snapshot               | the same, and fail on a key changed since         |
 * | serializable    | shared locking reads       | the newest state; keys and gaps                   |
 *
 * A follower has no writers to keep out, so there every read is a plain read of the snapshot.
 */
export class TreeTransaction implements Transaction {
  readonly isolation: Isolation;
  active = true;
  lockTimeoutMs: number;
  private snapshot: Snapshot | undefined = undefined;
  private workspace: Workspace | undefined = undefined;
  private adopted: Set<FamilyId> | undefined = undefined;
  /** The newest commit that a locking read may have seen before it was durable. */
  private seenSequence = 0;
  /** The instant at which the transaction's own writes are judged to have expired. */
  private nowMs = 0;
  /** Under read-committed: for each family, the lock that the latest locking read took, if it took one. */
  private releasable: Map<FamilyId, KeyLock> | undefined = undefined;

  constructor(
    private readonly era: Era,
    options: TransactionOptions,
  ) {
    this.isolation = options.isolation;
    this.lockTimeoutMs = options.lockTimeoutMs;
  }

  takeSnapshot(): void {
    this.checkActive();
    this.snapshot ??= this.era.tree.snapshot();
  }

  endStatement(): void {
    if (this.isRepeatable) return;
    this.releasable = undefined;
    this.releaseSnapshot();
  }

  get(family: FamilyId, key: Key): Entry | undefined {
    if (this.isolation === 'serializable' && this.era.writable) return this.getLocked(family, key, SHARED);
    const snapshot = this.currentSnapshot();
    const own = this.workspace?.writeSet?.getOverSnapshot(family, key);
    const contents = this.contentsOf(family);
    if (own !== undefined) return this.ifLive(own);
    if (contents === undefined) return undefined;
    return this.adopted?.has(family) ? this.era.tree.getNewest(contents, key) : snapshot.get(contents, key);
  }

  cursor(family: FamilyId, range: KeyRange, direction: Direction): Cursor {
    if (this.isolation === 'serializable' && this.era.writable) {
      return this.lockingCursor(family, range, direction, SHARED);
    }
    const snapshot = this.currentSnapshot();
    const contents = this.contentsOf(family);
    const own = this.workspace?.writeSet?.viewOverSnapshot(family);
    if (contents === undefined) return this.overlay(own, undefined, range, direction);
    const committed = this.adopted?.has(family)
      ? this.era.tree.newestCursor(contents, range, direction)
      : snapshot.cursor(contents, range, direction);
    return this.overlay(own, committed, range, direction);
  }

  lock(family: FamilyId, key: Key, locking: Locking): boolean {
    const { owner } = this.work();
    if (locking.mode === 'exclusive') owner.isFavoured = true;
    const lock = owner.acquire(family, key, locking);
    if (lock === undefined) return false;
    owner.newest = undefined;
    this.releasable?.delete(family);
    const visible = lock.sequence === 0 ? undefined : this.whenVisible(lock.sequence);
    if (visible !== undefined) throw new Pending(visible);
    return true;
  }

  getLocked(family: FamilyId, key: Key, locking: Locking): Entry | undefined {
    if (!this.era.writable) return this.get(family, key);
    const workspace = this.work();
    checkWritable(this.era);
    const lock = workspace.isPrivate(family) ? undefined : this.lockNewest(family, key, locking);
    if (lock === undefined && !workspace.isPrivate(family)) return undefined;

    const own = workspace.writeSet?.get(family, key);
    const contents = this.contentsOf(family);
    const committed = own !== undefined || contents === undefined ? undefined : this.era.tree.getNewest(contents, key);
    if (lock !== undefined) this.noteRead(lock);
    return own === undefined ? committed : this.ifLive(own);
  }

  lockingCursor(
    family: FamilyId,
    range: KeyRange,
    direction: Direction,
    locking: Locking,
    isWanted?: EntryTest,
  ): Cursor {
    if (!this.era.writable) return this.cursor(family, range, direction);
    const { owner, writeSet } = this.work();
    const { tree, locks } = this.era;
    const contents = this.contentsOf(family);
    const own = writeSet?.view(family);
    const open = (part: KeyRange): Cursor => {
      const committed = contents === undefined ? undefined : tree.newestCursor(contents, part, direction);
      return this.overlay(own, committed, part, direction);
    };
    if (contents !== family) return open(range);

    const familyLocks = locks.family(family);
    const check = (): void => {
      this.checkActive();
      checkWritable(this.era);
      // A key that an undurable commit has deleted is never met, so the scan depends on the whole family.
      this.noteSeen(familyLocks.sequence);
    };
    const isChoosy = isWanted !== undefined && !this.isRepeatable;
    const firstTry: Locking = isChoosy ? { mode: locking.mode, busy: 'skip' } : locking;
    const lock = (key: Key, entry: Cursor | undefined): boolean => {
      let taken = this.lockNewest(family, key, firstTry);
      if (taken === undefined && isChoosy && entry && isWanted(entry)) taken = this.lockNewest(family, key, locking);
      if (taken !== undefined) this.noteRead(taken);
      return taken !== undefined;
    };
    // A key that has been deleted since the snapshot is a conflict too.
    const remembered = this.snapshotToMatch(family)?.cursor(family, range, direction);
    const locksGaps = this.isRepeatable;
    return new LockingCursor(
      { tree, owner, family: familyLocks, direction, locksGaps, remembered, open, check, lock },
      range,
    );
  }

  unlockUnmatched(family: FamilyId, key: Key): void {
    const lock = this.releasable?.get(family);
    if (lock?.key !== key || !this.active) return;
    const { owner, writeSet } = this.work();
    this.releasable?.delete(family);
    if (writeSet?.get(family, key) === undefined) owner.release(lock);
  }

  put(family: FamilyId, key: Key, value: Buffer, expiresAtMs = 0): void {
    this.write(family, key, value, expiresAtMs);
  }

  delete(family: FamilyId, key: Key): void {
    this.write(family, key, undefined, 0);
  }

  isStale(family: FamilyId, key: Key): boolean {
    const { snapshot, workspace } = this;
    if (snapshot === undefined || this.isolation !== 'repeatable-read') return false;
    if (this.adopted?.has(family) || !snapshot.hasFamily(family)) return false;
    return workspace?.writeSet?.get(family, key) === undefined && this.hasChangedSince(snapshot, family, key);
  }

  hide(family: FamilyId, key: Key): void {
    this.work().writes.hide(family, key);
  }

  adoptFamily(family: FamilyId): void {
    (this.adopted ??= new Set()).add(family);
  }

  get writtenBytes(): number {
    return this.workspace?.writeSet?.writtenBytes ?? 0;
  }

  savepoint(): Savepoint {
    return this.work().writes.savepoint();
  }

  rollbackTo(savepoint: Savepoint): void {
    if (this.active) this.work().rollbackTo(savepoint);
  }

  releaseSavepoint(savepoint: Savepoint): void {
    this.workspace?.writeSet?.releaseSavepoint(savepoint);
  }

  createFamily(name: string, options: Partial<FamilyOptions> = {}): FamilyId {
    return this.work().edit({ kind: 'create', name, options: resolveFamilyOptions(options), id: this.newFamilyId() });
  }

  dropFamily(id: FamilyId): void {
    this.work().edit({ kind: 'drop', id });
  }

  renameFamily(id: FamilyId, name: string): void {
    this.work().edit({ kind: 'rename', id, name });
  }

  cloneFamily(source: FamilyId, name: string): FamilyId {
    return this.work().edit({ kind: 'clone', source, name, id: this.newFamilyId() });
  }

  configureFamily(id: FamilyId, options: Partial<FamilyOptions>): void {
    this.work().edit({ kind: 'configure', id, options });
  }

  bulkLoad(family: FamilyId): BulkLoader {
    return this.work().bulkLoad(family);
  }

  settled(): Promise<void> | undefined {
    const visible = this.seenSequence === 0 ? undefined : this.whenVisible(this.seenSequence);
    if (visible === undefined) this.seenSequence = 0;
    return visible;
  }

  commit(): Promise<void> | undefined {
    this.checkActive();
    // A commit of its own comes after all that the transaction has seen.
    return this.end()?.commit() ?? this.settled();
  }

  rollback(): void {
    if (this.active) this.end()?.release();
  }

  interrupt(reason: Error): void {
    this.workspace?.owner.interrupt(reason);
  }

  private get isRepeatable(): boolean {
    return this.isolation !== 'read-committed' && this.isolation !== 'read-uncommitted';
  }

  private checkActive(): void {
    if (!this.active) throw new EngineError('invalid', 'The transaction has ended');
  }

  private work(): Workspace {
    this.checkActive();
    return (this.workspace ??= new Workspace(this.era, this));
  }

  private end(): Workspace | undefined {
    const { workspace } = this;
    this.active = false;
    this.workspace = undefined;
    this.releaseSnapshot();
    return workspace;
  }

  private newFamilyId(): FamilyId {
    checkWritable(this.era);
    return this.era.tree.allocateFamilyId();
  }

  private currentSnapshot(): Snapshot {
    if (this.snapshot !== undefined) return this.snapshot;
    this.checkActive();
    // The snapshot must not be older than what locking reads have already shown.
    const settled = this.settled();
    if (settled !== undefined) throw new Pending(settled);
    return (this.snapshot = this.era.tree.snapshot());
  }

  private releaseSnapshot(): void {
    this.snapshot?.release();
    this.snapshot = undefined;
    this.nowMs = 0;
  }

  /** The committed family that holds what this one starts from. */
  private contentsOf(family: FamilyId): FamilyId | undefined {
    const edits = this.workspace?.edits;
    return edits === undefined ? family : edits.contentsOf(family);
  }

  private ifLive(version: Version): Entry | undefined {
    return isLive(version, version.expiresAtMs === 0 ? 0 : this.now()) ? version : undefined;
  }

  private now(): number {
    return (this.nowMs ||= this.era.tree.now());
  }

  private overlay(
    own: WriteView | undefined,
    committed: Cursor | undefined,
    range: KeyRange,
    direction: Direction,
  ): Cursor {
    if (own === undefined && committed !== undefined) return committed;
    const layers = own?.(range, direction) ?? [];
    if (committed !== undefined) layers.push(committed);
    return new OverlayCursor(layers, direction, this.now());
  }

  private write(family: FamilyId, key: Key, value: Buffer | undefined, expiresAtMs: number): void {
    const workspace = this.work();
    workspace.prepareWrite(family, key, value);
    const lock = workspace.isPrivate(family) ? undefined : this.lockNewest(family, key, EXCLUSIVE);
    if (lock !== undefined) workspace.owner.announceWrite(lock);
    workspace.writes.add(family, key, value, expiresAtMs);
    if (lock !== undefined) workspace.owner.wrote(lock);
  }

  /** Locks a key whose newest version is about to be read or replaced. Returns nothing if it is skipped. */
  private lockNewest(family: FamilyId, key: Key, locking: Locking): KeyLock | undefined {
    const snapshot = this.snapshotToMatch(family);
    const lock = this.work().owner.acquire(family, key, locking);
    if (lock === undefined || snapshot === undefined || !this.hasChangedSince(snapshot, family, key)) return lock;
    this.noteSeen(lock.sequence);
    this.rollback();
    throw new EngineError('conflict', 'Another transaction changed the key after this one took its snapshot');
  }

  /** The snapshot that the newest state has to agree with, where the first committer wins. */
  private snapshotToMatch(family: FamilyId): Snapshot | undefined {
    return this.isolation === 'snapshot' && !this.adopted?.has(family) ? this.currentSnapshot() : undefined;
  }

  private hasChangedSince(snapshot: Snapshot, family: FamilyId, key: Key): boolean {
    const { tree } = this.era;
    if (tree.lastSequence === snapshot.sequence) return false;
    const newest = tree.findNewest(family, key);
    if (newest !== undefined) return newest.sequence > snapshot.sequence;
    // Compaction may already have dropped the deletion.
    return snapshot.hasFamily(family) && snapshot.get(family, key) !== undefined;
  }

  private noteRead(lock: KeyLock): void {
    this.noteSeen(Math.max(lock.sequence, lock.family.unlistedSequence));
    if (this.isRepeatable) return;
    const { owner } = this.work();
    this.releasable ??= new Map();
    if (owner.newest === lock) this.releasable.set(lock.family.id, lock);
    else this.releasable.delete(lock.family.id);
    owner.newest = undefined;
  }

  private noteSeen(sequence: number): void {
    if (sequence > this.seenSequence && sequence > this.era.tree.visibleSequence) this.seenSequence = sequence;
  }

  private whenVisible(sequence: number): Promise<void> | undefined {
    if (isCurrent(this.era)) return this.era.tree.whenVisible(sequence);
    const message = 'The engine stopped leading before a commit that was read became durable';
    return Promise.reject(new EngineError('unavailable', message));
  }
}
