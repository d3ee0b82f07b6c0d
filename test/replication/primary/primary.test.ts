import { describe, expect, test } from 'vitest';
import { createFamily, fill } from '../../support/engine.js';
import { countRows, inWorld } from '../fixture.js';

describe('with 30 ms to each request, in virtual time', () => {
  test.each([
    { clients: 1, leastPerSecond: 33 },
    { clients: 128, leastPerSecond: 3000 },
  ])('$clients clients commit $leastPerSecond times a second', ({ clients, leastPerSecond }) =>
    inWorld(async (world) => {
      world.store.latencyMs = () => 30;
      const [node] = await world.start('a', { engine: { memtableBytes: 1 << 20 } });
      const family = await createFamily(node.engine, 'rows');
      const endMs = world.clock.now() + 1000;
      let commits = 0;
      const client = async () => {
        for (; world.clock.now() < endMs; await world.wait(world.random() / 2))
          await fill(node.engine, family, commits++, 1);
      };
      await Promise.all(Array.from({ length: clients }, client));
      expect(commits).toBeGreaterThanOrEqual(leastPerSecond);
      expect(node.status().bucket!.puts).toBeLessThan(125);
    })(),
  );
});

test(
  'an idle primary makes no PUTs',
  inWorld(async (world) => {
    const [node] = await world.start('a');
    await createFamily(node.engine, 'rows');
    const { puts } = node.status().bucket!;
    await world.wait(700_000);
    expect(node.status()).toMatchObject({ ready: true, bucket: { puts } });
  }),
);

test(
  'an outage acknowledges nothing, and the pending commit lands when it ends',
  inWorld(async (world) => {
    const [node, machine] = await world.start('a');
    const family = await createFamily(node.engine, 'rows');
    machine.link.isCut = true;
    await expect(fill(node.engine, family, 0, 1)).rejects.toMatchObject({ code: 'outcome-unknown' });
    await expect(fill(node.engine, family, 1, 1)).rejects.toMatchObject({ code: 'unavailable' });
    expect(await countRows(node, family)).toBe(0);
    expect(node.status().ready).toBe(false);

    machine.link.isCut = false;
    await world.wait(7000);
    await fill(node.engine, family, 2, 1);
    expect(await countRows(node, family)).toBe(2);
    expect(node.status()).toMatchObject({ ready: true, bucket: { error: undefined, backlogBytes: 0 } });
  }),
);

test(
  'a primary that slept through a takeover acknowledges nothing, and follows',
  inWorld(async (world) => {
    const [old, machine] = await world.start('a');
    const [successor] = await world.start('b');
    const family = await createFamily(old.engine, 'rows');
    machine.pause();
    await successor.promote();
    await fill(successor.engine, family, 0, 3);
    const late = fill(old.engine, family, 100, 1);
    machine.resume();
    await expect(late).rejects.toMatchObject({ code: 'outcome-unknown' });
    await old.catchUp();
    expect(await countRows(old, family)).toBe(3);
    await expect(fill(old.engine, family, 100, 1)).rejects.toMatchObject({ code: 'read-only' });
  }),
);

test(
  'many small commits lead to a flush, so that a recovery reads few segments',
  inWorld(async (world) => {
    const [node] = await world.start('a', { engine: { memtableBytes: 1 << 22 } });
    const family = await createFamily(node.engine, 'rows');
    for (let row = 0; row < 1100; row++) await fill(node.engine, family, row, 1);
    const [newcomer] = await world.start('b');
    expect(newcomer.status().sequence).toBe(1101);
    expect(newcomer.status().bucket!.gets).toBeLessThan(200);
  }),
);
