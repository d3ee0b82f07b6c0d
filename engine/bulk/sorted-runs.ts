/** The two halves of an external sort: writing what fits in memory as a run, and making one run of many. */
import type { FamilyOptions } from '../family.js';
import { sleep } from '../host/host.js';
import type { Key } from '../keys.js';
import type { RunMeta } from '../manifest/manifest.js';
import type { PrivateRun } from '../sstable/private-runs.js';
import type { Tree } from '../tree.js';
import type { Change } from '../types.js';

/** How much is compressed and written before the thread is given back. */
const SLICE_BYTES = 256 << 10;

/** A run, with the least and the greatest of its keys. */
export interface SortedRun {
  readonly run: PrivateRun;
  readonly first: Key;
  readonly last: Key;
}

/** `changes` ascend, and there is at least one. */
export async function writeRun(tree: Tree, options: FamilyOptions, changes: readonly Change[]): Promise<SortedRun> {
  const writer = tree.runs.create(options);
  try {
    let sliceBytes = 0;
    for (const { key, value, expiresAtMs } of changes) {
      writer.add(key, value, expiresAtMs);
      sliceBytes += key.length + (value?.length ?? 0);
      if (sliceBytes < SLICE_BYTES) continue;
      sliceBytes = 0;
      await sleep(tree.clock, 0);
    }
    return { run: await writer.finish(), first: changes[0].key, last: changes[changes.length - 1].key };
  } catch (error) {
    writer.abandon();
    throw error;
  }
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
): Promise<SortedRun & { readonly duplicate: Key | undefined }> {
  const inputs = runs.map(({ run }) => run);
  const first = runs.map((run) => run.first).reduce((a, b) => (a < b ? a : b));
  const last = runs.map((run) => run.last).reduce((a, b) => (a > b ? a : b));
  return { ...(await tree.runs.merge(inputs, options)), first, last };
}
