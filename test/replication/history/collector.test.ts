import { expect, test } from 'vitest';
import { manifestFiles } from '../../../engine/index.js';
import { decodeBucketManifest } from '../../../replication/log/manifests.js';
import { FENCE_BYTES } from '../../../replication/log/segment.js';
import { fill, scan } from '../../support/engine.js';
import { countRows, flushedRows, inWorld, type TestWorld } from '../fixture.js';

function manifestsIn({ store }: TestWorld) {
  return store.names('manifest').map((name) => decodeBucketManifest(store.objects.get(`manifest/${name}`)!, name));
}

test(
  'once history has passed, only the newest state, the fences and the opening manifests are left',
  inWorld(async (world) => {
    const settings = { historyRetentionMs: 5000, collectionGraceMs: 2000 };
    const family = await flushedRows((await world.start('a', settings))[0], 100);
    const [node] = await world.start('b', settings);
    await node.promote();
    await fill(node.engine, family, 0, 50, () => undefined);
    await node.engine.purge();
    await world.wait(10_000);

    const manifests = manifestsIn(world);
    expect(manifests.map(({ number, epoch }) => number === epoch)).toEqual([true, true, false]);
    expect(world.store.names('sst')).toEqual(manifestFiles(manifests[2].state).map(({ name }) => name));
    expect(world.store.names('wal').map((name) => world.store.objects.get(`wal/${name}`)!.length)).toEqual([
      FENCE_BYTES,
      FENCE_BYTES,
    ]);
    expect(await countRows((await world.start('c'))[0], family)).toBe(50);
  }),
);

test(
  'under steady writes the bucket stays bounded, and holds all of the retained time',
  inWorld(async (world) => {
    const [node] = await world.start('a', { historyRetentionMs: 48_000, collectionGraceMs: 2000 });
    const family = await flushedRows(node, 10);
    const sizes = [];
    for (let second = 0; second < 150; second++) {
      await fill(node.engine, family, 0, 10);
      await node.engine.purge();
      await world.wait(1000);
      sizes.push(world.store.objects.size);
    }
    expect(Math.max(...sizes.slice(100))).toBeLessThan(1.1 * Math.max(...sizes.slice(0, 100)));

    const retained = manifestsIn(world).slice(1);
    expect(retained.length).toBeLessThan(30);
    expect(retained[0].writtenAtMs).toBeLessThanOrEqual(retained.at(-1)!.writtenAtMs - 46_000);
    for (const { name } of retained.flatMap(({ state }) => manifestFiles(state)))
      expect(world.store.names('sst')).toContain(name);
    const slots = world.store.names('wal').slice(1).map(Number);
    expect(slots).toEqual(slots.map((_, i) => retained[0].position.slot + i));
  }),
);

test(
  'a file stays for the grace after it is unneeded, and while a snapshot on the primary reads it',
  inWorld(async (world) => {
    const [node] = await world.start('a', { historyRetentionMs: 0, collectionGraceMs: 3000, localCacheMaxBytes: 1 });
    const family = await flushedRows(node, 100);
    const [file] = world.store.names('sst');
    const snapshot = node.engine.snapshot();
    await fill(node.engine, family, 0, 100, () => undefined);
    await node.engine.purge();
    await world.wait(20_000);
    expect(await scan(snapshot, family)).toHaveLength(100);
    snapshot.release();
    await world.wait(2900);
    expect(world.store.names('sst')).toContain(file);
    await world.wait(2000);
    expect(world.store.names('sst')).not.toContain(file);
  }),
);

test(
  "other people's objects, in folders that have the names of ours, are left alone",
  inWorld(async (world) => {
    const foreign = ['pin/notes.txt', 'scratch/2024/report.csv', 'sst/000123.sst', 'wal/000000010000000000000001'];
    for (const key of [...foreign, 'scratch/0123456789abcdef']) world.store.objects.set(key, Buffer.from('text'));
    const [node] = await world.start('a', { historyRetentionMs: 0 });
    await flushedRows(node, 10);
    await world.wait(2 * 3_600_000);
    expect([...world.store.objects.keys()]).toEqual(expect.arrayContaining(foreign));
    expect(world.store.names('scratch')).toEqual(['2024/report.csv']);
  }),
);
