import type { Key } from '../../keys.js';
import type { FamilyLocks } from './family-locks.js';
import type { LockOwner } from './lock-owner.js';
import { removeFrom } from './short-list.js';

export type LockMode = 'shared' | 'exclusive';

interface Request {
  readonly owner: LockOwner;
  readonly mode: LockMode;
}

/**
 * The lock on one key: one exclusive holder or any number of shared ones, and a queue served strictly in order.
 * The first holder has a field of its own, so that an uncontended lock is a single object.
 */
export class KeyLock {
  mode: LockMode = 'shared';
  /** The commit of the last exclusive holder, for as long as it may not be durable. */
  sequence = 0;
  private holder: LockOwner | undefined = undefined;
  private otherHolders: LockOwner[] | undefined = undefined;
  private queue: Request[] | undefined = undefined;

  constructor(
    readonly family: FamilyLocks,
    readonly key: Key,
  ) {}

  get isHeld(): boolean {
    return this.holder !== undefined || this.hasOtherHolders;
  }

  get isAwaited(): boolean {
    return this.queue !== undefined;
  }

  isHeldBy(owner: LockOwner): boolean {
    return this.holder === owner || this.otherHolders?.includes(owner) === true;
  }

  allows(owner: LockOwner, mode: LockMode): boolean {
    return this.isHeldBy(owner) && (mode === 'shared' || this.mode === 'exclusive');
  }

  /** Grants the lock unless that would mean passing a holder or a waiter. */
  tryGrant(owner: LockOwner, mode: LockMode): boolean {
    if (this.queue !== undefined || !this.isCompatible(owner, mode)) return false;
    this.grant(owner, mode);
    return true;
  }

  enqueue(owner: LockOwner, mode: LockMode): void {
    (this.queue ??= []).push({ owner, mode });
  }

  dequeue(owner: LockOwner): void {
    this.queue = this.queue?.filter((request) => request.owner !== owner);
    this.serveQueue();
  }

  release(owner: LockOwner): void {
    if (this.holder === owner) this.holder = undefined;
    else if (this.otherHolders !== undefined) removeFrom(this.otherHolders, owner);
    this.serveQueue();
  }

  /**
   * Whom a queued request waits for. Those ahead of it wait for the same holders, so they matter only to a request
   * that the holders alone would let in; and then the head of the queue is what stops it.
   */
  blockersOf(owner: LockOwner, mode: LockMode): LockOwner[] {
    const conflicts = mode === 'exclusive' || this.mode === 'exclusive';
    const blockers = conflicts ? this.holders().filter((holder) => holder !== owner) : [];
    const head = this.queue?.[0].owner;
    if (head !== undefined && head !== owner && (!conflicts || this.isHeldBy(owner))) blockers.push(head);
    return blockers;
  }

  private get hasOtherHolders(): boolean {
    return this.otherHolders !== undefined && this.otherHolders.length > 0;
  }

  private holders(): LockOwner[] {
    const others = [...(this.otherHolders ?? [])];
    return this.holder === undefined ? others : [this.holder, ...others];
  }

  private isCompatible(owner: LockOwner, mode: LockMode): boolean {
    if (!this.isHeld) return true;
    if (mode === 'shared') return this.mode === 'shared';
    const holderCount = (this.holder === undefined ? 0 : 1) + (this.otherHolders?.length ?? 0);
    return holderCount === 1 && this.isHeldBy(owner);
  }

  private grant(owner: LockOwner, mode: LockMode): void {
    this.mode = mode;
    if (this.isHeldBy(owner)) return;
    if (this.holder === undefined) this.holder = owner;
    else (this.otherHolders ??= []).push(owner);
    owner.granted(this);
  }

  private serveQueue(): void {
    const queue = this.queue;
    if (queue === undefined) return;
    while (queue.length > 0 && this.isCompatible(queue[0].owner, queue[0].mode)) {
      const [{ owner, mode }] = queue.splice(0, 1);
      this.grant(owner, mode);
      owner.wake();
    }
    if (queue.length === 0) this.queue = undefined;
  }
}
