import { describe, expect, it } from 'vitest';
import { ALL_KEYS, type Savepoint, sleep, untilDone } from '../../../engine/index.js';
import { bytes, drain, EXCLUSIVE, failureOf, openFixture, SHARED, text, waitOf } from './fixture.js';

const listed = (model: Map<string, string>) => [...model.keys()].sort().map((key) => `${key}=${model.get(key)}`);

describe('own writes', () => {
  it.each([1500, 20_000, 1 << 24])(
    'agree with a model through savepoints, spilling at %i bytes',
    async (spillBytes) => {
      for (let seed = 1; seed <= 4; seed++) {
        const initial = { k1: 'base', k500: 'base', k77: 'base' };
        const { begin, commit, committed, family, clock, random } = await openFixture(initial, { spillBytes }, seed);
        const below = (limit: number) => Math.floor(random() * limit);
        const transaction = begin();
        let model = new Map(Object.entries(initial));
        const savepoints: [Savepoint, Map<string, string>][] = [];

        const step = async (index: number) => {
          const key = `k${below(600)}`;
          const dice = below(100);
          if (dice < 70) {
            await untilDone(() => transaction.put(family, key, bytes(`v${index}`)));
            model.set(key, `v${index}`);
          } else if (dice < 85) {
            await untilDone(() => transaction.delete(family, key));
            model.delete(key);
          } else if (dice < 93) {
            expect(text(transaction.get(family, key)), `seed ${seed}`).toBe(model.get(key));
          } else if (dice < 96) {
            savepoints.push([transaction.savepoint(), new Map(model)]);
          } else if (dice < 97 && savepoints.length > 0) {
            transaction.releaseSavepoint(savepoints.splice(below(savepoints.length), 1)[0][0]);
          } else if (dice < 98 && savepoints.length > 0) {
            savepoints.length = Math.max(1, savepoints.length - below(2));
            transaction.rollbackTo(savepoints.at(-1)![0]);
            model = new Map(savepoints.at(-1)![1]);
          } else {
            const backward = await drain(transaction.lockingCursor(family, ALL_KEYS, 'backward', SHARED));
            expect(backward.reverse(), `seed ${seed}`).toEqual(listed(model));
          }
        };
        for (let index = 0; index < 700; index++) await clock.run(step(index));
        await commit(transaction);
        expect(await committed(), `seed ${seed}`).toEqual(listed(model));
      }
    },
  );

  it.each([300, 1 << 24])('show to a cursor as they were when it opened, spilling at %i bytes', async (spillBytes) => {
    const { begin, family, clock } = await openFixture({ a: '0', c: '0', e: '0' }, { spillBytes });
    const transaction = begin();
    transaction.put(family, 'd', bytes('0'));
    const cursor = transaction.lockingCursor(family, ALL_KEYS, 'forward', EXCLUSIVE);
    const seen = [];
    while (cursor.next()) {
      seen.push(`${cursor.key}=${text(cursor)}`);
      for (const key of [`${cursor.key}z`, 'd'])
        await clock.run(untilDone(() => transaction.put(family, key, bytes('1'))));
    }
    expect(seen).toEqual(['a=0', 'c=0', 'd=0', 'e=0']);
  });

  it('expire', async () => {
    const { begin, family, clock, scan } = await openFixture({ k: 'committed' });
    const transaction = begin();
    transaction.put(family, 'k', bytes('expired'), clock.now() - 1);
    transaction.put(family, 'l', bytes('live'), clock.now() + 1000);
    expect(transaction.get(family, 'k')).toBeUndefined();
    expect(await scan(transaction)).toEqual(['l=live']);
  });
});

describe('a spilled transaction', () => {
  async function withSpill() {
    const fixture = await openFixture({}, { spillBytes: 2000 });
    const large = fixture.begin();
    for (let index = 100; index < 200; index += 2) {
      await fixture.clock.run(untilDone(() => large.put(fixture.family, `k${index}`, bytes('large'))));
    }
    return { ...fixture, large };
  }

  it('keeps out others from exactly the keys that it wrote', async () => {
    const { begin, family, large, commit, clock } = await withSpill();
    const other = begin();
    const isFree = (key: string) => other.lock(family, key, { mode: 'shared', busy: 'skip' });
    expect(['k100', 'k101', 'k150', 'k198'].map(isFree)).toEqual([false, true, false, false]);
    const scanned = drain(other.lockingCursor(family, { from: 'k101', to: 'k105' }, 'forward', SHARED));
    await commit(large);
    expect(await clock.run(scanned)).toEqual(['k102=large', 'k104=large']);
  });

  it('leaves no files when it rolls back', async () => {
    const { large, disk, clock } = await withSpill();
    expect(disk.list('/data/tables')).not.toEqual([]);
    large.rollback();
    await clock.run(sleep(clock, 1000));
    expect(disk.list('/data/tables')).toEqual([]);
  });
});

