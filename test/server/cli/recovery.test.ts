import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../replication/fixture.js';
import { runCommand } from '../../support/command.js';
import { runManual } from '../../support/manual.js';
import { rowsOf } from '../../support/server.js';
import { sequenceOf, serve } from '../history/fixture.js';

const ORDERS = 'SELECT COUNT(*) FROM shop.orders';

test('the commands of docs/recovery.md do what it says', async () => {
  const directory = await temporaryDirectory();
  const { server } = await serve({ data_dir: join(directory, 'shop') });
  const output = await runManual('recovery.md', { directory, port: server.port });
  expect(output).toContain(join(directory, 'shop/branches/trial'));
  expect(readdirSync(join(directory, 'shop/branches'))).toEqual([]);
  expect(await rowsOf((await serve({ data_dir: join(directory, 'restored') })).root, ORDERS)).toEqual([[3]]);
}, 120_000);

test('a branch of a bucket copies no SSTable, goes its own way, and can be branched and restored', async () => {
  const [bucket, copy] = [await temporaryDirectory(), await temporaryDirectory()];
  const { root } = await serve({ object_store_path: bucket });
  await root.query(
    'CREATE DATABASE shop; CREATE TABLE shop.orders (id INT); INSERT INTO shop.orders VALUES (1); OPTIMIZE TABLE shop.orders',
  );
  const run = (path: string, ...args: string[]) => runCommand([...args, '--object-store-path', path]);
  const trial = join(bucket, 'branches/trial');
  expect((await run(bucket, 'branch', 'create', 'trial')).stdout).toContain(`--object-store-path ${trial}`);
  expect(readdirSync(trial)).not.toContain('sst');
  expect((await run(bucket, 'branch', 'create', 'trial')).stderr).toContain('already holds a database');

  const branch = await serve({ object_store_path: trial });
  await branch.root.query('INSERT INTO shop.orders VALUES (2)');
  expect([await rowsOf(root, ORDERS), await rowsOf(branch.root, ORDERS)]).toEqual([[[1]], [[2]]]);
  expect((await run(bucket, 'branch', 'delete', 'trial')).stderr).toContain('Stop it first');
  await run(trial, 'restore', '--to', String(await sequenceOf(branch.root)), '--into-prefix', copy);
  await run(trial, 'branch', 'create', 'deeper');
  expect(await rowsOf((await serve({ object_store_path: join(trial, 'branches/deeper') })).root, ORDERS)).toEqual([
    [2],
  ]);
  expect((await run(bucket, 'branch', 'delete', 'trial')).stderr).toContain('has branches of its own: deeper');
  expect(await rowsOf((await serve({ object_store_path: copy })).root, ORDERS)).toEqual([[2]]);
  expect(readdirSync(join(trial, 'pin'))).toHaveLength(1);
}, 120_000);

test('a restore overwrites nothing, and leaves nothing behind when it is refused', async () => {
  const { server } = await serve();
  const target = await temporaryDirectory();
  const restore = (to: string, into: string) =>
    runCommand(['restore', '--data-dir', server.dataDir, '--to', to, '--into', into]);
  writeFileSync(join(target, 'notes'), 'mine');
  const refusals = await Promise.all([
    restore('latest', target),
    restore('999', join(target, 'new')),
    restore('2026-04-31 10:00:00', join(target, 'other')),
  ]);
  expect(refusals.map(({ stderr }) => stderr)).toEqual(
    ['is not empty', 'History ends at', '--to must be'].map((text) => expect.stringContaining(text) as string),
  );
  expect([readdirSync(target), readFileSync(join(target, 'notes'), 'utf8')]).toEqual([['notes'], 'mine']);
}, 60_000);
