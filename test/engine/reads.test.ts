import { expect, test } from 'vitest';
import { buildBloomFilter, BloomFilter } from '../../engine/sstable/bloom.js';
import { ALL_KEYS, DEFAULT_FAMILY_OPTIONS, Pending, untilDone } from '../../engine/index.js';
import { Probe } from '../../engine/read/source.js';
import { ReadAhead } from '../../engine/sstable/read-ahead.js';
import { Pair } from '../support/engine-pair.js';
import {
  commit,
  contentsOf,
  createFamily,
  drain,
  fill,
  numberedKey,
  put,
  scan,
  simulated,
  textOf,
  valueOf,
} from '../support/engine.js';
import { simulatedHost } from '../support/simulated-host.js';

test(
  'the block cache and the open files stay within their limits',
  simulated(async (machine) => {
    const engine = await machine.open({ tableBytes: 2048, blockBytes: 256, blockCacheBytes: 20_000, maxOpenFiles: 3 });
    const family = await createFamily(engine, 'family');
    await fill(engine, family, 0, 3000);
    await engine.flush();
    expect(await contentsOf(engine, family)).toHaveLength(3000);
    await valueOf(engine, family, numberedKey(7));
    const { cache, openFiles, files } = engine.statistics();
    expect(files).toBeGreaterThan(10);
    expect(openFiles).toBe(3);
    expect(cache.usedBytes).toBeLessThanOrEqual(20_000);
    await valueOf(engine, family, numberedKey(7));
    expect(engine.statistics().cache).toMatchObject({ misses: cache.misses, hits: cache.hits + 3 });
  }),
);

test(
  'old snapshots keep a bounded amount of memory: the oldest expires',
  simulated(async (machine) => {
    const engine = await machine.open({ maxPinnedBytes: 20_000 });
    const family = await createFamily(engine, 'family');
    const snapshots = [];
    for (let n = 0; n < 4; n++) {
      await fill(engine, family, n * 100, 100);
      snapshots.push(engine.snapshot());
      await engine.purge();
      expect(engine.statistics().pinnedBytes).toBeLessThanOrEqual(20_000);
    }
    await expect(async () => scan(snapshots[0], family)).rejects.toMatchObject({ code: 'snapshot-too-old' });
    expect(await scan(snapshots[3], family)).toHaveLength(400);
    for (const snapshot of snapshots) snapshot.release();
    expect(engine.statistics()).toMatchObject({ pinnedBytes: 0, snapshots: 0 });
  }),
);

test(
  'range estimates are close in memtables, and exact in one local run',
  simulated(async (machine) => {
    const engine = await machine.open({ tableBytes: 16_384 });
    const family = await createFamily(engine, 'family');
    await fill(engine, family, 0, 10_000);
    const keysIn = (from: number, to: number) =>
      engine.estimate(family, { from: numberedKey(from), to: numberedKey(to) }).keys;
    expect([keysIn(5, 5), keysIn(5, 25), engine.estimate(family, ALL_KEYS).keys]).toEqual([0, 20, 10_000]);
    expect(Math.abs(keysIn(1000, 6000) - 5000)).toBeLessThan(1500);
    await engine.flush();
    expect([keysIn(5, 5), keysIn(5, 25), keysIn(1000, 6000)]).toEqual([0, 20, 5000]);
    await fill(engine, family, 0, 4000, () => undefined);
    expect(engine.estimate(family, ALL_KEYS).keys).toBe(6000);
  }),
);

test.each([0.1, 0.01, 0.001])('a bloom filter lets about %f of absent keys pass', (rate) => {
  const probe = new Probe();
  const hashes = (first: number, count: number) =>
    Array.from({ length: count }, (_, n) => probe.aim(numberedKey(first + n)).hash);
  const present = hashes(0, 10_000);
  const filter = new BloomFilter(buildBloomFilter(present, rate));
  expect(present.every((hash) => filter.mayHold(hash))).toBe(true);
  expect(hashes(10_000, 50_000).filter((hash) => filter.mayHold(hash)).length / 50_000).toBeLessThan(rate * 1.5);
});

