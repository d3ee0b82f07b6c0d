/** What a node does to a directory, beyond its cache. */
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openLocal } from '../../../engine/index.js';
import { openNode } from '../../../replication/index.js';
import { contentsOf } from '../../support/engine.js';
import { simulatedHost } from '../../support/simulated-host.js';
import { flushedRows, inWorld, temporaryDirectory } from '../fixture.js';

test('a directory whose tables are of no known database is not taken for a cache', async () => {
  const dataDirectory = await temporaryDirectory();
  await mkdir(join(dataDirectory, 'tables'));
  await writeFile(join(dataDirectory, 'tables', 'prices.csv'), '1');
  const store = { backend: 'fs', path: await temporaryDirectory() } as const;
  await expect(openNode({ store, dataDirectory, defaultNodeId: 'a' })).rejects.toMatchObject({
    code: 'wrong-database',
  });
  expect(await readdir(join(dataDirectory, 'tables'))).toEqual(['prices.csv']);
});

test(
  'a checkpoint that links cached copies outlives a power cut',
  inWorld(async (world) => {
    const family = await flushedRows((await world.start('a'))[0], 2000);
    const [replica, machine] = await world.start('b');
    await replica.engine.checkpoint('/copy');
    machine.kill('power');
    const host = simulatedHost({ clock: world.clock, random: world.random, disk: machine.disk });
    expect(await contentsOf(await openLocal('/copy', { host }), family)).toHaveLength(2000);
  }),
);
