import { expect, test } from 'vitest';
import { createFamily, fill } from '../../support/engine.js';
import { countRows, inWorld, type TestWorld } from '../fixture.js';

/** A primary that acknowledges from its own disk, with an empty family that its replica has too. */
async function startPair(world: TestWorld) {
  const [primary, machine] = await world.start('a', { walSyncOnCommit: false, walSyncThresholdBytes: 1000 });
  const family = await createFamily(primary.engine, 'rows');
  await primary.engine.syncWal();
  const [replica] = await world.start('b');
  return { primary, machine, replica, family };
}

test(
  'commits go to the bucket at a bound in time, or sooner at one in bytes',
  inWorld(async (world) => {
    const { primary, family } = await startPair(world);
    const unsent = () => primary.status().sequence - primary.status().bucket!.sequence;
    await fill(primary.engine, family, 0, 1);
    await world.wait(900);
    expect(unsent()).toBe(1);
    await world.wait(200);
    expect(unsent()).toBe(0);
    await fill(primary.engine, family, 0, 100);
    await world.wait(50);
    expect(unsent()).toBe(0);
  }),
);

test(
  'writers are held back when the bucket falls behind',
  inWorld(async (world) => {
    const { primary, machine, family } = await startPair(world);
    machine.link.isCut = true;
    const flood = async () => {
      for (;;) await fill(primary.engine, family, 0, 10);
    };
    await expect(flood()).rejects.toMatchObject({ code: 'unavailable' });
    expect(primary.status().bucket!.backlogBytes).toBeLessThan(5000);
  }),
);

test(
  'a restarted primary uploads its tail',
  inWorld(async (world) => {
    const { primary, machine, replica, family } = await startPair(world);
    await fill(primary.engine, family, 0, 3);
    machine.kill('power');
    await machine.start();
    await replica.catchUp();
    expect(await countRows(replica, family)).toBe(3);
  }),
);

test(
  'a tail that another writer has overtaken is set aside',
  inWorld(async (world) => {
    const { primary, machine, replica, family } = await startPair(world);
    await fill(primary.engine, family, 0, 3);
    machine.kill('power');
    await replica.promote();
    await fill(replica.engine, family, 10, 1);
    expect(await countRows(await machine.start(), family)).toBe(1);
    expect(machine.disk.paths()).toContainEqual(expect.stringMatching(/set-aside\/\d+-2-2\/commits$/));
    expect(world.log.join()).toContain('set aside');
  }),
);

test(
  'stepping down and closing lose nothing',
  inWorld(async (world) => {
    const { primary, machine, replica, family } = await startPair(world);
    await fill(primary.engine, family, 0, 3);
    await primary.stepDown();
    await replica.promote();
    await primary.promote();
    await fill(primary.engine, family, 3, 3);
    await primary.close();
    machine.kill('disk');
    await replica.promote();
    expect(await countRows(replica, family)).toBe(6);
  }),
);

test(
  'a primary that cannot reach the bucket does not step down',
  inWorld(async (world) => {
    const { primary, machine, family } = await startPair(world);
    await fill(primary.engine, family, 0, 3);
    machine.link.isCut = true;
    await expect(primary.stepDown()).rejects.toMatchObject({ code: 'unreachable' });
    expect(primary.status().role).toBe('primary');
  }),
);

test(
  'a compaction, whose manifest ends before the tail starts, leaves the tail whole',
  inWorld(async (world) => {
    const { primary, machine, family } = await startPair(world);
    await fill(primary.engine, family, 0, 3);
    await primary.engine.flush();
    await fill(primary.engine, family, 3, 3);
    await primary.stepDown();
    await primary.promote();
    await primary.engine.compact(family);
    await fill(primary.engine, family, 6, 3);
    machine.kill('power');
    expect(await countRows(await machine.start(), family)).toBe(9);
  }),
);
