import type { Ingest, Write } from '../../batch.js';
import type { SortedRun } from '../../bulk/sorted-runs.js';
import { EngineError } from '../../errors.js';
import type { FamilyId, FamilyOptions } from '../../family.js';
import type { Key, KeyRange } from '../../keys.js';
import { Pending } from '../../pending.js';
import type { Direction } from '../../reader.js';
import type { Tree } from '../../tree.js';
import { precedes } from '../ranges.js';
import type { Savepoint } from '../types.js';
import { BufferCursor, versionOf } from './buffer-cursor.js';
import type { Version, VersionCursor } from './overlay-cursor.js';
import { spillCursors, Spills } from './spills.js';
import { type BufferedWrite, WriteBuffer } from './write-buffer.js';

/** Each stretch between savepoints becomes files of its own, so writes with more savepoints among them stay in memory. */
const MAX_STRETCHES_PER_SPILL = 16;
const MAX_BUFFER_BYTES = 512 << 20;
/** Writes go on while a spill is being written, until the buffer is this many times its limit. */
const MAX_OVERFLOW = 1.5;
/** A commit enters the memtable in one go, while all others wait. One with more writes than this is spilled instead. */
const MAX_LOGGED_WRITES = 16_384;

/** Opens cursors, newest layer first, over a family's writes as they were at one moment. */
export type WriteView = (range: KeyRange, direction: Direction) => VersionCursor[];

/** Where a write set lists the keys of `family` that are hidden: as deletions in a family that cannot exist. */
function shadowOf(family: FamilyId): FamilyId {
  return -1 - family;
}

export interface WriteSetClient {
  optionsOf(family: FamilyId): FamilyOptions;
  /** The keys that pass the test have just moved to disk. */
  spilled(isSpilled: (family: FamilyId, key: Key) => boolean): void;
  /** A buffered write is about to be undone. */
  undoing(family: FamilyId, key: Key): void;
}

/**
 * A transaction's private writes: the newest in a buffer, and the rest spilled to disk.
 *
 * Every write and savepoint takes the next *step*. Undoing drops the later steps, and a view ignores them. A spill
 * never spans a savepoint, so it is undone whole or not at all.
 */
export class WriteSet {
  writtenBytes = 0;
  private step = 0;
  private readonly savepoints: Savepoint[] = [];
  /** `writtenBytes` at each of the savepoints. */
  private readonly bytesAtSavepoints: number[] = [];
  private buffer = new WriteBuffer();
  private spills: Spills | undefined = undefined;
  private spilling: Promise<void> | undefined = undefined;
  private spillAtBytes: number;
  /** The earliest step that has been returned to since the latest spill began. */
  private undoneToStep = Infinity;
  private hides = false;

  constructor(
    private readonly tree: Tree,
    private readonly spillBytes: number,
    private readonly client: WriteSetClient,
  ) {
    this.spillAtBytes = spillBytes;
  }

  get usesDisk(): boolean {
    return this.spills !== undefined;
  }

  nextStep(): number {
    return ++this.step;
  }

  /** Comes before each `add`. Throws `Pending` if writes come faster than they can be spilled. */
  makeRoom(): void {
    if (this.buffer.bytes < this.spillAtBytes) return;
    this.spilling ??= this.startSpill();
    if (this.spilling !== undefined && this.buffer.bytes >= this.spillAtBytes * MAX_OVERFLOW)
      throw new Pending(this.spilling);
  }

  add(family: FamilyId, key: Key, value: Buffer | undefined, expiresAtMs: number): void {
    this.writtenBytes += key.length + (value?.length ?? 0);
    this.buffer.add({ family, key, value, expiresAtMs, step: ++this.step, previous: undefined });
  }

  hide(family: FamilyId, key: Key): void {
    this.hides = true;
    this.add(shadowOf(family), key, undefined, 0);
  }

  /** Takes over a bulk load, which lies under all other writes. */
  addLoaded(family: FamilyId, runs: readonly SortedRun[]): void {
    const step = this.nextStep();
    for (const run of runs) this.disk().addOldest({ ...run, family, step });
  }

  get(family: FamilyId, key: Key): Version | undefined {
    const write = this.buffer.get(family, key);
    return write === undefined ? this.spills?.get(family, key) : versionOf(write);
  }

  /** Like `get`, for a read of the snapshot: a hidden key is deleted. */
  getOverSnapshot(family: FamilyId, key: Key): Version | undefined {
    return this.get(family, key) ?? (this.hides ? this.get(shadowOf(family), key) : undefined);
  }

  /** Whether a write stands for the key's lock. One that was spilled does so even once it is undone. */
  holds(family: FamilyId, key: Key): boolean {
    return this.buffer.get(family, key) !== undefined || this.spills?.everHeld(family, key) === true;
  }

  /** Nothing if the family has not been written. */
  view(family: FamilyId): WriteView | undefined {
    const { buffer, step } = this;
    const spills = this.spills?.of(family) ?? [];
    if (!buffer.hasFamily(family) && spills.length === 0) return undefined;
    return (range, direction) => [
      new BufferCursor(buffer, step, family, range, direction),
      ...spillCursors(spills, range, direction),
    ];
  }

