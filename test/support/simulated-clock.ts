import { setImmediate } from 'node:timers/promises';
import type { Clock, Random } from '../../engine/index.js';

/** Mulberry32. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

interface Timer {
  readonly atMs: number;
  callback: (() => void) | undefined;
}

const START_MS = Date.UTC(2030, 0, 1);
const MAX_RUN_MS = 24 * 3_600_000;

/** Virtual time. It moves only inside `run`, from one timer to the next, once all promises have settled. */
export class SimulatedClock implements Clock {
  private timeMs = START_MS;
  /** The last is next. Timers for the same moment fire in the order in which they were set. */
  private readonly timers: Timer[] = [];

  now(): number {
    return Math.floor(this.timeMs);
  }

  after(delayMs: number, callback: () => void): () => void {
    const timer: Timer = { atMs: this.timeMs + Math.max(0, delayMs), callback };
    this.timers.splice(this.timers.findLastIndex((other) => other.atMs > timer.atMs) + 1, 0, timer);
    return () => (timer.callback = undefined);
  }

  /** Fires timers until `work` settles. It fails if `work` waits for something that no timer brings about. */
  async run<T>(work: Promise<T> | T): Promise<T> {
    let settled = false;
    const result = Promise.resolve(work).finally(() => (settled = true));
    result.catch(() => {});
    const deadlineMs = this.timeMs + MAX_RUN_MS;
    for (await setImmediate(); !settled; await setImmediate()) {
      while (this.timers.length > 0 && this.timers.at(-1)!.callback === undefined) this.timers.pop();
      const timer = this.timers.pop();
      if (timer === undefined || timer.atMs > deadlineMs) throw new Error('The simulation is stuck');
      this.timeMs = timer.atMs;
      timer.callback!();
    }
    return result;
  }

  advance(delayMs: number): Promise<void> {
    return this.run(new Promise<void>((resolve) => this.after(delayMs, resolve)));
  }
}
