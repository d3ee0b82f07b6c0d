import { expect, test } from 'vitest';
import { createFamily, fill, scan } from '../../support/engine.js';
import { countRows, flushedRows, inWorld } from '../fixture.js';

test(
  'a strong read sees every acknowledged commit, however seldom the replica polls',
  inWorld(async (world) => {
    const [primary] = await world.start('a');
    const [replica] = await world.start('b', { replicaSyncIntervalMs: 60_000 });
    const family = await createFamily(primary.engine, 'rows');
    for (let rows = 1; rows <= 5; rows++) {
      await fill(primary.engine, family, rows, 1);
      await replica.catchUp();
      expect(await countRows(replica, family)).toBe(rows);
    }
    expect(replica.status().bucket).toMatchObject({ puts: 0, deletes: 0 });
  }),
);

test(
  'under load, with 30 ms to each request, a replica stays within 500 ms of virtual time',
  inWorld(async (world) => {
    world.store.latencyMs = () => 30;
    const [primary] = await world.start('a');
    const [replica] = await world.start('b');
    const family = await createFamily(primary.engine, 'rows');
    const sequences: number[] = [];
    for (let tick = 0; tick < 1000; tick++) {
      void fill(primary.engine, family, tick, 1);
      sequences.push(primary.status().sequence);
      await world.wait(5);
      expect(replica.status().sequence).toBeGreaterThanOrEqual(sequences.at(-100) ?? 0);
      expect(replica.status().lagMs).toBeLessThan(500);
    }
  }),
);

test(
  'a long query keeps its snapshot through compactions',
  inWorld(async (world) => {
    const [primary] = await world.start('a');
    const family = await flushedRows(primary, 100);
    const [replica] = await world.start('b');
    const snapshot = replica.engine.snapshot();
    await fill(primary.engine, family, 0, 100, () => undefined);
    await primary.engine.purge();
    await replica.catchUp();
    expect(await countRows(replica, family)).toBe(0);
    expect(await scan(snapshot, family)).toHaveLength(100);
  }),
);

test(
  'a replica that is cut off says so, and catches up though its log has been collected',
  inWorld(async (world) => {
    const [primary] = await world.start('a', { historyRetentionMs: 0, collectionGraceMs: 0 });
    const [replica, machine] = await world.start('b');
    machine.link.isCut = true;
    const family = await flushedRows(primary, 100);
    await world.wait(15_000);
    expect(world.store.names('wal')).toHaveLength(1);
    expect(replica.status()).toMatchObject({ ready: false, bucket: { error: expect.stringContaining('no answer') } });
    machine.link.isCut = false;
    await replica.catchUp();
    expect(await countRows(replica, family)).toBe(100);
    expect(replica.status()).toMatchObject({ ready: true, bucket: { error: undefined } });
  }),
);

test(
  'a damaged segment stops a replica, by name, until a manifest leads past it',
  inWorld(async (world) => {
    const [primary] = await world.start('a');
    const [replica, machine] = await world.start('b');
    machine.pause();
    await createFamily(primary.engine, 'rows');
    const key = `wal/${world.store.names('wal').at(-1)}`;
    world.store.objects.get(key)![70] ^= 1;
    machine.resume();
    await expect(replica.catchUp()).rejects.toThrow(`${key} is damaged`);
    await expect(replica.promote()).rejects.toThrow(`${key} is damaged`);
    await primary.engine.flush();
    await replica.catchUp();
    expect(replica.engine.family('rows')).toBeDefined();
  }),
);
