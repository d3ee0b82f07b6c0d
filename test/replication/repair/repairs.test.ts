import { expect, test } from 'vitest';
import { fill } from '../../support/engine.js';
import { countRows, flushedRows, inWorld } from '../fixture.js';

test(
  'a deleted object is seen by a listing and put back, long before any scrub',
  inWorld(async (world) => {
    const [node] = await world.start('a');
    const family = await flushedRows(node, 2000);
    const { name } = node.engine.files()[0];
    world.store.objects.delete(`sst/${name}`);
    await world.wait(61_000);
    expect(world.incidents).toMatchObject([{ kind: 'damaged-object', subject: name, outcome: 'mended' }]);
    expect(await countRows((await world.start('b'))[0], family)).toBe(2000);
  }),
);

test(
  'a scrub keeps to its pace, and a replica writes nothing',
  inWorld(async (world) => {
    const [primary] = await world.start('a', { repair: { scrubIntervalMs: 0 } });
    const family = await flushedRows(primary, 2000);
    const [replica] = await world.start('b');
    await replica.engine.verify(family);
    const files = replica.engine.files();
    world.store.objects.get(`sst/${files[0].name}`)![100] ^= 1;
    const startMs = world.clock.now();
    expect(await replica.repairs.scrub(1000)).toBe(1);
    expect(world.clock.now() - startMs).toBeGreaterThan(files.reduce((sum, { bytes }) => sum + bytes, 0));
    expect(replica.status().bucket?.puts).toBe(0);
    expect([await primary.repairs.scrub(), await replica.repairs.scrub()]).toEqual([0, 0]);
    expect(world.incidents.map(({ outcome }) => outcome)).toEqual(['unmended', 'mended']);
  }),
);

test(
  'cached SSTables give way when the disk is short',
  inWorld(async (world) => {
    const [node, { disk }] = await world.start('a', { engine: { memtableBytes: 8192, tableBytes: 4096 } });
    const family = await flushedRows(node, 10_000);
    disk.capacityBytes = disk.usedBytes + 100;
    await world.wait(2000);
    expect(world.incidents).toMatchObject([{ kind: 'disk-pressure', outcome: 'mended' }]);
    await fill(node.engine, family, 10_000, 200);
    await node.engine.flush();
    expect(await countRows(node, family)).toBe(10_200);
  }),
);

test(
  'a damaged copy is kept while the bucket cannot be asked for a whole one',
  inWorld(async (world) => {
    const [node, { disk, link }] = await world.start('a');
    await flushedRows(node, 2000);
    const { name } = node.engine.files()[0];
    const copies = () => disk.paths().filter((path) => path.endsWith(`/${name}`));
    const file = disk.open(copies()[0], 'create');
    file.write(Buffer.from('damaged'), 0);
    file.close();

    link.isCut = true;
    await expect(node.engine.verify(node.engine.families()[0].id)).rejects.toThrow();
    await world.wait(30_000);
    expect(world.incidents).toMatchObject([{ kind: 'damaged-file', outcome: 'unmended' }]);
    expect(copies()).toEqual([expect.stringContaining('/damaged/')]);
  }),
);
