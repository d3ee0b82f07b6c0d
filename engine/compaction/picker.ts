/**
 * Chooses what to compact. The bottom level holds most of a family, and each level above aims at a tenth of the one
 * below, so dead data is a small share of the whole at any size. Levels are added at the top as the family grows.
 */
import {
  bytesOf,
  type FamilyManifest,
  type Manifest,
  type RunMeta,
  type TableMeta,
  tablesOf,
} from '../manifest/manifest.js';
import { STALE_SHARE } from '../sstable/table-writer.js';
import { type Compaction, NEW_TOP_LEVEL, overlapIn, overlapping, overlapsAny, spanOf } from './compaction.js';

const MAX_FRESH_RUNS = 4;
const LEVEL_RATIO = 10;
/** A table is small if this many of its size make a full one. */
const SMALL_TABLES_PER_TABLE = 8;
/** A file of large values is emptied once less than this share of it is in use. */
const MIN_USED_SHARE = 1 / 2;

export interface Circumstances {
  readonly tableBytes: number;
  readonly nowMs: number;
  readonly sparseValueFiles: ReadonlySet<string>;
}

type Rule = (family: FamilyManifest, circumstances: Circumstances) => Compaction | undefined;

/** In order of urgency. */
const RULES: readonly Rule[] = [sinkLoneTables, mergeFreshRuns, shrinkLevel, dropDeadKeys, emptyValueFiles];

export function pickCompaction(family: FamilyManifest, circumstances: Circumstances): Compaction | undefined {
  for (const rule of RULES) {
    const compaction = rule(family, circumstances);
    if (compaction !== undefined) return compaction;
  }
  return undefined;
}

export function fullCompaction(family: FamilyManifest): Compaction | undefined {
  const inputs = [...family.fresh, ...family.levels];
  return inputs.length === 0 ? undefined : { family, inputs, level: family.levels.length - 1, isMove: false };
}

export function sparseValueFiles(manifest: Manifest): Set<string> {
  const shares = new Map<string, number>();
  for (const table of manifest.families.flatMap(tablesOf)) {
    for (const { file, usedBytes } of table.valueFiles) {
      shares.set(file.name, (shares.get(file.name) ?? 0) + usedBytes / file.bytes);
    }
  }
  return new Set([...shares].filter(([, share]) => share < MIN_USED_SHARE).map(([name]) => name));
}

/** A table that overlaps nothing older goes straight to the bottom, so a load in key order is written only once. */
function sinkLoneTables(family: FamilyManifest, { tableBytes }: Circumstances): Compaction | undefined {
  const { fresh, levels } = family;
  const inputs = fresh
    .map((run, age) => {
      const older = [...fresh.slice(age + 1), ...levels];
      return run.filter((table) => !isSmall(table, tableBytes) && !overlapsAny(older, table));
    })
    .filter((run) => run.length > 0);
  return inputs.length === 0 ? undefined : { family, inputs, level: levels.length - 1, isMove: true };
}

function mergeFreshRuns(family: FamilyManifest, circumstances: Circumstances): Compaction | undefined {
  const { fresh, levels } = family;
  if (fresh.length === 0) return undefined;
  const tables = fresh.flat();
  const isDue =
    fresh.length >= MAX_FRESH_RUNS ||
    deadEntries(tables, circumstances.nowMs) >= entriesOf(tablesOf(family)) * STALE_SHARE;
  if (!isDue) return undefined;
  const hasRoomAbove = targetBytes(levels, NEW_TOP_LEVEL) >= Math.max(bytesOf(tables), circumstances.tableBytes);
  if (levels.length === 0 || hasRoomAbove) return { family, inputs: fresh, level: NEW_TOP_LEVEL, isMove: false };
  return mergeInto(family, fresh, 0, circumstances);
}

function shrinkLevel(family: FamilyManifest, circumstances: Circumstances): Compaction | undefined {
  const { levels } = family;
  const level = levels.slice(0, -1).findIndex((run, position) => bytesOf(run) > targetBytes(levels, position));
  if (level === -1) return undefined;
  const costs = levels[level].map((table) => bytesOf(overlapping(levels[level + 1], table)) / table.bytes);
  const lowest = costs.reduce((a, b) => Math.min(a, b));
  const inputs = [[levels[level][costs.indexOf(lowest)]]];
  if (lowest === 0) return { family, inputs, level: level + 1, isMove: true };
  return mergeInto(family, inputs, level + 1, circumstances);
}

/** Tombstones and expired keys sink until they reach the bottom, as long as they are many for what is rewritten. */
function dropDeadKeys(family: FamilyManifest, circumstances: Circumstances): Compaction | undefined {
  const { levels } = family;
  for (const [level, run] of levels.entries()) {
    for (const table of run) {
      const dead = deadEntries([table], circumstances.nowMs);
      if (dead < table.entries * STALE_SHARE) continue;
      if (level === levels.length - 1) return mergeInto(family, [], level, circumstances, table);
      if (dead * LEVEL_RATIO < entriesOf(overlapping(levels[level + 1], table))) continue;
      return mergeInto(family, [[table]], level + 1, circumstances);
    }
  }
  return undefined;
}

function emptyValueFiles(family: FamilyManifest, circumstances: Circumstances): Compaction | undefined {
  const { sparseValueFiles } = circumstances;
  if (sparseValueFiles.size === 0) return undefined;
  for (const [level, run] of family.levels.entries()) {
    const table = run.find(({ valueFiles }) => valueFiles.some(({ file }) => sparseValueFiles.has(file.name)));
    if (table !== undefined) return mergeInto(family, [], level, circumstances, table);
  }
  return undefined;
}

/** Takes in what the level has in the span, and a small neighbour on either side, so that small tables do not pile up. */
function mergeInto(
  family: FamilyManifest,
  upper: readonly RunMeta[],
  level: number,
  { tableBytes }: Circumstances,
  span = spanOf(upper),
): Compaction {
  const run = family.levels[level];
  let [first, end] = overlapIn(run, span);
  if (first > 0 && isSmall(run[first - 1], tableBytes)) first--;
  if (end < run.length && isSmall(run[end], tableBytes)) end++;
  return { family, inputs: first < end ? [...upper, run.slice(first, end)] : upper, level, isMove: false };
}

function targetBytes(levels: readonly RunMeta[], level: number): number {
  return bytesOf(levels.at(-1) ?? []) / LEVEL_RATIO ** (levels.length - 1 - level);
}

function isSmall(table: TableMeta, tableBytes: number): boolean {
  return table.bytes * SMALL_TABLES_PER_TABLE < tableBytes;
}

function entriesOf(tables: readonly TableMeta[]): number {
  return tables.reduce((sum, table) => sum + table.entries, 0);
}

/** At least this many. */
function deadEntries(tables: readonly TableMeta[], nowMs: number): number {
  let dead = 0;
  for (const { tombstones, entries, staleAtMs = Infinity } of tables) {
    dead += tombstones + (staleAtMs <= nowMs ? entries * STALE_SHARE : 0);
  }
  return dead;
}
