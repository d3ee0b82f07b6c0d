import { expect, test } from 'vitest';
import { manifestFiles } from '../../../engine/index.js';
import { fill, numberedKey, valueOf } from '../../support/engine.js';
import { countRows, flushedRows, inWorld } from '../fixture.js';

const ROWS = 5000;
const engine = { memtableBytes: 20_000, tableBytes: 4000, blockBytes: 512, blockCacheBytes: 0 };

test(
  'a new node serves a row without downloading the database',
  inWorld(async (world) => {
    const family = await flushedRows((await world.start('a', { engine }))[0], ROWS);
    const [replica] = await world.start('b', { engine });
    const before = replica.status().bucket!.downloadedBytes;
    expect(await valueOf(replica.engine, family, numberedKey(1234))).toBe('value 1234');
    expect(replica.status().bucket!.downloadedBytes - before).toBeLessThan(10_000);
    expect(replica.status().bucket!.cachedFiles).toBeLessThan(3);
  }),
);

test(
  'loads, compactions and scans work through a cache much smaller than the database',
  inWorld(async (world) => {
    const [node, { disk }] = await world.start('a', { engine, localCacheMaxBytes: 8000 });
    const family = await flushedRows(node, ROWS);
    await fill(node.engine, family, 0, 500, () => undefined);
    await node.engine.purge();
    expect(await countRows(node, family)).toBe(ROWS - 500);
    await world.wait(1000);
    expect(manifestFiles(node.engine.manifest).reduce((sum, { bytes }) => sum + bytes, 0)).toBeGreaterThan(24_000);
    expect(disk.usedBytes).toBeLessThan(8200);
    expect(disk.openFiles).toBeLessThanOrEqual(node.status().bucket!.cachedFiles);
  }),
);

test(
  'a file that is read often becomes local',
  inWorld(async (world) => {
    const family = await flushedRows((await world.start('a', { engine }))[0], 100);
    const [replica, machine] = await world.start('b', { engine });
    for (let row = 0; row < 100; row += 10) await valueOf(replica.engine, family, numberedKey(row));
    await world.wait(100);
    machine.link.isCut = true;
    expect(await countRows(replica, family)).toBe(100);
  }),
);

test(
  'a damaged copy is fetched again, and a missing SSTable fails the query',
  inWorld(async (world) => {
    const [node, { disk }] = await world.start('a', { engine });
    const family = await flushedRows(node, 100);
    for (const path of disk.paths()) if (path.includes('/tables/')) disk.flipBit(path, 200);
    expect(await countRows(node, family)).toBe(100);
    await world.wait(100);
    expect(world.incidents).toContainEqual(expect.objectContaining({ kind: 'damaged-file', outcome: 'mended' }));

    for (const name of world.store.names('sst')) world.store.objects.delete(`sst/${name}`);
    await expect(countRows((await world.start('b'))[0], family)).rejects.toThrow(/simulated\/sst\/\S+ is missing/);
  }),
);

test(
  'no more SSTables go up at once than is allowed',
  inWorld(async (world) => {
    world.store.latencyMs = () => 30;
    const [node, machine] = await world.start('a', { engine, maxTransfers: 2 });
    const sentAtMs: number[] = [];
    machine.link.onRequest = (operation) => void (operation === 'put' && sentAtMs.push(world.clock.now()));
    await flushedRows(node, ROWS);
    expect(sentAtMs.length).toBeGreaterThan(10);
    for (let i = 2; i < sentAtMs.length; i++) expect(sentAtMs[i] - sentAtMs[i - 2]).toBeGreaterThanOrEqual(29);
  }),
);
