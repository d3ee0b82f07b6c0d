/**
 * The last defence of the process. Each operator and connection has a limit of its own, but enough of them together can
 * still fill V8's heap, which would end the server. So whatever runs long or allocates much looks at the heap, and fails first.
 */
import { performance } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { SqlError } from './errors/define.js';
import { outOfMemory } from './errors/limits.js';

/** Above this share of the heap, operators spill early. */
const SCARCE_SHARE = 0.4;
/** Above this one garbage is collected, to tell what is really held. */
const SUSPECT_SHARE = 0.7;
/** The gap between the two keeps such collections rare. */
const FULL_SHARE = 0.6;
const MAX_YOUNG_BYTES = 192 * 2 ** 20;
const GIVEN_OLD_BYTES = givenOldBytes();
const BYTES_BETWEEN_CHECKS = 4 * 2 ** 20;

/** Each stops statements that deserve it more than the one that finds the heap full, and says whether there were any. */
export const shedders = new Set<(reason: SqlError) => boolean>();

let uncheckedBytes = 0;
let isScarce = false;
let wasFull = false;
let fullUntilMs = 0;
let collect: (() => void) | undefined;

/** As of the latest check. */
export function isHeapScarce(): boolean {
  return isScarce;
}

/** Call before allocating about this much. Throws if there is no room for it. */
export function reserveHeap(bytes: number): void {
  if ((uncheckedBytes += bytes) >= BYTES_BETWEEN_CHECKS) checkHeap(bytes);
}

export function checkHeap(wantedBytes = 0): void {
  uncheckedBytes = 0;
  const { used_heap_size: usedBytes, heap_size_limit: limitBytes } = getHeapStatistics();
  // The limit includes the young generation, where nothing stays.
  const roomBytes = Math.min(GIVEN_OLD_BYTES, limitBytes - Math.min(limitBytes / 6, MAX_YOUNG_BYTES));
  isScarce = usedBytes > SCARCE_SHARE * roomBytes;
  if (usedBytes + wantedBytes <= SUSPECT_SHARE * roomBytes) wasFull = false;
  else if (isStillFull(FULL_SHARE * roomBytes - wantedBytes)) {
    const error = outOfMemory(limitBytes);
    if ([...shedders].some((shed) => shed(error))) return;
    uncheckedBytes = BYTES_BETWEEN_CHECKS;
    throw error;
  }
}

/** If stopping one statement has not helped, the answer stands for a while, or the server would do nothing but collect. */
function isStillFull(allowedBytes: number): boolean {
  const startMs = performance.now();
  if (startMs < fullUntilMs) return true;
  (collect ??= garbageCollector())();
  const isFull = getHeapStatistics().used_heap_size > allowedBytes;
  if (isFull && wasFull) fullUntilMs = 2 * performance.now() - startMs;
  return (wasFull = isFull);
}

function garbageCollector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as () => void;
}

/** The flag does not shrink the young generation, which on Node 24 may then be nearly half of the limit. */
function givenOldBytes(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const mebibytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return Number(mebibytes) * 2 ** 20 || Infinity;
}
