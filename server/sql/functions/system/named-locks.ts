/** The locks of GET_LOCK(). They belong to connections, not to transactions, and are granted in the order asked for. */
import { namedLockDeadlock } from '../../errors/functions.js';
import { tooManyHeld } from '../../errors/limits.js';

const MAX_LOCKS = 100_000;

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
  /** The names of each connection's locks. */
  private readonly owned = new Map<number, Set<string>>();

  ownerOf(name: string): number | undefined {
    return this.locks.get(name)?.owner;
  }

  tryAcquire(name: string, connection: number): boolean {
    const owned = this.ownedBy(connection);
    if (owned.size >= MAX_LOCKS && !owned.has(name)) throw tooManyHeld('named locks', MAX_LOCKS);
    const lock = this.locks.get(name) ?? { owner: connection, holds: 0, waiters: new Map<number, () => void>() };
    if (lock.owner !== connection) return false;
    lock.holds++;
    this.locks.set(name, lock);
    owned.add(name);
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
    for (const name of this.ownedBy(connection)) {
      const lock = this.locks.get(name) as Lock;
      released += lock.holds;
      this.handOver(name, lock);
    }
    this.owned.delete(connection);
    return released;
  }

  private ownedBy(connection: number): Set<string> {
    let owned = this.owned.get(connection);
    if (!owned) this.owned.set(connection, (owned = new Set()));
    return owned;
  }

  private handOver(name: string, lock: Lock): void {
    this.ownedBy(lock.owner).delete(name);
    const next = lock.waiters.entries().next();
    if (next.done) return void this.locks.delete(name);
    const [connection, granted] = next.value;
    this.stopWaiting(connection);
    lock.owner = connection;
    lock.holds = 1;
    this.ownedBy(connection).add(name);
    granted();
  }
}
