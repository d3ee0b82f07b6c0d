/** The deployment guide, followed to the letter: its own option files and statements, through the `mariadb` client. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { runProgram } from '../../support/programs.js';
import { createBucket } from '../../support/s3.js';
import { type ServerProcess, spawnServer } from '../../support/server.js';
import { readSharedData } from '../../support/shared-data.js';
import { eventually } from '../../support/waiting.js';

const guide = readSharedData('../reference/015_5b17ade21e73db19.txt').toString();

/** The guide's text has lost its line breaks, so the settings are picked out of it. */
function settingsBetween(from: string, to: string): string[] {
  const start = guide.indexOf(from);
  const section = guide.slice(start, guide.indexOf(to, start));
  return section.match(/(?:plugin-load-add|tidesdb_\w+)=[\w.-]*?(?=---|\s|tidesdb_|Using|$)/g)!;
}

function statementsWith(words: string): string {
  const all = [...guide.matchAll(/-e "([^"]+)"/g)].map(([, sql]) => sql);
  return all.find((sql) => sql.includes(words)) ?? expect.fail(`The guide has no statement with ${words}`);
}

async function mariadb(flags: readonly string[], sql: string): Promise<string> {
  const { status, stdout, stderr } = await runProgram('mariadb', ['--no-defaults', ...flags, '-e', sql]);
  expect(status, `${sql}\n${stderr}`).toBe(0);
  return stdout;
}

const bySocket = ({ dataDir }: ServerProcess) => ['-uroot', `--socket=${dataDir}/neapdb.sock`];
const asMonitor = ({ port }: ServerProcess) => ['-h127.0.0.1', `-P${port}`, '-umonitor', '-pM0nitor!Pass9'];

test("the guide's option files and statements work with only the endpoint, bucket and keys changed", async () => {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-guide-'));
  onTestFinished(() => rm(directory, { recursive: true }));
  const { endpoint, bucket, accessKey, secretKey } = await createBucket(inject('s3Endpoint'));
  const ours = { endpoint, bucket, access_key: accessKey, secret_key: secretKey };
  const start = async (name: string, settings: readonly string[]) => {
    const lines = settings.map((line) =>
      line.replace(
        /^tidesdb_s3_(endpoint|bucket|access_key|secret_key)=.*/,
        (_, key) => `tidesdb_s3_${key}=${ours[key]}`,
      ),
    );
    expect(lines).toContain(`tidesdb_s3_endpoint=${endpoint}`);
    const config = join(directory, name);
    await writeFile(config, `[mariadb]\n${lines.join('\n')}\n`);
    // The files ask for warnings alone, and the port is read from the log.
    const server = await spawnServer({ config, log_level: 'info' });
    onTestFinished(() => server.close());
    return server;
  };

  const primarySettings = settingsBetween('name: tidesdb-primary-config', 'kind: StatefulSet');
  expect(primarySettings).toHaveLength(17);
  const primary = await start('primary.cnf', primarySettings);
  expect((await runProgram('mariadb-admin', ['--no-defaults', ...bySocket(primary), 'ping'])).stdout).toMatch(
    /is alive/,
  );
  await mariadb(bySocket(primary), statementsWith("CREATE USER 'monitor'"));
  await mariadb(bySocket(primary), statementsWith('CREATE DATABASE app_prod'));

  const replicaSettings = settingsBetween('name: tidesdb-replica-config', 'kind: Deployment');
  const tuning = settingsBetween('# i4i.xlarge', 'instance storage');
  expect([replicaSettings.length, tuning.length]).toEqual([18, 5]);
  const replica = await start('replica.cnf', [...replicaSettings, ...tuning, 'tidesdb_objstore_wal_sync_on_commit=ON']);
  await mariadb(bySocket(replica), statementsWith('CREATE USER IF NOT EXISTS'));

  expect(await mariadb(bySocket(primary), statementsWith('SHOW ENGINE'))).toContain(bucket);
  await mariadb(bySocket(primary), statementsWith('CREATE TABLE app_prod.items'));
  const items = () => mariadb(bySocket(replica), statementsWith('SELECT * FROM app_prod.items'));
  await eventually('the rows', async () => (await items()) === 'id\tname\n1\talpha\n2\tbeta\n3\tgamma\n', 200);

  await mariadb(asMonitor(primary), statementsWith('SELECT 1'));
  await primary.kill();
  await mariadb(asMonitor(replica), statementsWith('tidesdb_promote_primary'));
  await mariadb(bySocket(replica), statementsWith("'delta'"));
  const asApplication = [
    '-h127.0.0.1',
    `-P${replica.port}`,
    '-uapp_user',
    '-pYourStrongPassword!2026',
    '-N',
    'app_prod',
  ];
  expect(await mariadb(asApplication, 'SELECT COUNT(*) FROM items')).toBe('4\n');
});
