/** Interleaved measurement: each round measures every contestant once, so that drift in the machine hits all alike. */
import type { Contestant } from './contestants.js';

export interface Result {
  /** The median rate of each contestant. */
  readonly medians: number[];
  /** neapdb's rate over the fastest peer's in the same round, sorted. */
  readonly ratios: number[];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function measure(
  contestants: readonly Contestant[],
  rounds: number,
  rate: (one: Contestant) => Promise<number>,
): Promise<Result> {
  const rates = contestants.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contestants.length; turn++) {
      const which = (round + turn) % contestants.length;
      rates[which].push(await rate(contestants[which]));
    }
  }
  const [ours, ...peers] = rates;
  const ratios = ours.map((value, round) => value / Math.max(...peers.map((peer) => peer[round])));
  return { medians: rates.map(median), ratios: ratios.sort((a, b) => a - b) };
}

export function printRow(cells: readonly string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function ratioText({ ratios }: Result): string {
  return `${median(ratios).toFixed(2)} (${ratios[0].toFixed(2)} to ${ratios.at(-1)!.toFixed(2)})`;
}
