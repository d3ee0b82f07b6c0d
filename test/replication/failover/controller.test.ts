import { expect, test } from 'vitest';
import { silentLogger } from '../../../engine/index.js';
import { FailoverController, type Member, type NodeSettings } from '../../../replication/index.js';
import { createFamily, fill } from '../../support/engine.js';
import type { SimulatedMachine } from '../../support/simulated-cluster.js';
import { countRows, inWorld, type TestWorld } from '../fixture.js';

async function startCluster(world: TestWorld, settings: Partial<NodeSettings> = {}): Promise<SimulatedMachine[]> {
  for (const name of ['a', 'b', 'c']) await world.start(name, settings);
  await world.wait(3000);
  return world.machines;
}

function startController(world: TestWorld, members: readonly Member[] = world.machines) {
  const routes: string[] = [];
  const route = async ({ name }: Member) => void (routes.at(-1) !== name && routes.push(name));
  const host = { clock: world.clock, logger: silentLogger };
  const options = { checkIntervalMs: 1000, failureThreshold: 3 };
  const controller = new FailoverController({ members: async () => members, route }, host, options);
  void controller.run();
  return { controller, routes };
}

function primaries(world: TestWorld): string[] {
  return world.machines.filter(({ node, isPaused }) => !isPaused && node?.engine.writable).map(({ name }) => name);
}

test(
  'a frozen primary and then a dead one are each replaced within 5 s of virtual time',
  inWorld(async (world) => {
    const [a, b] = await startCluster(world);
    const { routes } = startController(world);
    startController(world);
    await world.wait(10);
    a.pause();
    await world.wait(5000);
    expect(primaries(world)).toEqual(['b']);
    b.kill();
    await world.wait(5000);
    expect(primaries(world)).toEqual(['c']);
    a.resume();
    await b.start();
    await world.wait(30_000);
    expect(primaries(world)).toEqual(['c']);
    expect(routes).toEqual(['a', 'b', 'c']);
    expect(world.store.names('manifest')).toHaveLength(3);
  }),
);

test(
  'the replica that is furthest ahead is promoted',
  inWorld(async (world) => {
    const [primary, machine] = await world.start('a');
    await world.start('b', { replicaSyncIntervalMs: 60_000 });
    await world.start('c');
    // Within the cool-down a replica refuses, and the next one is asked.
    await world.wait(2000);
    await createFamily(primary.engine, 'rows');
    machine.kill();
    startController(world);
    await world.wait(5000);
    expect(primaries(world)).toEqual(['c']);
  }),
);

test(
  'a replica that cannot take over is passed over',
  inWorld(async (world) => {
    const [a, b] = await startCluster(world);
    b.link.onRequest = (operation) => (operation === 'create' ? Promise.reject(new Error('read-only')) : undefined);
    a.kill();
    startController(world);
    await world.wait(8000);
    expect(primaries(world)).toEqual(['c']);
  }),
);

test(
  'a controller that is cut off from an idle primary does no harm',
  inWorld(async (world) => {
    const [a, ...replicas] = await startCluster(world);
    startController(world, replicas);
    await world.wait(30_000);
    expect(a.node!.status()).toMatchObject({ role: 'primary', epoch: 1 });
  }),
);

test(
  'a primary that no peer reaches is left alone while it commits',
  inWorld(async (world) => {
    const [a] = await startCluster(world);
    const family = await createFamily(a.node!.engine, 'rows');
    a.isUnreachable = true;
    startController(world);
    for (let row = 0; row < 50; row++) await fill(a.node!.engine, family, row, 1).then(() => world.wait(300));
    expect(a.node!.status()).toMatchObject({ role: 'primary', epoch: 1 });
  }),
);

test(
  'a primary without the bucket is replaced, but an outage of the bucket changes no role',
  inWorld(async (world) => {
    const machines = await startCluster(world);
    startController(world);
    for (const { link } of machines) link.isCut = true;
    await world.wait(60_000);
    for (const { link } of machines) link.isCut = false;
    await world.wait(20_000);
    expect(machines[0].node!.status()).toMatchObject({ role: 'primary', epoch: 1, ready: true });
    machines[0].link.isCut = true;
    await world.wait(10_000);
    expect(machines[1].node!.status().role).toBe('primary');
  }),
);

test.each([true, false])('a switchover loses nothing, with walSyncOnCommit %s', (walSyncOnCommit) =>
  inWorld(async (world) => {
    const [a, , c] = await startCluster(world, { walSyncOnCommit });
    const { controller } = startController(world);
    const family = await createFamily(a.node!.engine, 'rows');
    let acknowledged = 0;
    const write = async () => {
      for (; ; acknowledged++) await fill(a.node!.engine, family, acknowledged, 1);
    };
    const writing = expect(write()).rejects.toMatchObject({ code: 'read-only' });
    await world.wait(200);
    await expect(controller.switchOver('nobody')).rejects.toThrow('nobody is no healthy replica');
    expect(await controller.switchOver('c')).toBe('c');
    await writing;
    expect(await countRows(c.node!, family)).toBe(acknowledged);
  })(),
);
