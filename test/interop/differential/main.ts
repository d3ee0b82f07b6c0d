/**
 * `npm run test:differential [-- STATEMENTS [FIRST_SEED]]`: compares generated statements with MariaDB, a new one or the
 * one on loopback at MARIADB_PORT, and prints each disagreement with the seed that repeats it.
 */
import { startMariaDb } from '../../support/mariadb.js';
import { BUILT_ARGUMENTS, spawnServer } from '../../support/server.js';
import { runRounds, STATEMENTS_PER_ROUND, type Tally } from './round.js';

const [statements = 100_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const seeds = Array.from({ length: Math.ceil(statements / STATEMENTS_PER_ROUND) }, (_, index) => firstSeed + index);

let printedFailures = 0;
function printProgress({ failures, statements }: Tally): void {
  while (printedFailures < failures.length) console.log(failures[printedFailures++]);
  if (statements % 10_000 === 0) console.log(`after ${statements} statements`);
}

const mariadb = process.env.MARIADB_PORT ? undefined : await startMariaDb(['--innodb-flush-log-at-trx-commit=0']);
try {
  const server = await spawnServer({ sync_mode: 'none' }, {}, BUILT_ARGUMENTS);
  const ports = { mariadb: mariadb?.port ?? Number(process.env.MARIADB_PORT), neapdb: server.port };
  const tally = await runRounds(ports, seeds, printProgress).finally(() => server.close());
  for (const [name, count] of tally.differences) console.log(`known difference, ${count} times: ${name}`);
  console.log(
    `${tally.statements} statements, of which ${tally.errors} fail on both: ${tally.failures.length} disagree`,
  );
  process.exitCode = tally.failures.length === 0 ? 0 : 1;
} finally {
  await mariadb?.close();
}
