/** Fills in the expected output of SQL scripts from MariaDB: a new one, or the one on loopback at MARIADB_PORT. */
import { readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { startMariaDb } from '../support/mariadb.js';
import { ScriptPlayer } from '../support/sql-script-player.js';
import { parseScript, printScript, type Block } from '../support/sql-script.js';

/** The nearest that MariaDB has to MySQL 8.4's defaults. */
const LIKE_MYSQL = {
  collation: 'utf8mb4_uca1400_nopad_ai_ci',
  greeting:
    "SET sql_mode = 'ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'",
};

async function record(path: string, port: number): Promise<void> {
  const player = new ScriptPlayer(path, { port, ...LIKE_MYSQL });
  const recorded: Block[] = [];
  for (const block of parseScript(await readFile(path, 'utf8'))) {
    const isKept = block.expected === undefined || block.flags.has('manual');
    const answer = block.sql ? await player.play(isKept ? block : { ...block, expected: '' }) : '';
    if (block.expected === undefined && answer.startsWith('error ')) console.error(`${path}:${block.line}: ${answer}`);
    recorded.push(isKept ? block : { ...block, expected: answer });
  }
  player.close();
  await writeFile(path, printScript(recorded));
}

const paths = process.argv.slice(2).map((path) => resolve(path));
if (paths.length === 0) throw new Error('Name the scripts: npm run record -- test/sql/area/topic.sql');
const started = process.env.MARIADB_PORT ? undefined : await startMariaDb();
try {
  for (const path of paths) await record(path, started?.port ?? Number(process.env.MARIADB_PORT));
} finally {
  await started?.close();
}
