/** What is usual for a rate, from its recent samples, and whether it has left that. */
const WINDOW_SAMPLES = 180;
const MIN_SAMPLES = 12;
/** It takes this many in a row to be unusual, or to be usual again. */
const SAMPLES_TO_CHANGE = 2;
const DEVIATIONS = 6;

export type Verdict = { readonly isUnusual: boolean; readonly value: number; readonly usual: number };

export class Baseline {
  private readonly samples: number[] = [];
  private isUnusual = false;
  private contrary = 0;

  /** No rise of less than `margin` is worth a word. */
  constructor(private readonly margin: number) {}

  /** Gives a verdict when it changes. Medians keep a spike from hiding itself, and let a lasting change become usual. */
  add(value: number): Verdict | undefined {
    const { samples } = this;
    const usual = median(samples);
    const spread = median(samples.map((sample) => Math.abs(sample - usual)));
    const isHigh = samples.length >= MIN_SAMPLES && value > usual + Math.max(this.margin, usual, DEVIATIONS * spread);
    if (samples.push(value) > WINDOW_SAMPLES) samples.shift();
    this.contrary = isHigh === this.isUnusual ? 0 : this.contrary + 1;
    if (this.contrary < SAMPLES_TO_CHANGE) return undefined;
    this.contrary = 0;
    this.isUnusual = isHigh;
    return { isUnusual: isHigh, value, usual };
  }
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}
