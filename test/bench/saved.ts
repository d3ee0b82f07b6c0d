/** The JSON file in which runs gather their ratios for the chart. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Comparison } from './rounds.js';

export function readComparisons(path: string): Comparison[] {
  return JSON.parse(readFileSync(path, 'utf8')) as Comparison[];
}

/** Each takes the place of one with the same title. The rest of the file stays. */
export function saveComparisons(path: string, comparisons: readonly Comparison[]): void {
  const earlier = existsSync(path) ? readComparisons(path) : [];
  const byTitle = new Map([...earlier, ...comparisons].map((comparison) => [comparison.title, comparison]));
  writeFileSync(path, `${JSON.stringify([...byTitle.values()], undefined, 2)}\n`);
}
