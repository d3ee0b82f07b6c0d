/** The two halves of an external sort: writing what fits in memory as a run, and making one run of many. */
import type { FamilyOptions } from '../family.js';
import type { Key } from '../keys.js';
import type { RunMeta } from '../manifest/manifest.js';
import type { NewRun, PrivateRun } from '../sstable/private-runs.js';
import type { Tree } from '../tree.js';
import type { PackedEntries } from './packed-entries.js';

/** A run, with the least and the greatest of its keys. */
export interface SortedRun {
  readonly run: PrivateRun;
  readonly first: Key;
  readonly last: Key;
}

/** There is at least one entry. Where entries share a key, the last counts, and the key is reported. */
export async function writeRun(
  tree: Tree,
  options: FamilyOptions,
  entries: PackedEntries,
): Promise<SortedRun & NewRun> {
  const { run, duplicate } = await tree.runs.sort(entries, options);
  return { run, duplicate, first: run.tables[0].firstKey, last: run.tables[run.tables.length - 1].lastKey };
}

/** Runs that do not overlap already are one run, in the right order. */
export function joinedTables(runs: readonly SortedRun[]): RunMeta | undefined {
  const ordered = runs.toSorted((a, b) => (a.first < b.first ? -1 : 1));
  const disjoint = ordered.every((run, index) => index === 0 || ordered[index - 1].last < run.first);
  return disjoint ? ordered.flatMap(({ run }) => run.tables) : undefined;
}

/** Merges on a worker thread. Where runs share a key, the earlier in the list counts, and the key is reported. */
export async function mergeRuns(
  tree: Tree,
  options: FamilyOptions,
  runs: readonly SortedRun[],
): Promise<SortedRun & NewRun> {
  const inputs = runs.map(({ run }) => run);
  const first = runs.map((run) => run.first).reduce((a, b) => (a < b ? a : b));
  const last = runs.map((run) => run.last).reduce((a, b) => (a > b ? a : b));
  return { ...(await tree.runs.merge(inputs, options)), first, last };
}
