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

class FamilyWrites {
  readonly newest = new Map<Key, BufferedWrite>();
  /** Most transactions never scan what they write, so the order is first worked out when someone asks for it. */
  sorted: SortedKeys | undefined = undefined;
}

/** The part of a write set that is in memory: every version of every key, and the order in which they came. */
export class WriteBuffer {
  readonly log: BufferedWrite[] = [];
  bytes = 0;
  private readonly families = new Map<FamilyId, FamilyWrites>();

  add(write: BufferedWrite): void {
    let writes = this.families.get(write.family);
    if (writes === undefined) this.families.set(write.family, (writes = new FamilyWrites()));
    write.previous = writes.newest.get(write.key);
    if (write.previous === undefined) writes.sorted?.add(write.key);
    writes.newest.set(write.key, write);
    this.log.push(write);
    this.bytes += bytesOf(write);
  }

  get(family: FamilyId, key: Key): BufferedWrite | undefined {
    return this.families.get(family)?.newest.get(key);
  }

  hasFamily(family: FamilyId): boolean {
    return this.families.has(family);
  }

  /** The first write in `range`, going in `direction`, as things stood at `step`. */
  first(family: FamilyId, range: KeyRange, direction: Direction, step: number): BufferedWrite | undefined {
    const writes = this.families.get(family);
    if (writes === undefined) return undefined;
    const sorted = (writes.sorted ??= new SortedKeys([...writes.newest.keys()].sort()));
    const forward = direction === 'forward';
    let key = forward ? sorted.firstFrom(range.from) : sorted.lastBefore(range.to);
    while (key !== undefined && key >= range.from && (range.to === undefined || key < range.to)) {
      let write = writes.newest.get(key);
      while (write !== undefined && write.step > step) write = write.previous;
      if (write !== undefined) return write;
      key = forward ? sorted.firstFrom(keyAfter(key)) : sorted.lastBefore(key);
    }
    return undefined;
  }

  /** The last write of each key, family by family. */
  newestWrites(): BufferedWrite[] {
    const all = [];
    for (const writes of this.families.values()) for (const write of writes.newest.values()) all.push(write);
    return all;
  }

  undoAfter(step: number): void {
    for (let write = this.log.at(-1); write !== undefined && write.step > step; write = this.log.at(-1)) {
      this.log.pop();
      this.bytes -= bytesOf(write);
      const writes = this.families.get(write.family)!;
      if (write.previous !== undefined) {
        writes.newest.set(write.key, write.previous);
      } else {
        writes.newest.delete(write.key);
        writes.sorted?.delete(write.key);
      }
    }
  }
}

function bytesOf(write: BufferedWrite): number {
  return WRITE_OVERHEAD_BYTES + write.key.length + (write.value?.length ?? 0);
}
