/** `npm run formats:write -- version-N` writes a data directory, a bucket and a node of that bucket, as a crash leaves them. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ApiClient } from '../support/api.js';
import { runCommand } from '../support/command.js';
import { rowsOf, spawnServer } from '../support/server.js';
import { type Facts, FIRST_STATEMENTS, LAST_STATEMENTS } from './contents.js';

/** A log reserves room in proportion. */
const SMALL = { unified_memtable_write_buffer_size: '256K', api: true, node_id: 'sample', node_address: '127.0.0.1:1' };

async function write(options: { data_dir: string; object_store_path?: string }): Promise<Facts> {
  const start = async (statements: readonly string[]) => {
    const server = await spawnServer({ ...SMALL, ...options }, { TZ: 'UTC' });
    const root = await server.connect();
    for (const statement of statements) await root.query(statement);
    return { server, root };
  };
  const first = await start(FIRST_STATEMENTS);
  const { secret: apiKey } = await (await new ApiClient(first.server).as('native')).withKey();
  await setTimeout(10);
  const [[midway]] = await rowsOf(first.root, 'SELECT NOW(6)');
  await first.server.kill('SIGTERM');
  const flags = Object.entries(options).map(([name, path]) => `--${name.replaceAll('_', '-')}=${path}`);
  if (options.object_store_path) {
    const { status, stderr } = await runCommand(['branch', 'create', 'midway', ...flags]);
    if (status !== 0) throw new Error(stderr);
  }
  await (await start(LAST_STATEMENTS)).server.kill();
  for (const name of readdirSync(options.data_dir)) {
    if (/^LOCK-|\.sock$|^tmp$/.test(name)) rmSync(join(options.data_dir, name), { recursive: true });
  }
  return { midway: midway as string, apiKey: apiKey! };
}

const [version] = process.argv.slice(2);
if (!/^version-\d+$/.test(version)) throw new Error('Name the sample, as in version-2');
const folder = fileURLToPath(new URL(version, import.meta.url));
// It fails if the sample exists.
mkdirSync(folder);
const facts = {
  directory: await write({ data_dir: join(folder, 'directory') }),
  bucket: await write({ data_dir: join(folder, 'node'), object_store_path: join(folder, 'bucket') }),
};
writeFileSync(join(folder, 'facts.json'), `${JSON.stringify(facts, undefined, 2)}\n`);
