/** The locks of GET_LOCK(). They belong to connections, not to transactions, and are granted in the order asked for. */
import { namedLockDeadlock } from '../../errors/functions.js';

interface Lock {
  owner: number;
  /** How many times the owner has taken it. */
  holds: number;
  /** By connection, each of which waits for one lock at most. */
  readonly waiters: Map<number, () => void>;
}

export class NamedLocks {
  private readonly locks = new Map<string, Lock>();
  private readonly awaited = new Map<number, Lock>();

  ownerOf(name: string): number | undefined {
    return this.locks.get(name)?.owner;
  }

  tryAcquire(name: string, connection: number): boolean {
    const lock = this.locks.get(name) ?? { owner: connection, holds: 0, waiters: new Map<number, () => void>() };
    if (lock.owner !== connection) return false;
    lock.holds++;
    this.locks.set(name, lock);
    return true;
  }

  /** For a lock that another holds. Resolves once it has been handed over. */
  enqueue(name: string, connection: number): Promise<void> {
    const lock = this.locks.get(name) as Lock;
    for (let blocker: Lock | undefined = lock; blocker; blocker = this.awaited.get(blocker.owner)) {
      if (blocker.owner === connection) throw namedLockDeadlock();
    }
    this.awaited.set(connection, lock);
    return new Promise((granted) => lock.waiters.set(connection, granted));
  }

  stopWaiting(connection: number): void {
    this.awaited.get(connection)?.waiters.delete(connection);
    this.awaited.delete(connection);
  }

  /** Gives up one hold. False if the connection has none. */
  release(name: string, connection: number): boolean {
    const lock = this.locks.get(name);
    if (lock?.owner !== connection) return false;
    if (--lock.holds === 0) this.handOver(name, lock);
    return true;
  }

  /** Returns the number of holds given up. */
  releaseAll(connection: number): number {
    let released = 0;
    for (const [name, lock] of this.locks) {
      if (lock.owner !== connection) continue;
      released += lock.holds;
      this.handOver(name, lock);
    }
    return released;
  }

  private handOver(name: string, lock: Lock): void {
    const next = lock.waiters.entries().next();
    if (next.done) return void this.locks.delete(name);
    const [connection, granted] = next.value;
    this.stopWaiting(connection);
    lock.owner = connection;
    lock.holds = 1;
    granted();
  }
}
