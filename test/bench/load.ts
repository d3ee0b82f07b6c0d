/** How long it takes to load a dump, to LOAD DATA and to create an index. */
import { withWorkshop } from './bulk-jobs.js';
import type { Contestant } from './contestants.js';
import { type Comparison, measure, printHeading, printRow, ratioText, secondsOf, wholeText } from './rounds.js';
import type { Settings } from './settings.js';

export function benchLoad(contestants: readonly Contestant[], { rows, rounds }: Settings): Promise<Comparison[]> {
  return withWorkshop(contestants, rows, async ({ jobs, perform }) => {
    const title = `Loading ${wholeText(rows)} rows`;
    printHeading([`${title}, seconds`, ...contestants.map(({ name }) => name), 'Times faster']);
    const measured = [];
    for (const job of jobs) {
      const result = await measure(contestants, rounds, async (one) => 1 / (await perform(job, one, secondsOf)));
      printRow([job.label, ...result.medians.map((rate) => (1 / rate).toFixed(2)), ratioText(result)]);
      measured.push({ label: job.label, ratios: result.ratios });
    }
    return [{ title, rows: measured }];
  });
}
