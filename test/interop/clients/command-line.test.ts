/** The programs of Debian's mariadb-client. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { waitForOutput } from '../../support/programs.js';
import { outputOf, startApplicationDatabase } from './application.js';

const { login, root } = await startApplicationDatabase();
await root.query("CREATE TABLE penguins (id INT PRIMARY KEY, nickname TEXT); INSERT INTO penguins VALUES (1, 'Zoë')");
const FLAGS = [
  '--no-defaults',
  '-h127.0.0.1',
  `-P${login.port}`,
  '-uapp',
  '-psecret',
  '--default-character-set=utf8mb4',
];

test('mariadb on a terminal completes names, shows its status, and survives errors and Ctrl-C', async () => {
  const env = { ...process.env, TERM: 'dumb', SHELL: '/bin/sh', MYSQL_HISTFILE: '/dev/null' };
  const terminal = spawn('script', ['-qec', `exec mariadb ${FLAGS.join(' ')}`, '/dev/null'], { env });
  const type = (keys: string, answer: RegExp) => {
    terminal.stdin.write(keys);
    return waitForOutput(terminal, answer);
  };
  await type('', /Server version: 8\.4\.0-neapdb[^]*\[\(none\)\]> /);
  await type('use app\n', /Database changed\s+MySQL \[app\]> /);
  await type('SELEC 1;\n', /ERROR 1064 [^]*> $/);
  await type('SELECT nick\t FROM peng\t;\n', /\| Zoë +\|[^]*1 row in set[^]*> $/);
  await type('UPDATE penguins SET id = id;\n', /\nRows matched: 1 {2}Changed: 0 {2}Warnings: 0[^]*> $/);
  await type('status\n', /Current user:\s+app@[^]*Conn\. +characterset:\s+utf8mb4[^]*Threads: [^]*> $/);
  terminal.stdin.write('SELECT SLEEP(600) FROM penguins;\n');
  const sleepers = "SELECT id FROM information_schema.processlist WHERE info LIKE 'SELECT SLEEP%'";
  await expect.poll(async () => (await root.query(sleepers))[0], { timeout: 60_000 }).toHaveLength(1);
  await type('\x03', /query killed[^]*> $/);
  terminal.stdin.write('quit\n');
  expect(await once(terminal, 'close')).toEqual([0, null]);
});

test.each([
  ['mariadb-admin ping', /^mysqld is alive/],
  ['mariadb-admin status', /^Uptime: \d+ {2}Threads: \d+ {2}Questions: \d+/],
  ['mariadb-admin version', /Server version\s+8\.4\.0-neapdb/],
  ['mariadb-admin processlist', /\| app +\|.*show processlist/],
  ['mariadb-admin variables', /\| max_connections +\|/],
  ['mariadb-admin extended-status', /\| Uptime +\|/],
  ['mariadb-show --keys app penguins', /\| nickname +\| text[^]*PRIMARY/],
  ['mariadb-check app', /app\.penguins +OK/],
  ['mariadb-dump app', /INSERT INTO `penguins` VALUES\s+\(1,'Zoë'\)/],
  ['mariadb-dump --single-transaction --routines --events --all-databases', /CREATE DATABASE .*`app`[^]*'Zoë'/],
])('%s', async (command, expected) => {
  const [program, ...args] = command.split(' ');
  expect(await outputOf(program, [...FLAGS, ...args])).toMatch(expected);
});
