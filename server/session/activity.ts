/** One top-level statement while it runs: its clock, its share of the thread, and whether it has been told to stop. */
import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import type { SqlError } from '../sql/errors/define.js';
import { checkHeap } from '../sql/heap.js';

/** How long a statement may keep the thread before others get a turn. */
const TIME_SLICE_MS = 3;
/** A client gets one answer between two slices at best, so they are shorter for a while after others have used a turn. */
const SHARED_SLICE_MS = 0.5;
const SHARING_MS = 100;
/** `Date.now` has whole milliseconds, so a smaller difference is no sign that the wall clock has moved. */
const MAX_DRIFT_MS = 2;

let timeOriginMs = performance.timeOrigin;
let latestStartMs = 0;
let sharedUntilMs = 0;

export class Activity {
  /** On the monotonic clock. */
  readonly startedMs = performance.now();
  private sliceEndMs = this.startedMs + TIME_SLICE_MS;
  private clockMs = this.startedMs;
  private unixMicros: number | undefined;
  private interruption: SqlError | undefined;
  private failWait: ((reason: SqlError) => void) | undefined;

  constructor(readonly text: string) {
    latestStartMs = this.startedMs;
  }

  get startMicros(): number {
    if (this.unixMicros !== undefined) return this.unixMicros;
    const driftMs = Date.now() - (timeOriginMs + performance.now());
    if (Math.abs(driftMs) > MAX_DRIFT_MS) timeOriginMs += driftMs;
    return (this.unixMicros = Math.floor((timeOriginMs + this.clockMs) * 1000));
  }

  get isInterrupted(): boolean {
    return this.interruption !== undefined;
  }

  /** When the statement began, or the latest of a procedure's, on the monotonic clock. */
  get nowMs(): number {
    return this.clockMs;
  }

  /** Each statement of a procedure has a NOW() of its own. */
  restartClock(): void {
    this.clockMs = performance.now();
    this.unixMicros = undefined;
  }

  pause(): Promise<void> | undefined {
    if (this.interruption) throw this.interruption;
    return performance.now() < this.sliceEndMs ? undefined : this.nextSlice();
  }

  interruptible<T>(wait: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      wait.then(resolve, reject);
      this.failWait = reject;
      if (this.interruption) reject(this.interruption);
    });
  }

  interrupt(reason: SqlError): void {
    this.interruption ??= reason;
    this.failWait?.(reason);
  }

  private async nextSlice(): Promise<void> {
    checkHeap();
    const knownStartMs = latestStartMs;
    await setImmediate();
    if (latestStartMs !== knownStartMs) {
      sharedUntilMs = latestStartMs + SHARING_MS;
      // Their replies are queued behind this statement.
      await setImmediate();
    }
    if (this.interruption) throw this.interruption;
    const nowMs = performance.now();
    this.sliceEndMs = nowMs + (nowMs < sharedUntilMs ? SHARED_SLICE_MS : TIME_SLICE_MS);
  }
}
