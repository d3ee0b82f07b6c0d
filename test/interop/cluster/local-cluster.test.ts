import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCommand, RunningCommand } from '../../support/command.js';
import { connect, rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';

async function startCluster(directory: string) {
  const command = new RunningCommand(['cluster', `--data-dir=${directory}`, '--port=0']);
  onTestFinished(() => command.stop('SIGTERM').then(() => {}));
  const port = Number((await command.printed(/"port":(\d+),"msg":"Ready for connections/))[1]);
  const query = async (sql: string) => {
    const connection = await connect(port, { multipleStatements: true });
    return rowsOf(connection, sql).finally(() => connection.destroy());
  };
  const nodes = () => command.output.match(/.*"The node is up".*/g)!.map((line) => JSON.parse(line));
  return { command, query, nodes };
}

const isListening = (port: number) =>
  connect(port).then(
    (connection) => connection.end().then(() => true),
    () => false,
  );

test('neapdb cluster keeps its port on the primary, brings a node back, and leaves no process behind', async () => {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-cluster-'));
  onTestFinished(() => rm(directory, { recursive: true, maxRetries: 3 }));
  const first = await startCluster(directory);
  await first.query('CREATE DATABASE app; CREATE TABLE app.t (n INT); INSERT INTO app.t VALUES (1)');

  process.kill(first.nodes().find(({ role }) => role === 'primary').processId, 'SIGKILL');
  await eventually('a primary', () => first.query('SELECT 1'));
  await first.query('INSERT INTO app.t VALUES (2)');
  await eventually('the node to return', () => first.nodes().length === 4);
  const [, addresses] = await first.command.printed(/--nodes ([\d.:,]+)/);
  const reports = JSON.parse((await runCommand(['status', '--json', `--nodes=${addresses}`])).stdout);
  expect(reports.map(({ role }) => role).sort()).toEqual(['primary', 'replica', 'replica']);

  expect(await first.command.stop('SIGINT')).toBe(0);
  for (const { port } of first.nodes()) expect(await isListening(port)).toBe(false);

  const second = await startCluster(directory);
  expect(await second.query('SELECT n FROM app.t ORDER BY n')).toEqual([[1], [2]]);
  await second.command.stop('SIGKILL');
  for (const { port } of second.nodes()) await eventually('an orphan to stop', async () => !(await isListening(port)));
});
