import type { FamilyId } from '../../family.js';
import { FamilyLocks } from './family-locks.js';
import type { KeyLock } from './key-lock.js';

interface ReleasedEarly {
  readonly sequence: number;
  readonly locks: readonly KeyLock[];
}

/**
 * All the locks of an engine.
 *
 * A commit gives up its locks when it has its place in the log, so that a hot row does not wait for the disk or the
 * bucket. Its keys stay listed with its sequence until it is durable: that is how the next holder learns what it
 * depends on.
 */
export class LockTable {
  /** Counts every write of every owner, so that a cursor can tell when there may be a new insert ahead of it. */
  writeCount = 0;
  private readonly families = new Map<FamilyId, FamilyLocks>();
  private readonly releasedEarly: ReleasedEarly[] = [];

  family(id: FamilyId): FamilyLocks {
    let locks = this.families.get(id);
    if (locks === undefined) this.families.set(id, (locks = new FamilyLocks(id)));
    return locks;
  }

  forgetFamily(id: FamilyId): void {
    this.families.delete(id);
  }

  markCommitted(locks: readonly KeyLock[], sequence: number): void {
    for (const lock of locks) if (lock.mode === 'exclusive') lock.sequence = sequence;
    this.releasedEarly.push({ sequence, locks });
  }

  /** Drops the marks of commits that have become durable. */
  sweep(durableSequence: number): void {
    const { releasedEarly } = this;
    while (releasedEarly.length > 0 && releasedEarly[0].sequence <= durableSequence) {
      const { sequence, locks } = releasedEarly[0];
      releasedEarly.shift();
      for (const lock of locks) {
        if (lock.sequence !== sequence) continue;
        lock.sequence = 0;
        lock.family.dropIfUnused(lock);
      }
    }
  }
}
