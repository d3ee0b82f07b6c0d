import { expect, test } from 'vitest';
import { openNode } from '../../replication/index.js';
import { openNodeOn } from '../../replication/open-node.js';
import type { ObjectStore } from '../../replication/store/object-store.js';
import { createFamily, DIRECTORY, fill } from '../support/engine.js';
import { SimulatedMachine } from '../support/simulated-cluster.js';
import { simulatedHost } from '../support/simulated-host.js';
import { countRows, flushedRows, inWorld, type TestWorld } from './fixture.js';

function openWithoutBucket({ clock, random }: TestWorld, { disk }: SimulatedMachine) {
  return openNode({
    dataDirectory: DIRECTORY,
    defaultNodeId: 'a',
    engine: { host: simulatedHost({ clock, random, disk }) },
  });
}

test(
  'of nodes that start together on an empty bucket, one is the primary',
  inWorld(async (world) => {
    const started = await Promise.all(['a', 'b', 'c'].map((name) => world.start(name)));
    const statuses = started.map(([node]) => node.status());
    expect(statuses.map(({ role }) => role).sort()).toEqual(['primary', 'replica', 'replica']);
    expect(new Set(statuses.map(({ databaseId, epoch }) => `${databaseId} ${epoch}`)).size).toBe(1);
    expect(world.log.join()).toContain('SET GLOBAL promote_primary = ON');
  }),
);

test(
  'a node in replica mode waits for a database, and writes nothing',
  inWorld(async (world) => {
    const waiting = world.start('replica', { replicaMode: true });
    await world.wait(3000);
    expect(world.store.objects.size).toBe(0);
    await world.start('primary');
    expect((await waiting)[0].status()).toMatchObject({ role: 'replica', bucket: { puts: 0, deletes: 0 } });
  }),
);

test(
  'a start can be abandoned, and leaves the directory free',
  inWorld(async (world) => {
    const controller = new AbortController();
    const machine = new SimulatedMachine(world, 'a', { replicaMode: true, signal: controller.signal });
    world.clock.after(1000, () => controller.abort(new Error('told to stop')));
    await expect(machine.start()).rejects.toThrow('told to stop');
    await expect(machine.disk.lock(DIRECTORY)).resolves.toBeDefined();
  }),
);

test(
  'the owner of the epoch takes over at its start, and a replaced primary returns as a replica',
  inWorld(async (world) => {
    const [, a] = await world.start('a');
    const [replica, b] = await world.start('b', { replicaMode: true });
    a.kill();
    await replica.promote();
    b.kill();
    expect((await a.start()).status().role).toBe('replica');
    expect((await b.start()).status().role).toBe('primary');
  }),
);

test(
  'a local database uploads itself to an empty bucket',
  inWorld(async (world) => {
    const machine = new SimulatedMachine(world, 'a', {});
    const local = await openWithoutBucket(world, machine);
    const family = await flushedRows(local, 100);
    await fill(local.engine, family, 100, 5);
    machine.kill('power');

    const primary = await machine.start();
    await fill(primary.engine, family, 105, 5);
    expect(await countRows((await world.start('b'))[0], family)).toBe(110);
    await primary.close();
    await expect(openWithoutBucket(world, machine)).rejects.toThrow(/only the cache of a database/);
  }),
);

test(
  'a directory and a bucket of different databases refuse each other',
  inWorld(async (world) => {
    const [, first] = await world.start('a');
    first.kill();
    world.store.objects.clear();
    await expect(first.start()).rejects.toThrow(/is a cache of database \w+, and simulated is empty/);
    await world.start('b');
    await expect(first.start()).rejects.toMatchObject({ code: 'wrong-database' });

    const other = new SimulatedMachine(world, 'c', {});
    const local = await openWithoutBucket(world, other);
    await createFamily(local.engine, 'mine');
    await local.close();
    await expect(other.start()).rejects.toMatchObject({ code: 'wrong-database' });
    expect((await openWithoutBucket(world, other)).engine.family('mine')).toBeDefined();
  }),
);

test.each<[string, (store: ObjectStore) => Partial<ObjectStore>]>([
  ['If-None-Match', (store) => ({ create: (...request) => store.put(...request).then(() => true) })],
  ['a listing left out', () => ({ list: async () => ({ objects: [], hasMore: false }) })],
])('an unfit store is refused: %s', (fault, breakStore) =>
  inWorld(async (world) => {
    const store = world.store.connect();
    const settings = { dataDirectory: DIRECTORY, defaultNodeId: 'a', engine: { host: simulatedHost(world) } };
    const opening = openNodeOn({ ...store, ...breakStore(store) }, settings);
    await expect(opening).rejects.toMatchObject({ code: 'unfit-store', message: expect.stringContaining(fault) });
    expect(world.store.objects.size).toBe(0);
  })(),
);

test(
  'a bucket that never answers fails the start in seconds',
  inWorld(async (world) => {
    const machine = new SimulatedMachine(world, 'a', {});
    machine.link.isCut = true;
    const startMs = world.clock.now();
    await expect(machine.start()).rejects.toThrow('Cannot list manifest/ in simulated: no answer within 5000 ms');
    expect(world.clock.now() - startMs).toBeLessThan(11_000);
  }),
);
