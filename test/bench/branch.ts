/** `npm run bench:branch`: how long a branch of 1 GiB takes while its server runs, and what it stores. */
import assert from 'node:assert/strict';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runProgram } from '../support/programs.js';
import { BUILT_ARGUMENTS, rowsOf, spawnServer } from '../support/server.js';
import { printHeading, printRow, secondsOf, spreadText, wholeText } from './rounds.js';
import { MIB } from './usage.js';

const ROWS = 2 ** 20;
const ROWS_AT_ONCE = 2 ** 13;
const BRANCHES = 5;

const folder = await mkdtemp(join(tmpdir(), 'neapdb-branch-'));
printHeading(['Where', 'MiB of SSTables', 'Seconds', 'KiB that a branch stores', 'SSTables copied']);
try {
  await benchBranches('Directory', 'data_dir', join(folder, 'directory'), 'tables');
  await benchBranches('Folder store', 'object_store_path', join(folder, 'store'), 'sst');
} finally {
  await rm(folder, { recursive: true });
}

async function benchBranches(title: string, option: string, path: string, tables: string): Promise<void> {
  const server = await spawnServer({ [option]: path }, {}, BUILT_ARGUMENTS);
  const seconds = [];
  try {
    const connection = await server.connect({ multipleStatements: true });
    await connection.query(
      `CREATE DATABASE d; USE d; CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, noise BLOB); SET cte_max_recursion_depth = ${ROWS}`,
    );
    for (let rows = 0; rows < ROWS; rows += ROWS_AT_ONCE) {
      await connection.query(
        `INSERT INTO t (noise) WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${ROWS_AT_ONCE}) SELECT RANDOM_BYTES(1024) FROM n`,
      );
    }
    for (let number = 0; number < BRANCHES; number++) {
      const words = [...BUILT_ARGUMENTS, 'branch', 'create', `b${number}`, `--${option.replaceAll('_', '-')}=${path}`];
      seconds.push(await secondsOf(async () => assert.equal((await runProgram(process.execPath, words)).status, 0)));
    }
  } finally {
    await server.close();
  }
  const shared = await filesIn(join(path, tables));
  const sharedIds = new Set(shared.map(({ ino }) => ino));
  const own = (await filesIn(join(path, 'branches/b0'))).filter(({ ino }) => !sharedIds.has(ino));
  const total = (files: typeof own) => files.reduce((sum, { size }) => sum + size, 0);
  const copied = own.filter(({ name }) => shared.some((each) => name.endsWith(each.name))).length;
  printRow([
    title,
    wholeText(total(shared) / MIB),
    spreadText(seconds, 2),
    wholeText(total(own) / 1024),
    String(copied),
  ]);

  const branch = await spawnServer({ [option]: join(path, 'branches/b0') }, {}, BUILT_ARGUMENTS);
  assert.deepEqual(await rowsOf(await branch.connect(), 'SELECT COUNT(noise) FROM d.t').finally(() => branch.close()), [
    [ROWS],
  ]);
}

async function filesIn(directory: string) {
  const names = await readdir(directory, { recursive: true });
  const found = await Promise.all(
    names.map(async (name) => Object.assign(await stat(join(directory, name)), { name })),
  );
  return found.filter((each) => each.isFile());
}
