import type { Key, KeyRange } from '../keys.js';
import type { Cursor, Direction } from '../reader.js';
import type { Tree } from '../tree.js';
import type { FamilyLocks } from './locks/family-locks.js';
import type { LockOwner } from './locks/lock-owner.js';
import { precedes, rangeBeyond, rangeShortOf } from './ranges.js';
import { RelayCursor } from './writes/overlay-cursor.js';

export interface LockingScan {
  readonly tree: Tree;
  readonly owner: LockOwner;
  readonly family: FamilyLocks;
  readonly direction: Direction;
  readonly locksGaps: boolean;
  /** Opens a cursor over the newest state, under the transaction's own writes. */
  open(range: KeyRange): Cursor;
  /** Further keys that have to be locked, whether or not they still exist. */
  readonly remembered: Cursor | undefined;
  /** Comes before each step, and throws if the transaction cannot go on. */
  check(): void;
  /** False if the key is to be skipped. `entry` stands on the key, if that exists. May throw `Pending`. */
  lock(key: Key, entry: Cursor | undefined): boolean;
}

/**
 * InnoDB's next-key locking: the gap before a key, then the key, one step at a time.
 *
 * The next key is the nearer of two: the next that exists, and the next that someone else has written and not yet
 * committed. Locking the second kind means waiting for its writer, after which the cursor looks again.
 */
export class LockingCursor extends RelayCursor {
  private remaining: KeyRange;
  /** From the start of the unbroken stretch that has been locked, to the end of the range. */
  private stretch: KeyRange;
  /** Dropped whenever it may have run ahead of `remaining`, or missed a commit. */
  private entries: Cursor | undefined = undefined;
  private entriesSequence = 0;
  private foreignKey: Key | undefined = undefined;
  /** How many writes others had made when `foreignKey` was found. */
  private foreignWriteCount = -1;
  private remembered: Cursor | undefined;
  private hasRemembered = false;

  constructor(
    private readonly scan: LockingScan,
    private readonly range: KeyRange,
  ) {
    super();
    this.remaining = this.stretch = range;
    this.remembered = scan.remembered;
  }

  next(): boolean {
    const { scan } = this;
    const { direction } = scan;
    scan.check();
    for (;;) {
      const otherKey = this.nearer(this.nextForeignKey(), this.nextRememberedKey());
      const entries = this.takeEntries();
      const entryKey = entries.next() ? entries.key : undefined;
      const key = this.nearer(entryKey, otherKey);
      if (scan.locksGaps) {
        scan.owner.lockGap(scan.family, key === undefined ? this.stretch : rangeShortOf(this.stretch, key, direction));
      }
      if (key === undefined) return false;

      const locked = scan.lock(key, key === entryKey ? entries : undefined);
      this.pass(key);
      if (!locked) this.stretch = this.remaining;
      if (key !== entryKey) continue;
      this.entries = entries;
      if (locked) return this.show(key, entries);
    }
  }

  private pass(key: Key): void {
    this.remaining = rangeBeyond(this.range, key, this.scan.direction);
    if (key === this.foreignKey) this.foreignWriteCount = -1;
    if (key === this.remembered?.key) this.hasRemembered = false;
  }

  private nearer(a: Key | undefined, b: Key | undefined): Key | undefined {
    return a === undefined || (b !== undefined && precedes(b, a, this.scan.direction)) ? b : a;
  }

  private takeEntries(): Cursor {
    const { lastSequence } = this.scan.tree;
    const entries = this.entriesSequence === lastSequence ? this.entries : undefined;
    this.entries = undefined;
    this.entriesSequence = lastSequence;
    return entries ?? this.scan.open(this.remaining);
  }

  private nextForeignKey(): Key | undefined {
    const { owner, family, direction } = this.scan;
    const writeCount = owner.table.writeCount - owner.writeCount;
    if (writeCount === this.foreignWriteCount) return this.foreignKey;
    let nearest: Key | undefined;
    for (const writer of family.writers) {
      if (writer !== owner)
        nearest = this.nearer(nearest, writer.writes.firstKey(family.id, this.remaining, direction));
    }
    this.foreignWriteCount = writeCount;
    return (this.foreignKey = nearest);
  }

  private nextRememberedKey(): Key | undefined {
    if (this.remembered !== undefined && !this.hasRemembered) {
      this.hasRemembered = this.remembered.next();
      if (!this.hasRemembered) this.remembered = undefined;
    }
    return this.remembered?.key;
  }
}
