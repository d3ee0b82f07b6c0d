import { type BucketManifest, opensEpoch } from '../log/manifests.js';

/** History keeps about this many manifests. More of them shorten a replay to a past moment, and keep more SSTables. */
export const MANIFESTS_PER_RETENTION = 24;

type Dated = Pick<BucketManifest, 'number' | 'epoch' | 'writtenAtMs'>;

/**
 * Of all manifests, oldest first, those whose states are kept: the last from before the retained time, an occasional
 * one since, and the newest. With the log from the first of them on, they can rebuild any moment of that time.
 */
export function retainedManifests<T extends Dated>(manifests: readonly T[], nowMs: number, retentionMs: number): T[] {
  // A manifest that opens an epoch copies another, and outlives its files. Only the very first is a state of its own.
  const states = manifests.filter((manifest) => !opensEpoch(manifest) || manifest.number === 1);
  const base = states.findLastIndex(({ writtenAtMs }) => writtenAtMs <= nowMs - retentionMs);
  const retained: T[] = [];
  for (const manifest of states.slice(Math.max(0, base))) {
    const sinceLastMs = manifest.writtenAtMs - (retained.at(-1)?.writtenAtMs ?? -Infinity);
    if (manifest === states.at(-1) || sinceLastMs >= retentionMs / MANIFESTS_PER_RETENTION) retained.push(manifest);
  }
  return retained;
}
