import { describe, expect, it } from 'vitest';
import { ALL_KEYS, untilDone } from '../../../engine/index.js';
import { bytes, drain, EXCLUSIVE, failureOf, openFixture, SHARED, text, waitOf } from './fixture.js';

describe('snapshots', () => {
  it.each([
    ['read-uncommitted', 'new'],
    ['read-committed', 'new'],
    ['repeatable-read', 'old'],
    ['snapshot', 'old'],
  ] as const)("under %s, the next statement reads the %s value after another's commit", async (isolation, expected) => {
    const { begin, commit, family } = await openFixture({ k: 'old' });
    const [reader, writer] = [begin(isolation), begin()];
    writer.put(family, 'k', bytes('new'));
    expect(text(reader.get(family, 'k'))).toBe('old');
    await commit(writer);
    expect(text(reader.get(family, 'k'))).toBe('old');
    reader.endStatement();
    expect(text(reader.get(family, 'k'))).toBe(expected);
  });

  it.each(['put', 'delete'] as const)('lets the first committer of a %s win', async (kind) => {
    const { begin, commit, family, engine, clock } = await openFixture({ k: 'old', other: 'old' });
    const [writer, scanner, bystander, winner] = [begin('snapshot'), begin('snapshot'), begin('snapshot'), begin()];
    for (const transaction of [writer, scanner, bystander]) transaction.takeSnapshot();
    winner[kind](family, 'k', bytes('new'));
    await commit(winner);
    await clock.run(engine.flush());

    expect(failureOf(() => writer.put(family, 'k', bytes('late')))).toBe('conflict');
    expect(failureOf(() => scanner.lockingCursor(family, ALL_KEYS, 'forward', EXCLUSIVE).next())).toBe('conflict');
    expect(failureOf(() => bystander.put(family, 'other', bytes('fine')))).toBeUndefined();
    expect([writer.active, scanner.active]).toEqual([false, false]);
  });

  it('tells a stale key, and hides it from plain reads alone', async () => {
    const { begin, commit, family, scan, committed } = await openFixture({ entry: 'old', row: 'old' });
    const [transaction, other] = [begin(), begin()];
    transaction.takeSnapshot();
    other.put(family, 'row', bytes('new'));
    await commit(other);
    expect([transaction.isStale(family, 'row'), transaction.isStale(family, 'entry')]).toEqual([true, false]);

    transaction.hide(family, 'entry');
    transaction.put(family, 'row', bytes('mine'));
    expect(await scan(transaction)).toEqual(['row=mine']);
    expect(text(transaction.getLocked(family, 'entry', SHARED))).toBe('old');
    await commit(transaction);
    expect(await committed()).toEqual(['entry=old', 'row=mine']);
  });

  it('reads an adopted family that is newer than the snapshot', async () => {
    const { begin, commit, scan } = await openFixture();
    const [reader, creator] = [begin(), begin()];
    reader.takeSnapshot();
    const family = creator.createFamily('new');
    creator.put(family, 'k', bytes('v'));
    await commit(creator);
    expect(failureOf(() => reader.get(family, 'k'))).toBe('no-such-family');
    reader.adoptFamily(family);
    expect(await scan(reader, family)).toEqual(['k=v']);
  });
});

describe('a commit that is not durable yet', () => {
  async function withUndurableCommit() {
    const fixture = await openFixture({ hot: 'old', gone: 'old', cold: 'old' });
    const writer = fixture.begin();
    writer.put(fixture.family, 'hot', bytes('new'));
    writer.delete(fixture.family, 'gone');
    return { ...fixture, durable: writer.commit() };
  }

  it('has released its locks, and makes those who read it wait', async () => {
    const { begin, family, clock, engine } = await withUndurableCommit();
    const [plain, locking, unrelated] = [begin(), begin(), begin()];
    expect(text(plain.get(family, 'hot'))).toBe('old');
    expect(text(locking.getLocked(family, 'hot', EXCLUSIVE))).toBe('new');
    unrelated.getLocked(family, 'cold', EXCLUSIVE);
    expect(unrelated.settled()).toBeUndefined();

    await clock.run(locking.commit()!);
    expect(engine.visibleSequence).toBe(engine.lastSequence);
  });

  it('holds up a scan that missed the key which it deleted', async () => {
    const { begin, family } = await withUndurableCommit();
    const reader = begin();
    expect(reader.lockingCursor(family, { from: 'g', to: 'h' }, 'forward', SHARED).next()).toBe(false);
    expect(reader.settled()).toBeInstanceOf(Promise);
  });

  it('is in the snapshot of a transaction that has already seen it', async () => {
    const { begin, family, clock } = await withUndurableCommit();
    const reader = begin();
    reader.getLocked(family, 'hot', SHARED);
    expect(await clock.run(untilDone(() => reader.get(family, 'gone')))).toBeUndefined();
  });

  it('makes readers wait even if it was too large to list its keys, and its own wait has failed', async () => {
    const { begin, family, engine } = await openFixture({}, { maxKeyLocks: 16 });
    const writer = begin();
    for (let key = 0; key < 40; key++) writer.put(family, `k${key}`, bytes('new'));
    const committed = writer.commit();
    engine.stalled(new Error('no answer'));
    await expect(committed).rejects.toMatchObject({ code: 'outcome-unknown' });

    const reader = begin();
    expect(text(reader.getLocked(family, 'k1', SHARED))).toBe('new');
    expect(reader.settled()).toBeInstanceOf(Promise);
  });

  it('is visible before a bare lock is granted', async () => {
    const { begin, family, clock, engine } = await withUndurableCommit();
    await clock.run(waitOf(() => begin().lock(family, 'hot', SHARED)));
    expect(engine.visibleSequence).toBe(engine.lastSequence);
  });
});

describe('a change of role', () => {
  it('leaves a follower reading snapshots, whatever the level', async () => {
    const { begin, family, engine } = await openFixture({ k: 'v' });
    engine.follow();
    const reader = begin('serializable');
    expect(await drain(reader.cursor(family, ALL_KEYS, 'forward'))).toEqual(['k=v']);
    expect(failureOf(() => reader.delete(family, 'k'))).toBe('read-only');
    expect(failureOf(() => reader.createFamily('new'))).toBe('read-only');
  });

  it('refuses the commit of a transaction from before it, even once the engine leads again', async () => {
    const { begin, family, engine } = await openFixture();
    const appended: unknown[] = [];
    const fromLeading = begin();
    fromLeading.put(family, 'k', bytes('v'));
    engine.follow();
    const fromFollowing = begin();
    engine.lead({ admit() {}, append: (record) => appended.push(record), async save() {} });

    await expect(fromLeading.commit()).rejects.toMatchObject({ code: 'read-only' });
    expect(failureOf(() => fromFollowing.put(family, 'k', bytes('v')))).toBe('read-only');
    expect(appended).toEqual([]);
    engine.follow();
  });
});