test(
  'fetches are shared between readers, and a scan reads ahead both ways',
  simulated(async (machine) => {
    const pair = await Pair.start(simulatedHost(machine), { blockBytes: 512, blockCacheBytes: 0 });
    const family = await createFamily(pair.leader.engine, 'family', { compression: 'none' });
    await fill(pair.leader.engine, family, 0, 10_000);
    await pair.leader.engine.flush();
    pair.catchUp();
    const { engine, store } = pair.follower;
    expect(engine.estimate(family, { from: numberedKey(5000), to: undefined }).keys).toBeGreaterThan(0);
    expect(store.fetches).toBe(0);

    const values = await Promise.all([1, 2, 3].map((n) => valueOf(engine, family, numberedKey(n))));
    expect(values).toEqual(['value 1', 'value 2', 'value 3']);
    expect(store.fetches).toBe(3);
    const snapshot = engine.snapshot();
    expect(await drain(snapshot.cursor(family, { from: numberedKey(5000), to: undefined }, 'backward'))).toHaveLength(
      5000,
    );
    expect(await scan(snapshot, family)).toHaveLength(10_000);
    expect(store.fetches).toBeLessThan(10);
  }),
);

test(
  'a cursor on the newest state keeps its place through commits and compactions',
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family');
    await commit(engine, { writes: ['a', 'c', 'e', 'g'].map((key) => put(family, key, 'old')) });
    const forward = engine.tree.newestCursor(family, ALL_KEYS, 'forward');
    const backward = engine.tree.newestCursor(family, ALL_KEYS, 'backward');
    expect([forward.next(), forward.key, backward.next(), backward.key]).toEqual([true, 'a', true, 'g']);
    await commit(engine, { writes: [put(family, 'b', 'new'), put(family, 'c', undefined)] });
    await engine.purge();
    expect((await drain(forward)).map(([key]) => key)).toEqual(['b', 'e', 'g']);
    expect((await drain(backward)).map(([key]) => key)).toEqual(['e', 'b', 'a']);
  }),
);

test(
  'a cursor gives way among many tombstones, and gets past them while others commit',
  simulated(async (machine) => {
    const engine = await machine.open({ memtableBytes: 1 << 24 });
    const family = await createFamily(engine, 'family');
    await fill(engine, family, 0, 45_001, (n) => (n < 45_000 ? undefined : 'alive'));
    const cursor = engine.tree.newestCursor(family, ALL_KEYS, 'forward');
    for (let turn = 0; turn < 2; turn++) {
      expect(() => cursor.next()).toThrow(Pending);
      await fill(engine, family, 0, 1, () => undefined);
    }
    expect([cursor.next(), textOf(cursor)]).toEqual([true, 'alive']);
  }),
);

test(
  'an entry keeps its sequence in memtables, ingests and compactions',
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family');
    await commit(engine, { writes: [put(family, 'written', 'x')] });
    const writer = engine.tree.runs.create(DEFAULT_FAMILY_OPTIONS);
    writer.add('ingested', Buffer.from('y'));
    const run = await writer.finish();
    await commit(engine, { ingests: [{ family, tables: run.tables }] });
    run.release();
    const sequences = () =>
      untilDone(() => ['written', 'ingested'].map((key) => engine.tree.findNewest(family, key)?.sequence));
    expect(await sequences()).toEqual([2, 3]);
    await engine.purge();
    expect(await sequences()).toEqual([2, 3]);
  }),
);

test('read-ahead widens as a scan goes on, and narrows when its bytes were evicted unread', () => {
  const file = { name: 'file', bytes: 1 << 30 };
  const readAhead = new ReadAhead();
  const sizes = [0, 40_000, 200_000, 210_000].map((offset) => readAhead.widen(file, [offset, 100])[1] - 100);
  expect(sizes).toEqual([1 << 15, 1 << 17, 1 << 19, 1 << 17]);
});
