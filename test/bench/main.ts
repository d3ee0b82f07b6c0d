/** `npm run bench -- [suite] [flags]`: neapdb beside MariaDB, in one run, as Markdown tables. See test/README.md. */
import { benchBeside } from './beside.js';
import { type Contestant, withContestants } from './contestants.js';
import { benchLoad } from './load.js';
import type { Comparison } from './rounds.js';
import { saveComparisons } from './saved.js';
import { benchScale } from './scale.js';
import { type Flags, parseSettings, type Settings } from './settings.js';
import { benchStart } from './start.js';
import { benchSteady } from './steady.js';
import { benchSysbench } from './sysbench.js';
import { benchTpch } from './tpch.js';

type Outcome = Promise<Comparison[] | void>;

interface Suite {
  readonly run: (settings: Settings) => Outcome;
  readonly defaults?: Partial<Flags>;
}

const SUITES: Record<string, Suite> = {
  sysbench: { run: contest(benchSysbench) },
  steady: { run: contest(benchSteady), defaults: { peers: 'InnoDB', 'warm-up': '5' } },
  tpch: { run: contest((contestants, { rounds, scale }) => benchTpch(contestants, rounds, scale)) },
  load: { run: contest(benchLoad), defaults: { rows: '400000' } },
  scale: { run: benchScale, defaults: { cache: '128M' } },
  beside: { run: contest(benchBeside), defaults: { peers: 'InnoDB', rows: '400000' } },
  start: { run: benchStart, defaults: { rounds: '5' } },
};

function contest(bench: (contestants: readonly Contestant[], settings: Settings) => Outcome): Suite['run'] {
  return (settings) => withContestants(settings, (contestants) => bench(contestants, settings));
}

const args = process.argv.slice(2);
const name = args.length === 0 || args[0].startsWith('-') ? 'sysbench' : args.shift()!;
if (!Object.hasOwn(SUITES, name)) throw new Error(`The suites are ${Object.keys(SUITES).join(', ')}, not ${name}`);

const settings = parseSettings(args, SUITES[name].defaults);
const comparisons = await SUITES[name].run(settings);
if (settings.savePath) {
  if (!comparisons || settings.peers.length === 0) throw new Error('This run has no ratios to save');
  saveComparisons(settings.savePath, comparisons);
}