describe('changes to families', () => {
  it('are private until the commit, and undone by a savepoint', async () => {
    const { begin, commit, committed, family, engine, scan } = await openFixture({ k: 'v' });
    const transaction = begin();
    const clone = transaction.cloneFamily(family, 'clone');
    transaction.put(clone, 'l', bytes('w'));
    const savepoint = transaction.savepoint();
    const undone = transaction.createFamily('undone');
    transaction.dropFamily(clone);
    expect(failureOf(() => transaction.get(clone, 'k'))).toBe('no-such-family');
    transaction.rollbackTo(savepoint);

    expect(failureOf(() => transaction.put(undone, 'k', bytes('')))).toBe('no-such-family');
    expect(await scan(transaction, clone)).toEqual(['k=v', 'l=w']);
    expect(engine.family('clone')).toBeUndefined();
    await commit(transaction);
    expect(engine.families().map(({ name }) => name)).toEqual(['rows', 'clone']);
    expect([await committed(clone), await committed()]).toEqual([['k=v', 'l=w'], ['k=v']]);
  });

  it('fail the whole commit of a transaction that wrote a family dropped since', async () => {
    const { begin, commit, family, engine } = await openFixture();
    const [writer, dropper] = [begin(), begin()];
    writer.createFamily('new');
    writer.put(family, 'k', bytes('v'));
    dropper.dropFamily(family);
    await commit(dropper);
    await expect(commit(writer)).rejects.toMatchObject({ code: 'no-such-family' });
    expect(engine.families()).toEqual([]);
  });
});

describe('a transaction with many writes', () => {
  const keysUpTo = (count: number) => Array.from({ length: count }, (_, index) => `k${100_000 + index}`);
  const NO_WAIT = { mode: 'shared', busy: 'fail' } as const;

  it('locks each key that it wrote and no other, even once the write is undone', async () => {
    const { begin, commit, committed, family } = await openFixture();
    const [writer, other] = [begin(), begin()];
    const keys = keysUpTo(3000);
    for (const key of keys.slice(0, 2000)) writer.put(family, key, bytes('v'));
    const savepoint = writer.savepoint();
    for (const key of keys.slice(2000)) writer.put(family, key, bytes('v'));
    const failures = () => new Set(keys.map((key) => failureOf(() => other.getLocked(family, key, NO_WAIT))));

    expect(failures()).toEqual(new Set(['lock-busy']));
    writer.rollbackTo(savepoint);
    expect(failures()).toEqual(new Set(['lock-busy']));
    other.put(family, `${keys[1500]}+`, bytes('between'));
    await commit(writer);
    expect(failures()).toEqual(new Set([undefined]));
    await commit(other);
    expect(await committed()).toHaveLength(2001);
  });

  it('is found in a deadlock over a key whose lock is not listed', async () => {
    const { begin, family } = await openFixture();
    const [writer, other] = [begin(), begin()];
    for (const key of keysUpTo(2000)) writer.put(family, key, bytes('v'));
    other.put(family, 'other', bytes('v'));
    void waitOf(() => writer.put(family, 'other', bytes('v')));
    expect(failureOf(() => other.put(family, 'k101999', bytes('v')))).toBe('deadlock');
  });

  it.each([3000, 20_000])('commits the last of %i writes to keys that repeat', async (count) => {
    const { begin, commit, committed, family } = await openFixture({ k0: 'base', k1: 'base' });
    const transaction = begin();
    const model = new Map<string, string>();
    for (let index = 0; index < count; index++) {
      const key = `k${(index * 7919) % 1009}`;
      transaction.put(family, key, bytes(`v${index}`));
      model.set(key, `v${index}`);
    }
    transaction.delete(family, 'k0');
    model.delete('k0');
    await commit(transaction);
    expect(await committed()).toEqual(listed(model));
  });
});
