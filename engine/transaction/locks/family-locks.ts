import type { FamilyId } from '../../family.js';
import type { Key } from '../../keys.js';
import { KeyLock, type LockMode } from './key-lock.js';
import type { LockOwner } from './lock-owner.js';
import { RangeSet } from './range-set.js';

const MAX_RANGES = 8192;

/** What one owner holds of a family besides the locks that are listed key by key. */
export class Claim {
  /** Stretches that a locking cursor has found empty. They keep out writers, and never readers. */
  readonly gaps = new RangeSet(MAX_RANGES);
  /** Key locks that became too many to list, widened to ranges. */
  readonly escalated = { shared: new RangeSet(MAX_RANGES), exclusive: new RangeSet(MAX_RANGES) };
  /** Whether each of the owner's writes stands for the exclusive lock on its key, which may not be listed. */
  byWrites = false;
}

/** The locks of one column family. */
export class FamilyLocks {
  readonly keys = new Map<Key, KeyLock>();
  readonly claims = new Map<LockOwner, Claim>();
  /** Those with uncommitted writes, which a locking cursor must not walk past. */
  readonly writers: LockOwner[] = [];
  /** The newest commit that wrote the family. */
  sequence = 0;
  /** The newest of those that did not list all their keys, and so may have written any. */
  unlistedSequence = 0;

  constructor(readonly id: FamilyId) {}

  create(key: Key): KeyLock {
    const lock = new KeyLock(this, key);
    this.keys.set(key, lock);
    return lock;
  }

  dropIfUnused(lock: KeyLock): void {
    if (!lock.isHeld && lock.sequence === 0) this.keys.delete(lock.key);
  }

  /** Those whose claims stand in the way of a key's lock. */
  claimantsOfKey(asker: LockOwner, key: Key, mode: LockMode): LockOwner[] {
    return this.claimants(
      asker,
      ({ escalated, byWrites }, owner) =>
        escalated.exclusive.has(key) ||
        (mode === 'exclusive' && escalated.shared.has(key)) ||
        (byWrites && owner.writes.holds(this.id, key)),
    );
  }

  /** Those whose gaps stand in the way of a write. */
  claimantsOfGap(asker: LockOwner, key: Key): LockOwner[] {
    return this.claimants(asker, (claim) => claim.gaps.has(key));
  }

  hasClaimsBesides(owner: LockOwner): boolean {
    return this.claims.size > 1 || (this.claims.size === 1 && !this.claims.has(owner));
  }

  private claimants(asker: LockOwner, blocks: (claim: Claim, owner: LockOwner) => boolean): LockOwner[] {
    const found = [];
    for (const [owner, claim] of this.claims) if (owner !== asker && blocks(claim, owner)) found.push(owner);
    return found;
  }
}
