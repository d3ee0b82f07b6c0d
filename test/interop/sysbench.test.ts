import { afterAll, beforeAll, expect, test } from 'vitest';
import { mariadbClient } from '../support/mariadb.js';
import { runProgram } from '../support/programs.js';
import { spawnServer, type ServerProcess } from '../support/server.js';

const ROWS = 5000;

let server: ServerProcess;

async function sysbench(...args: string[]): Promise<string> {
  const target = ['--mysql-host=127.0.0.1', `--mysql-port=${server.port}`, '--mysql-user=root', `--table-size=${ROWS}`];
  const { status, stdout, stderr } = await runProgram('sysbench', ['oltp_read_write', ...target, ...args]);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  server = await spawnServer();
  await mariadbClient(server.port, 'CREATE DATABASE sbtest');
  await sysbench('prepare');
});
afterAll(() => server.close());

test.each(['auto', 'disable'])('oltp_read_write runs with --db-ps-mode=%s, and leaves the index true', async (mode) => {
  expect(await sysbench(`--db-ps-mode=${mode}`, '--threads=8', '--events=400', '--time=0', 'run')).toMatch(
    /transactions: +400 /,
  );
  const audit = async (index: string) =>
    (
      await mariadbClient(
        server.port,
        `SELECT COUNT(*), SUM(id * k) FROM sbtest.sbtest1 FORCE INDEX (${index}) WHERE k > 0`,
      )
    ).stdout;
  expect(await audit('PRIMARY')).toMatch(new RegExp(`^${ROWS}\t`));
  expect(await audit('k_1')).toBe(await audit('PRIMARY'));
});
