/**
 * Interleaved measurement: each round measures every contestant once, so that drift in the machine hits all alike.
 * During one's turn the others are stopped, so that each pays for its own background work, and for nobody else's.
 */
import type { Contestant } from './contestants.js';

export interface Result {
  /** The median rate of each contestant. */
  readonly medians: number[];
  /** neapdb's rate over the fastest peer's in the same round, sorted. Empty if there are no peers. */
  readonly ratios: number[];
}

/** The ratios of one table, as they are saved and drawn. */
export interface Comparison {
  readonly title: string;
  readonly rows: readonly { readonly label: string; readonly ratios: readonly number[] }[];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Gives `one` the machine for as long as `work` takes. */
export async function alone<T>(one: Contestant, all: readonly Contestant[], work: () => Promise<T>): Promise<T> {
  const others = all.filter((other) => other !== one);
  for (const { child } of others) child.kill('SIGSTOP');
  try {
    return await work();
  } finally {
    for (const { child } of others) child.kill('SIGCONT');
  }
}

/** Returns what each contestant's turns gave, in the order of the rounds. Each round begins with another contestant. */
export async function takeTurns<T>(
  contestants: readonly Contestant[],
  rounds: number,
  turn: (one: Contestant) => Promise<T>,
): Promise<T[][]> {
  const outcomes = contestants.map((): T[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let place = 0; place < contestants.length; place++) {
      const which = (round + place) % contestants.length;
      outcomes[which].push(await alone(contestants[which], contestants, () => turn(contestants[which])));
    }
  }
  return outcomes;
}

export async function measure(
  contestants: readonly Contestant[],
  rounds: number,
  rate: (one: Contestant) => Promise<number>,
): Promise<Result> {
  const rates = await takeTurns(contestants, rounds, rate);
  const [ours, ...peers] = rates;
  const ratios = ours.map((value, round) => value / Math.max(...peers.map((peer) => peer[round])));
  return { medians: rates.map(median), ratios: peers.length > 0 ? ratios.sort((a, b) => a - b) : [] };
}

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

export function printHeading(cells: readonly string[]): void {
  console.log();
  printRow(cells);
  printRow(cells.map(() => '---'));
}

export function printRow(cells: readonly string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function wholeText(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

/** The median, and the range. */
export function spreadText(values: readonly number[], decimals: number): string {
  if (values.length === 0) return '-';
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)];
  return `${middle.toFixed(decimals)} (${least.toFixed(decimals)} to ${most.toFixed(decimals)})`;
}

export function ratioText({ ratios }: Result): string {
  return spreadText(ratios, 2);
}
