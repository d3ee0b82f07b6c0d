import { expect, test } from 'vitest';
import { type Batch, DEFAULT_FAMILY_OPTIONS, type LocalOptions, MAX_KEY_BYTES, sleep } from '../../engine/index.js';
import { Pair } from '../support/engine-pair.js';
import {
  batchOf,
  commit,
  contentsOf,
  createFamily,
  fill,
  Machine,
  put,
  scan,
  simulated,
  textOf,
  valueOf,
} from '../support/engine.js';
import { simulatedHost } from '../support/simulated-host.js';

test(
  'a commit is applied at once, and visible only when durable; watchers hear of it before its committer',
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family');
    const events: string[] = [];
    const fail = () => expect.unreachable();
    engine.watch(family, { committed: fail, replaced: fail });
    const stop = engine.watch(family, {
      committed: (changes, sequence) =>
        events.push(`${sequence} ${changes.map(({ key, value }) => `${key}=${value}`)}`),
      replaced: fail,
    });

    const sequence = engine.tree.commit(batchOf({ writes: [put(family, 'a', '1'), put(family, 'b', undefined)] }));
    expect(textOf(engine.tree.getNewest(family, 'a'))).toBe('1');
    expect(engine.snapshot().get(family, 'a')).toBeUndefined();
    await engine.tree.whenVisible(sequence)!.then(() => events.push('acknowledged'));
    stop();
    await fill(engine, family, 0, 1);
    expect(events).toEqual(['2 a=1,b=undefined', 'acknowledged']);
  }),
);

test(
  'a bad batch is refused whole',
  simulated(async (machine) => {
    const engine = await machine.open();
    const id = await createFamily(engine, 'taken');
    const options = DEFAULT_FAMILY_OPTIONS;
    const good = put(id, 'key', 'value');
    const refused: [Partial<Batch>, string][] = [
      [{ writes: [good, put(99, 'key', 'value')] }, 'no-such-family'],
      [{ writes: [good, put(id, 'k'.repeat(MAX_KEY_BYTES + 1), '')] }, 'too-large'],
      [{ writes: [good, put(id, 'key', '', -1)] }, 'invalid'],
      [{ familyChanges: [{ kind: 'create', id: 7, name: 'taken', options }] }, 'invalid'],
      [{ familyChanges: [7, 8].map((id) => ({ kind: 'create', id, name: 'twice', options })) }, 'invalid'],
      [{ familyChanges: [{ kind: 'clone', id: 7, name: 'clone', source: 99 }] }, 'no-such-family'],
      [{ familyChanges: [{ kind: 'configure', id, options: { bloomFalsePositiveRate: 0 } }] }, 'invalid'],
    ];
    for (const [batch, code] of refused) await expect(commit(engine, batch)).rejects.toMatchObject({ code });
    expect(engine.lastSequence).toBe(1);
    expect(await contentsOf(engine, id)).toEqual([]);

    const longest = 'k'.repeat(MAX_KEY_BYTES);
    await commit(engine, { writes: [put(id, longest, 'long')] });
    await engine.flush();
    expect([await valueOf(engine, id, longest), await valueOf(engine, id, `${longest}kk`)]).toEqual([
      'long',
      undefined,
    ]);
  }),
);

test.each([{ memtableBytes: 0 }, { blockCacheBytes: 1.5 }, { syncMode: 'often' }, { syncIntervalMs: -1 }])(
  'the option %o is refused by name',
  async (options) => {
    await expect(new Machine().open(options as Partial<LocalOptions>)).rejects.toThrow(Object.keys(options)[0]);
  },
);

test(
  'the id of a dropped family is not given again after a restart',
  simulated(async (machine) => {
    const engine = await machine.open();
    const id = await createFamily(engine, 'family');
    await commit(engine, { familyChanges: [{ kind: 'drop', id }] });
    await engine.close();
    expect(() => engine.snapshot()).toThrow('The engine is closed');
    expect(await createFamily(await machine.open(), 'family')).toBeGreaterThan(id);
  }),
);

test(
  'a flush publishes nothing that is not durable, and a reset discards it',
  simulated(async (machine) => {
    const pair = await Pair.start(simulatedHost(machine));
    const { engine } = pair.leader;
    const family = await createFamily(engine, 'family');
    await fill(engine, family, 0, 1);
    await engine.flush();
    let replacements = 0;
    engine.watch(family, { committed: () => {}, replaced: () => replacements++ });

    pair.isStalled = true;
    const outcomes = Promise.allSettled([fill(engine, family, 1, 1), engine.flush()]);
    await sleep(machine.clock, 1000);
    expect(engine.manifest.sequence).toBe(2);
    const snapshot = engine.snapshot();
    engine.follow();
    expect(await outcomes).toMatchObject([{ reason: { code: 'outcome-unknown' } }, { reason: { code: 'read-only' } }]);
    await expect(fill(engine, family, 2, 1)).rejects.toMatchObject({ code: 'read-only' });

    engine.reset(engine.manifest);
    expect([engine.lastSequence, replacements]).toEqual([2, 1]);
    expect(engine.tree.getNewest(family, '00000001')).toBeUndefined();
    expect(await scan(snapshot, family)).toHaveLength(1);
    await pair.close();
  }),
);

test(
  "a follower's memtables go as its leader flushes, wherever it stands when it hears",
  simulated(async (machine) => {
    const pair = await Pair.start(simulatedHost(machine), { memtableBytes: 8192 });
    const family = await createFamily(pair.leader.engine, 'family');
    for (let n = 0; n < 3000; n += 10) {
      await fill(pair.leader.engine, family, n, 10);
      pair.catchUp();
      expect(pair.follower.engine.statistics().memtableBytes).toBeLessThan(5 * 8192);
    }
    expect(await contentsOf(pair.follower.engine, family)).toHaveLength(3000);
  }),
);

test.each(['backup', 'checkpoint'] as const)('a %s is a database of its own, as of its start', (method) =>
  simulated(async (machine) => {
    const engine = await machine.open();
    const family = await createFamily(engine, 'family', { largeValueBytes: 8 });
    await fill(engine, family, 0, 100);
    await engine.flush();
    await fill(engine, family, 50, 100, (n) => (n % 2 === 0 ? undefined : 'newer'));
    const expected = await contentsOf(engine, family);
    const { lastSequence } = engine;

    const copying = engine[method]('/copy');
    await fill(engine, family, 0, 200, () => 'later');
    await engine.purge();
    expect(await copying).toBe(lastSequence);
    await expect(engine[method]('/copy')).rejects.toThrow('/copy is not empty');
    machine.losePower();
    expect(await contentsOf(await machine.open({}, '/copy'), family)).toEqual(expected);
  })(),
);

test(
  'a follower backs up all that it has applied',
  simulated(async (machine) => {
    const pair = await Pair.start(simulatedHost(machine));
    const family = await createFamily(pair.leader.engine, 'family');
    await fill(pair.leader.engine, family, 0, 10);
    await pair.leader.engine.flush();
    await fill(pair.leader.engine, family, 10, 10);
    pair.catchUp();
    await pair.follower.engine.backup('/copy');
    expect(await contentsOf(await machine.open({}, '/copy'), family)).toHaveLength(20);
  }),
);
