import type { Ingest } from '../../batch.js';
import { EntryPacker } from '../../bulk/packed-entries.js';
import { joinedTables, mergeRuns, type SortedRun, writeRun } from '../../bulk/sorted-runs.js';
import type { FamilyId, FamilyOptions } from '../../family.js';
import { type Clock, sleep } from '../../host/host.js';
import type { Key, KeyRange } from '../../keys.js';
import type { Direction } from '../../reader.js';
import type { Tree } from '../../tree.js';
import type { Version, VersionCursor } from './overlay-cursor.js';
import type { BufferedWrite } from './write-buffer.js';

/** How much is packed before the thread is given back. */
const SLICE_WRITES = 1024;

/** One family's share of a stretch of writes that no savepoint divides. */
export interface Spill extends SortedRun {
  readonly family: FamilyId;
  /** The last step of the stretch. */
  readonly step: number;
}

export function spillCursors(spills: readonly Spill[], range: KeyRange, direction: Direction): VersionCursor[] {
  return spills
    .filter(({ first, last }) => last >= range.from && (range.to === undefined || first < range.to))
    .map(({ run }) => run.cursor(range, direction));
}

/** The part of a write set that is on disk, in SSTables that only its transaction knows of. */
export class Spills {
  /** Newest first. The lists are replaced and never changed, so a cursor may keep one. */
  private readonly families = new Map<FamilyId, readonly Spill[]>();
  /** Every run ever written, undone or not: each still stands for the locks on its keys. */
  private readonly owned: Spill[] = [];
  /** For each family, a key that no run goes above. A load in ascending order then searches none of them. */
  private readonly ceilings = new Map<FamilyId, Key>();
  private released = false;

  constructor(
    private readonly tree: Tree,
    private readonly optionsOf: (family: FamilyId) => FamilyOptions,
  ) {}

  of(family: FamilyId): readonly Spill[] {
    return this.families.get(family) ?? [];
  }

  get(family: FamilyId, key: Key): Version | undefined {
    if (key > (this.ceilings.get(family) ?? '')) return undefined;
    for (const spill of this.of(family)) {
      const version = find(spill, key);
      if (version !== undefined) return version;
    }
    return undefined;
  }

  everHeld(family: FamilyId, key: Key): boolean {
    return this.owned.some((spill) => spill.family === family && find(spill, key) !== undefined);
  }

  /** Writes a stretch to disk. It does not count until it is given to `addNewest`. */
  async write(stretch: readonly BufferedWrite[]): Promise<Spill[]> {
    const { step } = stretch[stretch.length - 1];
    const spills = [];
    for (const [family, packer] of await packByFamily(stretch, this.tree.clock)) {
      spills.push(this.own({ ...(await writeRun(this.tree, this.optionsOf(family), packer.finish())), family, step }));
    }
    return spills;
  }

  addNewest(spill: Spill): void {
    this.families.set(spill.family, [spill, ...this.of(spill.family)]);
  }

  addOldest(spill: Spill): void {
    this.families.set(spill.family, [...this.of(spill.family), this.own(spill)]);
  }

  undoAfter(step: number): void {
    for (const [family, spills] of this.families) {
      const kept = spills.filter((spill) => spill.step <= step);
      if (kept.length > 0) this.families.set(family, kept);
      else this.families.delete(family);
    }
  }

  /** One run for each family that is `wanted`. */
  async ingests(wanted: (family: FamilyId) => boolean): Promise<Ingest[]> {
    const ingests = [];
    for (const [family, spills] of this.families) {
      if (wanted(family)) ingests.push({ family, tables: joinedTables(spills) ?? (await this.merged(family, spills)) });
    }
    return ingests;
  }

  release(): void {
    this.released = true;
    for (const { run } of this.owned.splice(0)) run.release();
  }

  private async merged(family: FamilyId, spills: readonly Spill[]): Promise<Ingest['tables']> {
    const merged = await mergeRuns(this.tree, this.optionsOf(family), spills);
    return this.own({ ...merged, family, step: spills[0].step }).run.tables;
  }

  /** The transaction may have ended while the run was being written. */
  private own(spill: Spill): Spill {
    if (spill.last > (this.ceilings.get(spill.family) ?? '')) this.ceilings.set(spill.family, spill.last);
    if (this.released) spill.run.release();
    else this.owned.push(spill);
    return spill;
  }
}

function find({ run, first, last }: Spill, key: Key): Version | undefined {
  return first <= key && key <= last ? run.get(key) : undefined;
}

async function packByFamily(writes: readonly BufferedWrite[], clock: Clock): Promise<Map<FamilyId, EntryPacker>> {
  const packers = new Map<FamilyId, EntryPacker>();
  for (let start = 0; start < writes.length; start += SLICE_WRITES) {
    await sleep(clock, 0);
    pack(writes.slice(start, start + SLICE_WRITES), packers);
  }
  return packers;
}

function pack(writes: readonly BufferedWrite[], packers: Map<FamilyId, EntryPacker>): void {
  for (const { family, key, value, expiresAtMs } of writes) {
    let packer = packers.get(family);
    if (packer === undefined) packers.set(family, (packer = new EntryPacker()));
    packer.add(key, value, expiresAtMs);
  }
}
