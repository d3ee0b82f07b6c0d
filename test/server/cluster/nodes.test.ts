/** The controller's adapters, against servers in this process that share a folder. */
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { silentLogger, systemClock } from '../../../engine/index.js';
import { FailoverController } from '../../../replication/index.js';
import { parseAddress, printAddress } from '../../../server/cluster/address.js';
import { fixedNodes } from '../../../server/cluster/discovery.js';
import { probePrimary } from '../../../server/cluster/probe.js';
import { RemoteNode } from '../../../server/cluster/remote-node.js';
import { runCommand } from '../../support/command.js';
import { rowsOf, startTestServer } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';

const PASSWORD = "it's \\ secret";
const host = '127.0.0.1';
const noHurry = () => AbortSignal.timeout(60_000);

function remote(port: number, password = PASSWORD) {
  const node = new RemoteNode(`${host}:${port}`, { host, port }, { user: 'failover', password }, silentLogger);
  onTestFinished(() => node.close());
  return node;
}

async function startPair(options = {}) {
  const bucket = await mkdtemp(join(tmpdir(), 'neapdb-bucket-'));
  const settings = { object_store_path: bucket, failover_password: PASSWORD, ...options };
  const primary = await startTestServer(settings);
  const replica = await startTestServer(settings);
  onTestFinished(() => Promise.all([primary.close(), replica.close()]).then(() => rm(bucket, { recursive: true })));
  await eventually('the account', () => remote(replica.port).status(noHurry()));
  return { primary, replica };
}

test('addresses', () => {
  for (const text of ['db-1.example:3306', '[::1]:1']) expect(printAddress(parseAddress(text)!)).toBe(text);
  expect(parseAddress('fd00::7:3306')).toEqual({ host: 'fd00::7', port: 3306 });
  for (const text of ['', 'db', 'db:0', 'db:65536', ':3306', 'mysql://db:3306'])
    expect(parseAddress(text)).toBeUndefined();
});

test('a node that accepts and never answers fails its check and its probe', async () => {
  const frozen = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, host);
  await once(frozen, 'listening');
  const { port } = frozen.address() as AddressInfo;
  await expect(remote(port).status(AbortSignal.timeout(20))).rejects.toThrow('no answer in time');
  expect(await probePrimary(`${host}:${port}`)).toBe(false);
  // This waits for its connections, so neither has been left open.
  await once(frozen.close(), 'close');
  await expect(remote(port).status(noHurry())).rejects.toThrow('ECONNREFUSED');
  expect(await probePrimary(`${host}:${port}`)).toBe(false);
});

test('the controller has one privilege, and a replica overrules it while the primary answers', async () => {
  const { primary, replica } = await startPair();
  expect((await rowsOf(await replica.connect(), 'SHOW GRANTS FOR failover')).flat().join()).toMatch(
    /SYSTEM_VARIABLES_ADMIN/,
  );
  await expect(remote(primary.port, 'wrong').status(noHurry())).rejects.toThrow('Access denied');
  const suspicion = async () => remote(replica.port).promote({ ifPrimaryGone: true }, noHurry()).catch(String);
  await eventually('the cool-down to pass', async () => /still answers/.test((await suspicion()) ?? 'promoted'), 250);
  expect(await probePrimary(`${host}:${replica.port}`)).toBe(false);

  await remote(primary.port).stepDown(noHurry());
  await eventually('the replica to agree', async () => (await suspicion()) === undefined, 250);
  expect(await remote(replica.port).status(noHurry())).toMatchObject({ role: 'primary', ready: true });
});

test.each([true, false])('a switchover loses nothing with objstore_wal_sync_on_commit %s', async (isSynchronous) => {
  const pair = await startPair({ objstore_wal_sync_on_commit: isSynchronous, objstore_wal_sync_interval: 60_000 });
  const writer = await pair.primary.connect({ multipleStatements: true });
  await writer.query('CREATE DATABASE app; CREATE TABLE app.t (n INT PRIMARY KEY); INSERT INTO app.t VALUES (0)');
  let acknowledged = 1;
  const writing = (async () => {
    for (;;) await writer.query('INSERT INTO app.t VALUES (?)', [acknowledged]).then(() => acknowledged++);
  })().catch((error) => error.errno);

  const cluster = fixedNodes([remote(pair.primary.port), remote(pair.replica.port)]);
  const pace = { checkIntervalMs: 60_000, failureThreshold: 3 };
  const controller = new FailoverController(cluster, { clock: systemClock, logger: silentLogger }, pace);
  expect(await controller.switchOver()).toBe(`${host}:${pair.replica.port}`);
  expect(await writing).toBe(1290);
  expect(await rowsOf(await pair.replica.connect(), 'SELECT COUNT(*), @@read_only FROM app.t')).toEqual([
    [acknowledged, 0],
  ]);
});

test('neapdb status shows each node, and fails if one is not ready', async () => {
  const { primary, replica } = await startPair();
  await replica.close();
  const { status, stdout } = await runCommand(['status', `--nodes=${host}:${primary.port},${host}:${replica.port}`]);
  expect(stdout).toMatch(/\| primary +\| \d+ +\| \d+ +\| 0 +\| yes/);
  expect(stdout).toMatch(/\| no +\| connect ECONNREFUSED/);
  expect(status).toBe(1);
});

test.each([
  [[], 'Name the nodes'],
  [['--nodes=db'], "host:port, not 'db'"],
  [['--check-interval=soon'], '--check-interval must be a duration'],
])('neapdb failover %j says what is wrong', async (flags, message) => {
  expect(await runCommand(['failover', ...flags])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
