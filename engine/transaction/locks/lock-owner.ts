import type { Clock } from '../../host/host.js';
import { EngineError } from '../../errors.js';
import type { FamilyId } from '../../family.js';
import { type Key, keyAfter, type KeyRange } from '../../keys.js';
import { Pending } from '../../pending.js';
import type { Locking } from '../types.js';
import type { WriteSet } from '../writes/write-set.js';
import { deadlockVictim } from './deadlock.js';
import { Claim, type FamilyLocks } from './family-locks.js';
import type { KeyLock, LockMode } from './key-lock.js';
import type { LockTable } from './lock-table.js';
import { removeFrom } from './short-list.js';

const FAVOURED_WEIGHT = 2 ** 40;
/** Later writes stand for their own locks, so that a load does not fill the lock table. */
const MAX_LISTED_WRITES = 1024;
/** A row's locks are taken just before its writes, so they are among the last few. */
const RECENT_LOCKS = 16;

/** The transaction behind an owner. */
export interface LockClient {
  readonly writes: WriteSet;
  readonly lockTimeoutMs: number;
  /** Rolls back, and so releases everything. */
  rollback(): void;
}

interface Wait {
  readonly ready: Promise<void>;
  readonly blockers: () => LockOwner[];
  /** Ends the wait: without an error the caller tries again. */
  readonly end: (error?: Error) => void;
}

/** One transaction's side of the lock table: what it holds, and the one thing that it may be waiting for. */
export class LockOwner {
  /** The lock most recently gained on a key that was not held before. */
  newest: KeyLock | undefined = undefined;
  writeCount = 0;
  /** Outweighs all who are not: a schema change holds few locks, however much it has done. */
  isFavoured = false;
  private held: KeyLock[] = [];
  private readonly written: FamilyLocks[] = [];
  private readonly claimed: FamilyLocks[] = [];
  /** Those who wait for a claim of this owner's. */
  private followers: Set<LockOwner> | undefined = undefined;
  private wait: Wait | undefined = undefined;
  private escalateAtCount: number;

  constructor(
    readonly table: LockTable,
    private readonly client: LockClient,
    private readonly clock: Clock,
    private readonly maxKeyLocks: number,
  ) {
    this.escalateAtCount = maxKeyLocks;
  }

  get writes(): WriteSet {
    return this.client.writes;
  }

  /** How much work a rollback would throw away. */
  get weight(): number {
    return this.held.length + this.writeCount + (this.isFavoured ? FAVOURED_WEIGHT : 0);
  }

  /** Whether some locks are no longer listed key by key. */
  get hasEscalated(): boolean {
    return this.escalateAtCount !== this.maxKeyLocks || this.writeCount > MAX_LISTED_WRITES;
  }

  /** Returns nothing if the key is busy and may be skipped. May throw `Pending`. */
  acquire(familyId: FamilyId, key: Key, { mode, busy }: Locking): KeyLock | undefined {
    if (this.held.length >= this.escalateAtCount) this.escalate();
    const family = this.table.family(familyId);
    let lock = family.keys.get(key);
    if (lock?.allows(this, mode)) return lock;

    if (family.hasClaimsBesides(this)) {
      const claimants = family.claimantsOfKey(this, key, mode);
      if (claimants.length > 0) return busy === 'wait' ? this.waitForClaims(() => claimants) : refuse(busy);
      // An insert waits for a gap before it takes its key, or the gap's owner could not insert that key itself.
      if (mode === 'exclusive' && busy === 'wait' && !lock?.isHeld) this.passGaps(family, key);
    }

    lock ??= family.create(key);
    if (lock.tryGrant(this, mode)) return lock;
    return busy === 'wait' ? this.waitInQueue(lock, mode) : refuse(busy);
  }

  /** Makes the write of a locked key known to locking cursors, once no gap forbids it. May throw `Pending`. */
  announceWrite({ family, key }: KeyLock): void {
    if (family.hasClaimsBesides(this)) this.passGaps(family, key);
    if (!this.written.includes(family)) {
      family.writers.push(this);
      this.written.push(family);
    }
    this.writeCount++;
    this.table.writeCount++;
  }

  /** Comes once the key's write is in the write set, which can then keep others out in place of the lock. */
  wrote(lock: KeyLock): void {
    if (this.writeCount <= MAX_LISTED_WRITES || lock.isAwaited) return;
    const { held } = this;
    const index = held.indexOf(lock, -RECENT_LOCKS);
    if (index < 0) return;
    this.claimOn(lock.family).byWrites = true;
    held[index] = held[held.length - 1];
    held.pop();
    this.newest = undefined;
    this.letGo(lock);
  }

  /** Lists the lock of a write that is being undone, since locks outlast a rollback to a savepoint. */
  relist(familyId: FamilyId, key: Key): void {
    const family = this.claimed.find(({ id }) => id === familyId);
    if (!family?.claims.get(this)?.byWrites) return;
    if (this.held.length >= this.escalateAtCount) this.escalate();
    (family.keys.get(key) ?? family.create(key)).tryGrant(this, 'exclusive');
  }

  /** Never waits: gaps conflict only with writes that are yet to come. */
  lockGap(family: FamilyLocks, gap: KeyRange): void {
    this.claimOn(family).gaps.add(gap);
  }

  release(lock: KeyLock): void {
    const index = this.held.lastIndexOf(lock);
    if (index < 0) return;
    this.held.splice(index, 1);
    this.letGo(lock);
  }

