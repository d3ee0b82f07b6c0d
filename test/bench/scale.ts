/** What ten times the rows cost with the same cache. Each size gets new servers. */
import { strictEqual } from 'node:assert';
import { totalsOf } from './bulk-jobs.js';
import { type Contestant, flushBytes, withContestants } from './contestants.js';
import { type Comparison, printHeading, printRow, takeTurns, wholeText } from './rounds.js';
import type { Settings } from './settings.js';
import { compareWorkloads, loadTables, TABLES } from './sysbench.js';
import { MIB, peakResidentMib, settle } from './usage.js';

const GROWTH = 10;
/** Writers wait once the memtables hold this many times the size at which one is flushed. */
const MEMTABLES = 3;
const OVERHEAD_MIB = 400;

interface Load {
  readonly seconds: number;
  readonly diskMib: number;
  readonly peakMib: number;
}

/** Fails if neapdb takes more memory than its cache, its memtables and a fixed overhead. */
export async function benchScale(settings: Settings): Promise<Comparison[]> {
  const rows = settings.rows * GROWTH;
  const small = await withContestants(settings, (contestants) => loadAll(contestants, settings.rows));
  return withContestants(settings, async (contestants) => {
    const large = await loadAll(contestants, rows);
    const names = contestants.map(({ name }) => name);
    printLoads(names, settings.rows, small, large);

    const clients = { threads: settings.threads[0], preparedMode: settings.preparedModes[0] };
    const comparison = await compareWorkloads(contestants, clients, { ...settings, rows });
    await checkIndex(contestants[0]);

    const peaks = contestants.map(({ child }) => peakResidentMib(child));
    const memtablesMib = (MEMTABLES * (await flushBytes(contestants[0]))) / MIB;
    const limitMib = settings.cacheMib + memtablesMib + OVERHEAD_MIB;
    printHeading(['Most resident, MiB', ...names]);
    printRow(['While loading', ...large.map(({ peakMib }) => wholeText(peakMib))]);
    printRow(['In the whole run', ...peaks.map(wholeText)]);
    console.log(`\nneapdb's limit is ${settings.cacheMib} + ${memtablesMib} + ${OVERHEAD_MIB} = ${limitMib} MiB.`);
    if (peaks[0] >= limitMib) process.exitCode = 1;
    return [{ ...comparison, title: `sysbench, ${TABLES} x ${wholeText(rows)} rows` }];
  });
}

async function loadAll(contestants: readonly Contestant[], rows: number): Promise<Load[]> {
  const loads = await takeTurns(contestants, 1, async (one) => {
    const seconds = await loadTables(one, rows);
    await settle([one]);
    return { seconds, diskMib: (await one.tableBytes()) / MIB, peakMib: peakResidentMib(one.child) };
  });
  return loads.flat();
}

function printLoads(names: readonly string[], rows: number, small: readonly Load[], large: readonly Load[]): void {
  const [smallSize, largeSize] = [rows, rows * GROWTH].map((count) => `${TABLES} x ${wholeText(count)} rows`);
  printHeading(['Loading', ...names]);
  printRow([`${smallSize}, seconds`, ...small.map(({ seconds }) => seconds.toFixed(1))]);
  printRow([`${largeSize}, seconds`, ...large.map(({ seconds }) => seconds.toFixed(1))]);
  printRow(['Times as long', ...large.map(({ seconds }, which) => (seconds / small[which].seconds).toFixed(1))]);
  printRow([`${smallSize}, MiB on disk`, ...small.map(({ diskMib }) => wholeText(diskMib))]);
  printRow([`${largeSize}, MiB on disk`, ...large.map(({ diskMib }) => wholeText(diskMib))]);
}

/** The scans count towards the peak of memory too. */
async function checkIndex(one: Contestant): Promise<void> {
  const byTable = await totalsOf(one, "sbtest.sbtest1 IGNORE INDEX (k_1) WHERE c <> ''");
  const byIndex = await totalsOf(one, 'sbtest.sbtest1 FORCE INDEX (k_1) WHERE k >= 0');
  strictEqual(byIndex, byTable, 'the index and the table disagree');
}
