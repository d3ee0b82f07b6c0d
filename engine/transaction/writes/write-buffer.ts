import type { Write } from '../../batch.js';
import type { FamilyId } from '../../family.js';
import { type Key, keyAfter, type KeyRange } from '../../keys.js';
import type { Direction } from '../../reader.js';
import { SortedKeys } from './sorted-keys.js';

/** Roughly what the heap spends on a write besides its bytes, its lock included. */
const WRITE_OVERHEAD_BYTES = 200;

export interface BufferedWrite extends Write {
  /** Counts up through the transaction. Savepoints and cursors name a moment by it. */
  readonly step: number;
  /** The same key's earlier write in the same buffer. */
  previous: BufferedWrite | undefined;
}

/** A load writes keys that it never reads, or that are above all before them. So keys are indexed only on demand. */
class FamilyWrites {
  /** Most transactions never scan what they write, so the order is first worked out when someone asks for it. */
  sorted: SortedKeys | undefined = undefined;
  private readonly indexed = new Map<Key, BufferedWrite>();
  private unindexed: BufferedWrite[] = [];
  /** No key is above it. */
  private ceiling: Key = '';
  private hasOnlyAscended = true;

  add(write: BufferedWrite): void {
    if (write.key > this.ceiling) this.ceiling = write.key;
    else this.hasOnlyAscended = false;
    this.unindexed.push(write);
  }

  get(key: Key): BufferedWrite | undefined {
    return key > this.ceiling ? undefined : this.newest().get(key);
  }

  newestWrites(): Iterable<BufferedWrite> {
    return this.hasOnlyAscended && this.indexed.size === 0 ? this.unindexed : this.newest().values();
  }

  /** Also brings `sorted` and each write's `previous` up to date. */
  newest(): ReadonlyMap<Key, BufferedWrite> {
    const { indexed, unindexed } = this;
    if (unindexed.length === 0) return indexed;
    for (const write of unindexed) {
      write.previous = indexed.get(write.key);
      if (write.previous === undefined) this.sorted?.add(write.key);
      indexed.set(write.key, write);
    }
    this.unindexed = [];
    return indexed;
  }

  /** `write` is the latest. */
  undo(write: BufferedWrite): void {
    if (this.unindexed.pop() !== undefined) return;
    if (write.previous !== undefined) {
      this.indexed.set(write.key, write.previous);
    } else {
      this.indexed.delete(write.key);
      this.sorted?.delete(write.key);
    }
  }
}

/** The part of a write set that is in memory: every version of every key, and the order in which they came. */
export class WriteBuffer {
  readonly log: BufferedWrite[] = [];
  bytes = 0;
  private readonly families = new Map<FamilyId, FamilyWrites>();

  add(write: BufferedWrite): void {
    let writes = this.families.get(write.family);
    if (writes === undefined) this.families.set(write.family, (writes = new FamilyWrites()));
    writes.add(write);
    this.log.push(write);
    this.bytes += bytesOf(write);
  }

  get(family: FamilyId, key: Key): BufferedWrite | undefined {
    return this.families.get(family)?.get(key);
  }

  hasFamily(family: FamilyId): boolean {
    return this.families.has(family);
  }

  /** The first write in `range`, going in `direction`, as things stood at `step`. */
  first(family: FamilyId, range: KeyRange, direction: Direction, step: number): BufferedWrite | undefined {
    const writes = this.families.get(family);
    if (writes === undefined) return undefined;
    const newest = writes.newest();
    const sorted = (writes.sorted ??= new SortedKeys([...newest.keys()].sort()));
    const forward = direction === 'forward';
    let key = forward ? sorted.firstFrom(range.from) : sorted.lastBefore(range.to);
    while (key !== undefined && key >= range.from && (range.to === undefined || key < range.to)) {
      let write = newest.get(key);
      while (write !== undefined && write.step > step) write = write.previous;
      if (write !== undefined) return write;
      key = forward ? sorted.firstFrom(keyAfter(key)) : sorted.lastBefore(key);
    }
    return undefined;
  }

  /** The last write of each key, family by family. */
  newestWrites(): BufferedWrite[] {
    const all = [];
    for (const writes of this.families.values()) for (const write of writes.newestWrites()) all.push(write);
    return all;
  }

  undoAfter(step: number, onUndo: (write: BufferedWrite) => void): void {
    for (let write = this.log.at(-1); write !== undefined && write.step > step; write = this.log.at(-1)) {
      onUndo(write);
      this.log.pop();
      this.bytes -= bytesOf(write);
      this.families.get(write.family)!.undo(write);
    }
  }
}

function bytesOf(write: BufferedWrite): number {
  return WRITE_OVERHEAD_BYTES + write.key.length + (write.value?.length ?? 0);
}