  /** If many locks are listed, drops those of spilled keys: the spilled write itself now keeps others out. */
  forgetSpilled(isSpilled: (family: FamilyId, key: Key) => boolean): void {
    for (const family of this.written) this.claimOn(family).byWrites = true;
    if (this.held.length < this.maxKeyLocks / 16) return;
    this.unlist((lock) => isSpilled(lock.family.id, lock.key));
  }

  /** `sequence` is the owner's commit, if it has one that is not durable yet. */
  releaseAll(sequence?: number): void {
    this.wait?.end(new EngineError('invalid', 'The transaction ended while it was waiting for a lock'));
    if (sequence !== undefined) {
      this.table.markCommitted(this.held, sequence);
      for (const family of this.written) {
        family.sequence = sequence;
        if (this.hasEscalated || family.claims.get(this)?.byWrites) family.unlistedSequence = sequence;
      }
    }
    for (const family of this.written) removeFrom(family.writers, this);
    for (const family of this.claimed) family.claims.delete(this);
    for (const lock of this.held) this.letGo(lock);
    this.held = [];
    if (this.followers !== undefined) for (const follower of this.followers) follower.wake();
  }

  granted(lock: KeyLock): void {
    this.held.push(lock);
    this.newest = lock;
  }

  blockers(): LockOwner[] {
    return this.wait?.blockers() ?? [];
  }

  wake(): void {
    this.wait?.end();
  }

  interrupt(reason: Error): void {
    this.wait?.end(reason);
  }

  private letGo(lock: KeyLock): void {
    lock.release(this);
    lock.family.dropIfUnused(lock);
  }

  private claimOn(family: FamilyLocks): Claim {
    let claim = family.claims.get(this);
    if (claim === undefined) {
      family.claims.set(this, (claim = new Claim()));
      this.claimed.push(family);
    }
    return claim;
  }

  /** Replaces the key locks of each family that has many by one range for each mode, from the least to the greatest. */
  private escalate(): void {
    const crowded = new Set<FamilyLocks>();
    for (const [family, keys] of groupKeys(this.held)) {
      if (keys.shared.length + keys.exclusive.length < this.maxKeyLocks / 16) continue;
      crowded.add(family);
      for (const mode of ['shared', 'exclusive'] as const) {
        if (keys[mode].length > 0) this.claimOn(family).escalated[mode].add(spanOf(keys[mode]));
      }
    }
    this.unlist((lock) => crowded.has(lock.family));
    this.escalateAtCount = this.held.length + this.maxKeyLocks + 1;
  }

  /** A lock with a queue stays listed, since its waiters have already passed the claims. */
  private unlist(isClaimed: (lock: KeyLock) => boolean): void {
    const kept = [];
    for (const lock of this.held) {
      if (!lock.isAwaited && isClaimed(lock)) this.letGo(lock);
      else kept.push(lock);
    }
    this.held = kept;
    this.newest = undefined;
  }

  private passGaps(family: FamilyLocks, key: Key): void {
    const claimants = () => family.claimantsOfGap(this, key);
    if (claimants().length > 0) this.waitForClaims(claimants);
  }

  /** Claims last as long as their owners, so there is no queue: the waiter looks again when one of them ends. */
  private waitForClaims(claimants: () => LockOwner[]): never {
    if (this.wait !== undefined) throw new Pending(this.wait.ready);
    const followers = (claimants()[0].followers ??= new Set());
    followers.add(this);
    return this.suspend(claimants, () => followers.delete(this));
  }

  private waitInQueue(lock: KeyLock, mode: LockMode): never {
    if (this.wait !== undefined) throw new Pending(this.wait.ready);
    lock.enqueue(this, mode);
    return this.suspend(
      () => lock.blockersOf(this, mode),
      (failed) => failed && lock.dequeue(this),
    );
  }

  private suspend(blockers: () => LockOwner[], leave: (failed: boolean) => void): never {
    let end!: Wait['end'];
    const ready = new Promise<void>((resolve, reject) => {
      const cancelTimer = this.clock.after(this.client.lockTimeoutMs, () => end(lockTimeout()));
      end = (error) => {
        this.wait = undefined;
        cancelTimer();
        leave(error !== undefined);
        if (error === undefined) resolve();
        else reject(error);
      };
    });
    // A caller may roll back instead of waiting.
    ready.catch(() => {});
    this.wait = { ready, blockers, end };

    for (let victim = deadlockVictim(this); victim !== undefined; victim = deadlockVictim(this)) {
      const error = new EngineError('deadlock', 'The transaction was rolled back to break a deadlock');
      victim.interrupt(error);
      victim.client.rollback();
      if (victim === this) throw error;
    }
    throw new Pending(ready);
  }
}

function refuse(busy: 'fail' | 'skip'): undefined {
  if (busy === 'fail') throw new EngineError('lock-busy', 'Another transaction holds the lock');
  return undefined;
}

function lockTimeout(): EngineError {
  return new EngineError('lock-timeout', 'Another transaction held the lock for longer than the time-out');
}

function groupKeys(locks: readonly KeyLock[]): Map<FamilyLocks, Record<LockMode, Key[]>> {
  const groups = new Map<FamilyLocks, Record<LockMode, Key[]>>();
  for (const { family, mode, key } of locks) {
    let keys = groups.get(family);
    if (keys === undefined) groups.set(family, (keys = { shared: [], exclusive: [] }));
    keys[mode].push(key);
  }
  return groups;
}

function spanOf(keys: readonly Key[]): KeyRange {
  const least = keys.reduce((a, b) => (a < b ? a : b));
  const greatest = keys.reduce((a, b) => (a > b ? a : b));
  return { from: least, to: keyAfter(greatest) };
}
