import { type Clock, sleep } from '../host/host.js';
import type { Change } from '../types.js';

/** Sorted in one go, in a millisecond or two. */
const SLICE_ENTRIES = 4096;

/** A stable merge sort by key that gives the thread back as it goes. */
export async function sortInSlices(changes: readonly Change[], clock: Clock): Promise<readonly Change[]> {
  if (changes.every((change, index) => index === 0 || changes[index - 1].key <= change.key)) return changes;
  return sortPart(changes, 0, changes.length, clock);
}

async function sortPart(changes: readonly Change[], start: number, end: number, clock: Clock): Promise<Change[]> {
  if (end - start <= SLICE_ENTRIES) {
    await sleep(clock, 0);
    return changes.slice(start, end).sort((a, b) => (a.key < b.key ? -1 : a.key === b.key ? 0 : 1));
  }
  const middle = (start + end) >>> 1;
  const left = await sortPart(changes, start, middle, clock);
  const right = await sortPart(changes, middle, end, clock);
  const merged: Change[] = [];
  for (let leftAt = 0, rightAt = 0; merged.length < end - start;) {
    const takeLeft = rightAt === right.length || (leftAt < left.length && left[leftAt].key <= right[rightAt].key);
    merged.push(takeLeft ? left[leftAt++] : right[rightAt++]);
    if (merged.length % (4 * SLICE_ENTRIES) === 0) await sleep(clock, 0);
  }
  return merged;
}
