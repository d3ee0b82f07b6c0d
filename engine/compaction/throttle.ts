/** Paces writers by how far background work is behind, so that they slow down a little instead of stopping for long. */
import { type Clock, sleep } from '../host/host.js';
import { Pending } from '../pending.js';

/** The rate allowed at the lightest pressure. It falls with the square of what is left before the heaviest. */
const MAX_BYTES_PER_MS = 64 * 1024;
const MIN_BYTES_PER_MS = 256;
/** Timers are no finer than this, so a smaller debt is carried over. */
const MIN_PAUSE_MS = 2;
const MAX_PAUSE_MS = 1000;

export class Throttle {
  pausedMs = 0;
  /** When what has been admitted will have been paid for. */
  private paidAtMs = 0;
  private pause: Promise<void> | undefined = undefined;

  constructor(private readonly clock: Clock) {}

  /** `pressure` runs from 0 to 1. May throw `Pending`; writers resume in the order in which they came. */
  admit(bytes: number, pressure: number): void {
    if (pressure <= 0) return;
    if (this.pause !== undefined) throw new Pending(this.pause);
    const nowMs = this.clock.now();
    const bytesPerMs = Math.max(MIN_BYTES_PER_MS, MAX_BYTES_PER_MS * (1 - Math.min(1, pressure)) ** 2);
    const debtMs = Math.min(MAX_PAUSE_MS, Math.max(0, this.paidAtMs - nowMs) + bytes / bytesPerMs);
    this.paidAtMs = nowMs + debtMs;
    if (debtMs < MIN_PAUSE_MS) return;
    this.pausedMs += debtMs;
    this.pause = sleep(this.clock, debtMs).then(() => (this.pause = undefined));
  }
}
