/**
 * Bounds the decoded blocks in memory. A block hangs in a slot of its table, so a hit costs no lookup here. Eviction
 * is by the clock algorithm, and a block that is used only once, as by a scan, is the first to go.
 */

/** Roughly what the heap spends on a block besides its bytes. */
const OVERHEAD_BYTES = 400;

export class Cached {
  referenced = false;
  /** Its place on the clock, and in its table. */
  position = 0;
  home: (Cached | undefined)[] | undefined = undefined;
  slot = 0;

  constructor(readonly buffer: Buffer) {}
}

export class BlockCache {
  usedBytes = 0;
  hits = 0;
  misses = 0;
  private readonly ring: (Cached | undefined)[] = [];
  private readonly vacancies: number[] = [];
  private hand = 0;

  constructor(public capacityBytes: number) {}

  get blocks(): number {
    return this.ring.length - this.vacancies.length;
  }

  hit<T extends Cached>(block: T): T {
    this.hits++;
    block.referenced = true;
    return block;
  }

  /** Keeps `block` in `home[slot]` until it is evicted, unless it is larger than the whole cache. */
  add<T extends Cached>(block: T, home: (T | undefined)[], slot: number): T {
    this.misses++;
    const bytes = costOf(block);
    if (bytes > this.capacityBytes) return block;
    while (this.usedBytes + bytes > this.capacityBytes) this.tick();
    this.usedBytes += bytes;
    block.position = this.vacancies.pop() ?? this.ring.length;
    block.home = home;
    block.slot = slot;
    this.ring[block.position] = home[slot] = block;
    return block;
  }

  resize(capacityBytes: number): void {
    this.capacityBytes = capacityBytes;
    while (this.usedBytes > capacityBytes) this.tick();
  }

  evict(block: Cached): void {
    this.usedBytes -= costOf(block);
    this.ring[block.position] = block.home![block.slot] = undefined;
    this.vacancies.push(block.position);
  }

  private tick(): void {
    this.hand = (this.hand + 1) % this.ring.length;
    const block = this.ring[this.hand];
    if (block === undefined) return;
    if (block.referenced) block.referenced = false;
    else this.evict(block);
  }
}

function costOf(block: Cached): number {
  return OVERHEAD_BYTES + block.buffer.length;
}
