/** The upper bounds of the buckets. One more holds all that is slower. */
export const LATENCY_BOUNDS_MS = [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000];

/** A histogram of how long statements take. Every statement passes here, so it is two additions and a short loop. */
export class Latencies {
  readonly counts = new Float64Array(LATENCY_BOUNDS_MS.length + 1);
  totalMs = 0;

  add(elapsedMs: number): void {
    let bucket = 0;
    while (bucket < LATENCY_BOUNDS_MS.length && elapsedMs > LATENCY_BOUNDS_MS[bucket]) bucket++;
    this.counts[bucket]++;
    this.totalMs += elapsedMs;
  }
}
