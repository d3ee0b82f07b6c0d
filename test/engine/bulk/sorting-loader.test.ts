import { expect, it } from 'vitest';
import { untilDone } from '../../../engine/index.js';
import { bytes, failureOf, openFixture } from '../transaction/fixture.js';

const keysUpTo = (count: number) => Array.from({ length: count }, (_, index) => `k${100_000 + index}`);
const shuffled = (keys: string[]) => keys.map((_, index) => keys[(index * 7919) % keys.length]);

async function load(keys: string[], spillBytes: number) {
  const fixture = await openFixture({}, { spillBytes });
  const transaction = fixture.begin();
  const family = transaction.createFamily('loaded');
  const loader = transaction.bulkLoad(family);
  const addAll = async () => {
    for (const key of keys) await untilDone(() => loader.add(key, bytes(key)));
    return loader.finish();
  };
  return { ...fixture, transaction, family, duplicate: await fixture.clock.run(addAll()) };
}

it.each([
  ['nothing', [], 1 << 20],
  ['ascending keys', keysUpTo(1000), 10_000],
  ['descending keys', keysUpTo(1000).reverse(), 10_000],
  ['shuffled keys', shuffled(keysUpTo(1000)), 10_000],
  ['shuffled keys that fit in memory', shuffled(keysUpTo(10_000)), 1 << 24],
])('loads %s', async (_, keys, spillBytes) => {
  const { transaction, family, duplicate, scan, commit, committed } = await load(keys, spillBytes);
  const expected = keys.toSorted().map((key) => `${key}=${key}`);
  expect(duplicate).toBeUndefined();
  expect(await scan(transaction, family)).toEqual(expected);
  await commit(transaction);
  expect(await committed(family)).toEqual(expected);
});

it.each([1000, 1 << 20])(
  'reports a key that comes twice and loads nothing, sorting %i bytes at a time',
  async (spillBytes) => {
    const { transaction, family, duplicate, scan } = await load([...keysUpTo(100), 'k100007'], spillBytes);
    expect(duplicate).toBe('k100007');
    expect(await scan(transaction, family)).toEqual([]);
  },
);

it("lies under the transaction's other writes", async () => {
  const { transaction, family, commit, committed } = await load(['a', 'b'], 1 << 20);
  transaction.delete(family, 'a');
  transaction.put(family, 'b', bytes('later'));
  await commit(transaction);
  expect(await committed(family)).toEqual(['b=later']);
});

it('refuses a family that others can see, and a transaction that has ended', async () => {
  const { begin, family } = await openFixture();
  const transaction = begin();
  expect(failureOf(() => transaction.bulkLoad(family))).toBe('invalid');
  const loader = transaction.bulkLoad(transaction.createFamily('new'));
  transaction.rollback();
  expect(failureOf(() => loader.add('k', bytes('')))).toBe('invalid');
});
