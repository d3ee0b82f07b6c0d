import { expect, test } from 'vitest';
import { DEFAULT_FAMILY_OPTIONS, type Engine, manifestFiles, sleep, untilDone } from '../../engine/index.js';
import { Throttle } from '../../engine/compaction/throttle.js';
import { commit, contentsOf, createFamily, fill, numberedKey, put, simulated, valueOf } from '../support/engine.js';

const SMALL = { memtableBytes: 16_384, tableBytes: 4096, blockBytes: 512 };

async function settle(engine: Engine): Promise<void> {
  await engine.flush();
  await engine.idle();
}

test(
  'a load in key order is never rewritten',
  simulated(async (machine) => {
    const engine = await machine.open(SMALL);
    const family = await createFamily(engine, 'family', { compression: 'none' });
    for (let n = 0; n < 5000; n += 50) await fill(engine, family, n, 50);
    await settle(engine);
    const { flushes, flushedBytes, compactedBytes } = engine.statistics();
    expect(flushes).toBeGreaterThan(10);
    expect(compactedBytes).toBeLessThan(flushedBytes / 10);
    expect(engine.familyStatistics(family).runs.length).toBeLessThanOrEqual(4);
  }),
);

test(
  'random overwrites grow levels, and keep dead versions a small share',
  simulated(async (machine) => {
    const engine = await machine.open({ ...SMALL, memtableBytes: 4096, tableBytes: 2048 });
    const family = await createFamily(engine, 'family', { compression: 'none' });
    const expected = new Map<string, string>();
    for (let round = 0; round < 600; round++) {
      const keys = Array.from({ length: 40 }, () => numberedKey(Math.floor(machine.random() * 8000)));
      for (const key of keys) expected.set(key, `${round}`);
      await commit(engine, { writes: keys.map((key) => put(family, key, `${round}`)) });
      await engine.idle();
    }
    await settle(engine);
    expect(engine.manifest.families[0].levels.length).toBeGreaterThan(1);
    expect(engine.familyStatistics(family).entries).toBeLessThan(expected.size * 1.25);
    expect(new Map(await contentsOf(engine, family))).toEqual(expected);
  }),
);

test(
  'deleted keys, expired keys and dropped families give their space back unasked',
  simulated(async (machine) => {
    const engine = await machine.open(SMALL);
    const deleted = await createFamily(engine, 'deleted');
    const expiring = await createFamily(engine, 'expiring');
    const dropped = await createFamily(engine, 'dropped', { compression: 'none' });
    const expiresAtMs = machine.clock.now() + 60_000;
    await fill(engine, deleted, 0, 1000);
    await fill(engine, dropped, 0, 2000);
    await commit(engine, {
      writes: Array.from({ length: 1000 }, (_, n) => put(expiring, numberedKey(n), 'x', expiresAtMs)),
    });
    await settle(engine);

    await fill(engine, deleted, 0, 1000, () => undefined);
    await engine.idle();
    await commit(engine, { familyChanges: [{ kind: 'drop', id: dropped }] });
    expect(await contentsOf(engine, expiring)).toHaveLength(1000);
    await sleep(machine.clock, 61_000);
    expect(await contentsOf(engine, expiring)).toEqual([]);
    expect(machine.disk.list('/data/tables')).toEqual([]);
  }),
);

test(
  'an expired key goes on hiding the value that it replaced',
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family');
    await fill(engine, family, 0, 100);
    await engine.flush();
    await commit(engine, { writes: [put(family, numberedKey(1), 'brief', machine.clock.now() + 10)] });
    await sleep(machine.clock, 20);
    await settle(engine);
    expect(await valueOf(engine, family, numberedKey(1))).toBeUndefined();
  }),
);

test(
  'large values stay put through compactions, until most of their file is dead',
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family', { compression: 'none' });
    await fill(engine, family, 0, 100, (n) => `${n}`.padEnd(5000));
    for (let n = 0; n < 4; n++) {
      await engine.flush();
      await fill(engine, family, n, 1);
    }
    await settle(engine);
    expect(engine.familyStatistics(family).runs).toHaveLength(1);
    expect(engine.statistics().compactedBytes).toBeLessThan(5000);

    await fill(engine, family, 0, 90, () => undefined);
    await settle(engine);
    expect(engine.statistics().diskBytes).toBeLessThan(11 * 5000);
    expect(await valueOf(engine, family, numberedKey(99))).toBe('99'.padEnd(5000));
  }),
);

test(
  'a thousand small families flush into one file',
  simulated(async (machine) => {
    const engine = await machine.open();
    const ids = Array.from({ length: 1000 }, () => engine.tree.allocateFamilyId());
    await commit(engine, {
      familyChanges: ids.map((id) => ({ kind: 'create', id, name: `${id}`, options: DEFAULT_FAMILY_OPTIONS })),
      writes: ids.map((id) => put(id, 'key', `${id}`)),
    });
    await engine.flush();
    expect(manifestFiles(engine.manifest)).toHaveLength(1);
    expect(await valueOf(engine, ids[500], 'key')).toBe(`${ids[500]}`);
  }),
);

test.each(['lz4', 'snappy', 'zstd'] as const)('a purge rewrites a family with %s', (compression) =>
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family', { compression: 'none' });
    await fill(engine, family, 0, 500, (n) => 'text '.repeat(n % 50));
    await engine.flush();
    const before = engine.familyStatistics(family).diskBytes;
    const contents = await contentsOf(engine, family);
    await commit(engine, { familyChanges: [{ kind: 'configure', id: family, options: { compression } }] });
    await engine.purge();
    expect(engine.familyStatistics(family).diskBytes).toBeLessThan(before / 3);
    expect(await contentsOf(engine, family)).toEqual(contents);
  })(),
);

test(
  'writers slow down by degrees as pressure grows',
  simulated(async ({ clock }) => {
    const timesMs = [];
    for (const pressure of [0, 0.25, 0.5, 0.75, 1]) {
      const throttle = new Throttle(clock);
      const startMs = clock.now();
      for (let n = 0; n < 1000; n++) await untilDone(() => throttle.admit(1000, pressure));
      timesMs.push(clock.now() - startMs);
    }
    expect(timesMs[0]).toBe(0);
    for (let i = 1; i < timesMs.length; i++) expect(timesMs[i]).toBeGreaterThan(timesMs[i - 1] * 1.5);
  }),
);

test(
  'memtables stay within their budget however fast the writer is',
  simulated(async (machine) => {
    const engine = await machine.open({ ...SMALL, syncMode: 'none' });
    const family = await createFamily(engine, 'family');
    for (let n = 0; n < 5000; n += 10) {
      await fill(engine, family, n, 10);
      expect(engine.statistics().memtableBytes).toBeLessThan(3 * SMALL.memtableBytes + 2000);
    }
    expect(await contentsOf(engine, family)).toHaveLength(5000);
  }),
);
