/** `npm run bench -- [sysbench|tpch] [flags]`: neapdb beside MariaDB, in one run. See docs/performance.md. */
import { parseArgs } from 'node:util';
import { withContestants } from './contestants.js';
import { benchSysbench, WORKLOADS } from './sysbench.js';
import { benchTpch } from './tpch.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    peers: { type: 'string', default: 'InnoDB,MyRocks' },
    rounds: { type: 'string', default: '5' },
    workloads: { type: 'string', default: WORKLOADS.join() },
    threads: { type: 'string', default: '16' },
    seconds: { type: 'string', default: '10' },
    rows: { type: 'string', default: '100000' },
    'ps-mode': { type: 'string', default: 'auto' },
    scale: { type: 'string', default: '0.1' },
  },
});
const [suite = 'sysbench'] = positionals;
if (suite !== 'sysbench' && suite !== 'tpch') throw new Error(`The suites are sysbench and tpch, not ${suite}`);

const rounds = Number(values.rounds);
await withContestants(values.peers.split(','), (contestants) =>
  suite === 'tpch'
    ? benchTpch(contestants, rounds, Number(values.scale))
    : benchSysbench(contestants, {
        rounds,
        workloads: values.workloads.split(','),
        threads: values.threads.split(',').map(Number),
        seconds: Number(values.seconds),
        rows: Number(values.rows),
        preparedMode: values['ps-mode'],
      }),
);
