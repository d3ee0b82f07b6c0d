import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { runProgram } from '../../support/programs.js';
import { NEAPDB_ARGUMENTS, rowsOf, spawnServer, startTestServer, type ServerProcess } from '../../support/server.js';

const neapdb = (args: string[], input: string | Buffer = '') =>
  runProgram(process.execPath, [...NEAPDB_ARGUMENTS, ...args], { input, env: { NEAPDB_PASSWORD: 'hunter2' } });

let server: ServerProcess;
beforeAll(async () => {
  server = await spawnServer({ root_password: 'hunter2', log_level: 'debug' });
});
afterAll(() => server.close());

test('sql runs -e, with tabs between columns', async () => {
  const result = await neapdb([
    'sql',
    `-P${server.port}`,
    '-e',
    "SELECT 1 AS é, 'ü\\t' AS ñ, NULL; SELECT 2 AS two\\G",
  ]);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  expect(result.stdout).toMatch(/^é\tñ\tNULL\n1\tü\\t\tNULL\n\*+ 1\. row \*+\ntwo: 2\n$/);
});

test('sql sends a script byte for byte, and stops at the line that fails', async () => {
  const script = Buffer.from(
    "DELIMITER //\nSELECT HEX(_binary'\xff;') AS h//\nSET NAMES latin1// SELECT HEX(CONVERT('\xe9\x80' USING utf8mb4)) AS e// SELEKT//\nSELECT 'unreached'//",
    'latin1',
  );
  expect(await neapdb(['sql', '--port', String(server.port)], script)).toEqual({
    status: 1,
    stdout: 'h\nFF3B\ne\nC3A9E282AC\n',
    stderr: expect.stringMatching(/^ERROR 1064 \(42000\) at line 3: /),
  });
});

test('a taken port and a locked directory are each one line', async () => {
  const dataDir = `--data-dir=${server.dataDir}`;
  expect(await neapdb(['serve', dataDir, `--port=${server.port}`])).toMatchObject({
    status: 1,
    stderr: `neapdb: Cannot listen on 127.0.0.1:${server.port}: it is already in use\n`,
  });
  expect(await neapdb(['serve', dataDir, '--port=0'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^neapdb: .*using the data directory.*\n$/),
  });
});

test('SIGTERM keeps what was committed, and the log is JSON without secrets', async () => {
  const connection = await server.connect({ password: 'hunter2', multipleStatements: true });
  await connection.query(
    'CREATE DATABASE d; CREATE TABLE d.t (a INT); INSERT INTO d.t VALUES (1); BEGIN; DELETE FROM d.t',
  );
  expect(await server.kill('SIGTERM')).toBe(0);
  expect(server.output()).not.toContain('hunter2');
  expect(
    server
      .output()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg)
      .at(-1),
  ).toBe('Stopped');

  const again = await startTestServer({ data_dir: server.dataDir });
  onTestFinished(() => again.close());
  expect(await rowsOf(await again.connect(), 'SELECT a FROM d.t')).toEqual([[1]]);
});
