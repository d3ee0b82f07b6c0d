/** A real MariaDB on loopback, as oracle and peer, and its command-line client. Needs mariadb-server and mariadb-client. */
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './network.js';
import { runProgram, waitForOutput, type ProgramResult } from './programs.js';

export interface MariaDb {
  readonly port: number;
  readonly dataDir: string;
  readonly child: ChildProcess;
  close(): Promise<void>;
}

/** Root has no password, and every commit is synced. `flags` go to `mariadbd`. */
export async function startMariaDb(flags: readonly string[] = []): Promise<MariaDb> {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-mariadb-'));
  const common = ['--no-defaults', `--datadir=${directory}/data`, `--user=${userInfo().username}`];
  await promisify(execFile)('mariadb-install-db', [...common, '--auth-root-authentication-method=normal']);
  const port = await freePort();
  const listening = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${directory}/socket`];
  const child = spawn('mariadbd', [...common, ...listening, '--character-set-server=utf8mb4', ...flags], {
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await waitForOutput(child, /ready for connections/);
  return {
    port,
    dataDir: `${directory}/data`,
    child,
    async close() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
      await rm(directory, { recursive: true, force: true });
    },
  };
}

/** Pipes `sql` to the `mariadb` client as root. Rows come back separated by tabs, without column names. */
export function mariadbClient(
  port: number,
  sql: string | Buffer,
  flags: readonly string[] = [],
): Promise<ProgramResult> {
  const connection = ['--no-defaults', '-h127.0.0.1', `-P${port}`, '-uroot', '--default-character-set=utf8mb4'];
  return runProgram('mariadb', [...connection, '--batch', '--skip-column-names', ...flags], { input: sql });
}
