/**
 * The large jobs that the suites `load` and `beside` give a server, through the `mariadb` client. All are about one
 * sysbench table, which a MariaDB of its own makes and dumps, so that every contestant gets the same rows.
 */
import { strictEqual } from 'node:assert';
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startMariaDb } from '../support/mariadb.js';
import { type Contestant, execute } from './contestants.js';
import { takeTurns } from './rounds.js';
import { loadTables } from './sysbench.js';
import { settle } from './usage.js';

export interface Job {
  readonly label: string;
  /** Neither this nor `undo` is measured. */
  readonly prepare?: string;
  readonly sql: (one: Contestant) => string;
  /** The table as the job leaves it, to follow `FROM`. It has to hold all the rows. */
  readonly product: string;
  readonly undo: string;
}

export interface Workshop {
  readonly jobs: readonly Job[];
  /** Returns what `observe` makes of the job, which it starts by calling `work`. Leaves the server as it was. */
  perform<T>(job: Job, one: Contestant, observe: (work: () => Promise<unknown>) => Promise<T>): Promise<T>;
}

/** Gives each contestant the table as `sbtest.sbtest1`, with no index but its primary key, and then calls `use`. */
export async function withWorkshop<T>(
  contestants: readonly Contestant[],
  rows: number,
  use: (workshop: Workshop) => Promise<T>,
): Promise<T> {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-bench-'));
  try {
    const totals = await writeFiles(directory, rows, contestants);
    const setUp = (one: Contestant) =>
      `CREATE DATABASE sbtest; USE sbtest;\n${sourceDump(directory, one)}DROP INDEX k_1 ON sbtest1`;
    await takeTurns(contestants, 1, (one) => execute(one, setUp(one)));
    return await use({
      jobs: jobsOver(directory),
      async perform(job, one, observe) {
        if (job.prepare) await execute(one, job.prepare);
        await settle([one]);
        const outcome = await observe(() => execute(one, job.sql(one)));
        strictEqual(await totalsOf(one, job.product), totals, `${one.name} has other rows after ${job.label}`);
        await execute(one, job.undo);
        return outcome;
      },
    });
  } finally {
    await rm(directory, { recursive: true, force: true });
  }
}

function jobsOver(directory: string): Job[] {
  const intoCopy = { product: 'copy.sbtest1', undo: 'DROP DATABASE copy' };
  const indexOn = (column: string, type: string): Job => ({
    label: `CREATE INDEX, ${type}`,
    sql: () => `CREATE INDEX built ON sbtest.sbtest1 (${column})`,
    product: `sbtest.sbtest1 FORCE INDEX (built) WHERE ${column} IS NOT NULL`,
    undo: 'DROP INDEX built ON sbtest.sbtest1',
  });
  return [
    {
      label: 'A dump',
      prepare: 'CREATE DATABASE copy',
      sql: (one) => `USE copy;\n${sourceDump(directory, one)}`,
      ...intoCopy,
    },
    {
      label: 'LOAD DATA',
      prepare:
        'CREATE DATABASE copy; USE copy; CREATE TABLE sbtest1 LIKE sbtest.sbtest1; CREATE INDEX k_1 ON sbtest1 (k)',
      sql: () => `LOAD DATA LOCAL INFILE '${directory}/rows.tsv' INTO TABLE copy.sbtest1`,
      ...intoCopy,
    },
    indexOn('k', 'integers'),
    indexOn('c', 'text'),
  ];
}

function sourceDump(directory: string, { engine }: Contestant): string {
  return `source ${directory}/${engine}.sql\n`;
}

/** A dump for each storage engine, and the rows alone. Returns the table's totals. */
async function writeFiles(directory: string, rows: number, contestants: readonly Contestant[]): Promise<string> {
  const source = await startMariaDb();
  try {
    await loadTables({ port: source.port, engine: 'innodb' }, rows, 1);
    const connection = ['--no-defaults', '-h127.0.0.1', `-P${source.port}`, '-uroot'];
    const dump = await promisify(execFile)('mariadb-dump', [...connection, 'sbtest'], { maxBuffer: Infinity });
    for (const { engine } of contestants)
      await writeFile(`${directory}/${engine}.sql`, dump.stdout.replace('ENGINE=InnoDB', `ENGINE=${engine}`));
    await writeFile(`${directory}/rows.tsv`, await execute(source, 'SELECT * FROM sbtest.sbtest1'));
    return await totalsOf(source, 'sbtest.sbtest1');
  } finally {
    await source.close();
  }
}

export function totalsOf(server: { readonly port: number }, table: string): Promise<string> {
  return execute(server, `SELECT COUNT(*), SUM(id) FROM ${table}`);
}