  viewOverSnapshot(family: FamilyId): WriteView | undefined {
    const written = this.view(family);
    const hidden = this.hides ? this.view(shadowOf(family)) : undefined;
    if (written === undefined || hidden === undefined) return written ?? hidden;
    return (range, direction) => [...written(range, direction), ...hidden(range, direction)];
  }

  /** The first written key that a cursor over `range` meets. */
  firstKey(family: FamilyId, range: KeyRange, direction: Direction): Key | undefined {
    let first: Key | undefined;
    for (const layer of this.view(family)?.(range, direction) ?? []) {
      if (layer.next() && (first === undefined || precedes(layer.key, first, direction))) first = layer.key;
    }
    return first;
  }

  savepoint(): Savepoint {
    this.savepoints.push(this.nextStep());
    this.bytesAtSavepoints.push(this.writtenBytes);
    return this.step;
  }

  releaseSavepoint(savepoint: Savepoint): void {
    const index = this.savepoints.lastIndexOf(savepoint);
    if (index < 0) return;
    this.savepoints.splice(index, 1);
    this.bytesAtSavepoints.splice(index, 1);
  }

  rollbackTo(savepoint: Savepoint): void {
    const index = this.savepoints.lastIndexOf(savepoint);
    if (index < 0) throw new EngineError('invalid', 'The savepoint has been released or rolled back');
    this.savepoints.length = this.bytesAtSavepoints.length = index + 1;
    this.writtenBytes = this.bytesAtSavepoints[index];
    this.buffer.undoAfter(savepoint, ({ family, key }) => this.client.undoing(family, key));
    this.spills?.undoAfter(savepoint);
    this.undoneToStep = Math.min(this.undoneToStep, savepoint);
  }

  /** How many writes are in memory. */
  get bufferedCount(): number {
    return this.buffer.log.length;
  }

  get spillsAtCommit(): boolean {
    if (this.spilling !== undefined) return true;
    // A watcher is told the changes themselves only if they pass through the log.
    const { buffer, tree } = this;
    return buffer.log.length > MAX_LOGGED_WRITES && !tree.watchers.families.some((family) => buffer.hasFamily(family));
  }

  /** Leaves no more in the buffer than a commit may log. Savepoints no longer count. */
  async spillForCommit(): Promise<void> {
    await this.spilling;
    if (this.spillsAtCommit) await this.spill([this.buffer.log]);
  }

  buffered(): Write[] {
    const writes = this.buffer.newestWrites();
    return this.hides ? writes.filter(({ family }) => family >= 0) : writes;
  }

  /** What the commit lays under the buffered writes. */
  async ingests(wanted: (family: FamilyId) => boolean): Promise<Ingest[]> {
    return this.disk().ingests((family) => family >= 0 && wanted(family));
  }

  release(): void {
    this.undoneToStep = 0;
    this.spills?.release();
  }

  private disk(): Spills {
    return (this.spills ??= new Spills(this.tree, (family) => this.client.optionsOf(family)));
  }

  private startSpill(): Promise<void> | undefined {
    const stretches = splitAt(this.buffer.log, this.savepoints);
    if (stretches.length <= MAX_STRETCHES_PER_SPILL) {
      const spilling = this.spill(stretches).finally(() => (this.spilling = undefined));
      // If it fails while nobody waits, the writes are still in the buffer, and the next one tries again.
      spilling.catch(() => {});
      return spilling;
    }
    if (this.buffer.bytes > MAX_BUFFER_BYTES) {
      throw new EngineError('too-large', 'The transaction has too many savepoints for its size: release some');
    }
    this.spillAtBytes = this.buffer.bytes + this.spillBytes;
    return undefined;
  }

  private async spill(stretches: BufferedWrite[][]): Promise<void> {
    const { buffer } = this;
    this.undoneToStep = Infinity;
    // The statement in progress has usually only just begun, and would make tiny files.
    const isTailShort = stretches[stretches.length - 1].length < buffer.log.length / 4;
    const count = buffer.log.length - (isTailShort ? stretches.pop()!.length : 0);
    const lastStep = buffer.log[count - 1].step;
    const spills = [];
    for (const stretch of stretches) spills.push(...(await this.disk().write(stretch)));
    if (this.undoneToStep < lastStep) return;

    for (const spill of spills) this.disk().addNewest(spill);
    // Open cursors still read the old buffer, so it is left as it is.
    this.buffer = new WriteBuffer();
    this.spillAtBytes = this.spillBytes;
    for (const write of buffer.log.slice(count)) this.buffer.add({ ...write });
    this.client.spilled((family, key) => buffer.get(family, key) !== undefined && !this.buffer.get(family, key));
  }
}

/** Cuts writes wherever a savepoint lies between two. Both lists ascend. */
function splitAt(writes: readonly BufferedWrite[], savepoints: readonly Savepoint[]): BufferedWrite[][] {
  const stretches: BufferedWrite[][] = [];
  let passed = 0;
  for (const write of writes) {
    const passedBefore = passed;
    while (passed < savepoints.length && savepoints[passed] < write.step) passed++;
    if (passed > passedBefore || stretches.length === 0) stretches.push([]);
    stretches[stretches.length - 1].push(write);
  }
  return stretches;
}
