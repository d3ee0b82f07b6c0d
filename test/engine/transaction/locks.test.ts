import { describe, expect, it } from 'vitest';
import { ALL_KEYS, untilDone } from '../../../engine/index.js';
import { bytes, drain, EXCLUSIVE, failureOf, LOCK_TIMEOUT_MS, openFixture, SHARED, text, waitOf } from './fixture.js';

const NOWAIT = { mode: 'exclusive', busy: 'fail' } as const;
const SKIP = { mode: 'exclusive', busy: 'skip' } as const;

describe('key locks', () => {
  it('serves waiters in order, and lets no reader pass a waiting writer', async () => {
    const { begin, family } = await openFixture();
    const [reader, otherReader, writer, lateReader] = [begin(), begin(), begin(), begin()];
    reader.lock(family, 'k', SHARED);
    otherReader.lock(family, 'k', SHARED);
    const order: string[] = [];
    const written = waitOf(() => writer.lock(family, 'k', EXCLUSIVE)).then(() => order.push('writer'));
    const read = waitOf(() => lateReader.lock(family, 'k', SHARED)).then(() => order.push('reader'));

    reader.rollback();
    otherReader.rollback();
    await written;
    expect(order).toEqual(['writer']);
    writer.rollback();
    await read;
    expect(lateReader.lock(family, 'k', SHARED)).toBe(true);
  });

  it('upgrades a shared lock once its holder is alone', async () => {
    const { begin, family } = await openFixture();
    const [first, second] = [begin(), begin()];
    first.lock(family, 'k', SHARED);
    second.lock(family, 'k', SHARED);
    const upgraded = waitOf(() => second.lock(family, 'k', EXCLUSIVE));
    first.rollback();
    await upgraded;
    expect(failureOf(() => begin().lock(family, 'k', { mode: 'shared', busy: 'fail' }))).toBe('lock-busy');
  });

  it('times out by the clock, leaves the queue, and keeps the transaction', async () => {
    const { begin, family, clock } = await openFixture();
    const [holder, waiter, behind] = [begin(), begin(), begin()];
    holder.lock(family, 'k', SHARED);
    behind.lockTimeoutMs = 2 * LOCK_TIMEOUT_MS;
    const startMs = clock.now();
    const timedOut = waitOf(() => waiter.lock(family, 'k', EXCLUSIVE));
    const admitted = waitOf(() => behind.lock(family, 'k', SHARED));

    await expect(clock.run(timedOut)).rejects.toMatchObject({ code: 'lock-timeout' });
    await admitted;
    expect(clock.now() - startMs).toBe(LOCK_TIMEOUT_MS);
    expect(waiter.active).toBe(true);
  });

  it('fails a wait that is interrupted or rolled back', async () => {
    const { begin, family } = await openFixture();
    const [holder, interrupted, abandoned] = [begin(), begin(), begin()];
    holder.lock(family, 'k', EXCLUSIVE);
    const waits = [interrupted, abandoned].map((waiter) => waitOf(() => waiter.lock(family, 'k', EXCLUSIVE)));
    interrupted.interrupt(new Error('killed'));
    abandoned.rollback();
    await expect(waits[0]).rejects.toThrow('killed');
    await expect(waits[1]).rejects.toMatchObject({ code: 'invalid' });
    holder.rollback();
    expect(begin().lock(family, 'k', NOWAIT)).toBe(true);
  });

  it('commits without a log record when it only locked', async () => {
    const { begin, family, engine } = await openFixture();
    const { lastSequence } = engine;
    const transaction = begin();
    transaction.lock(family, 'k', EXCLUSIVE);
    expect(transaction.commit()).toBeUndefined();
    expect(engine.lastSequence).toBe(lastSequence);
  });
});

describe('deadlocks', () => {
  it('rolls back the requester when both have done as much', async () => {
    const { begin, family } = await openFixture();
    const [first, second] = [begin(), begin()];
    first.put(family, 'a', bytes('1'));
    second.put(family, 'b', bytes('2'));
    const ready = waitOf(() => first.put(family, 'b', bytes('1')));
    expect(failureOf(() => second.put(family, 'a', bytes('2')))).toBe('deadlock');
    await ready;
    expect([first.active, second.active]).toEqual([true, false]);
  });

  it('rolls back the lightest of a longer cycle', async () => {
    const { begin, family } = await openFixture();
    const [heavy, light, requester] = [begin(), begin(), begin()];
    for (const key of ['a', 'a2']) heavy.put(family, key, bytes(''));
    light.put(family, 'b', bytes(''));
    for (const key of ['c', 'c2']) requester.put(family, key, bytes(''));
    const heavyWait = waitOf(() => heavy.delete(family, 'b'));
    const lightWait = waitOf(() => light.delete(family, 'c'));
    const requesterWait = waitOf(() => requester.delete(family, 'a'));

    await expect(lightWait).rejects.toMatchObject({ code: 'deadlock' });
    await heavyWait;
    heavy.rollback();
    await requesterWait;
  });

  it('spares the holder of a bare exclusive lock', async () => {
    const { begin, family } = await openFixture();
    const [schemaChange, writer] = [begin(), begin()];
    schemaChange.lock(family, 'table', EXCLUSIVE);
    for (const key of ['a', 'b', 'c']) writer.put(family, key, bytes(''));
    const writerWait = waitOf(() => writer.lock(family, 'table', SHARED));
    await waitOf(() => schemaChange.lock(family, 'a', EXCLUSIVE));
    await expect(writerWait).rejects.toMatchObject({ code: 'deadlock' });
  });

  it('finds a cycle through gaps', async () => {
    const { begin, family } = await openFixture();
    const [first, second] = [begin('serializable'), begin('serializable')];
    for (const transaction of [first, second]) await drain(transaction.cursor(family, ALL_KEYS, 'forward'));
    const ready = waitOf(() => first.put(family, 'a', bytes('')));
    expect(failureOf(() => second.put(family, 'b', bytes('')))).toBe('deadlock');
    await ready;
  });
});

describe('locking cursors', () => {
  const rows = { b: '1', d: '2', f: '3' };

  it.each([
    ['forward', ['a', 'c'], ['e', 'g']],
    ['backward', ['g', 'e'], ['c', 'a']],
  ] as const)('locks only the gaps that it has passed, going %s', async (direction, passed, ahead) => {
    const { begin, family } = await openFixture(rows);
    const cursor = begin().lockingCursor(family, ALL_KEYS, direction, SHARED);
    cursor.next();
    cursor.next();
    for (const key of passed) void waitOf(() => begin().put(family, key, bytes('')));
    for (const key of ahead) expect(failureOf(() => begin().put(family, key, bytes('')))).toBeUndefined();
  });

  it('locks no gaps under read-committed, and gives back only locks that are new', async () => {
    const { begin, family } = await openFixture(rows);
    const reader = begin('read-committed');
    reader.getLocked(family, 'd', EXCLUSIVE);
    const cursor = reader.lockingCursor(family, ALL_KEYS, 'forward', EXCLUSIVE);
    while (cursor.next()) if (cursor.key !== 'f') reader.unlockUnmatched(family, cursor.key);

    const other = begin();
    other.put(family, 'c', bytes(''));
    expect(['b', 'd', 'f'].map((key) => other.lock(family, key, SKIP))).toEqual([true, false, false]);
  });

  it.each([
    ['commit', ['b=1', 'c=new', 'd=2', 'f=3']],
    ['rollback', ['b=1', 'd=2', 'f=3']],
  ] as const)('waits for an uncommitted insert until its %s', async (ending, expected) => {
    const { begin, family, clock } = await openFixture(rows);
    const inserter = begin();
    inserter.put(family, 'c', bytes('new'));
    const scanned = drain(begin().lockingCursor(family, ALL_KEYS, 'forward', SHARED));
    clock.after(1000, () => void inserter[ending]());
    expect(await clock.run(scanned)).toEqual(expected);
  });

  it('skips busy keys, or fails on them', async () => {
    const { begin, family } = await openFixture(rows);
    const holder = begin();
    holder.getLocked(family, 'd', EXCLUSIVE);
    holder.put(family, 'e', bytes('new'));
    const skipper = begin();
    expect(await drain(skipper.lockingCursor(family, ALL_KEYS, 'forward', SKIP))).toEqual(['b=1', 'f=3']);
    holder.put(family, 'd', bytes('still mine'));
    await expect(drain(begin().lockingCursor(family, ALL_KEYS, 'forward', NOWAIT))).rejects.toMatchObject({
      code: 'lock-busy',
    });
  });

  it("lets a gap's owner insert the key that another is waiting to insert", async () => {
    const { begin, family, commit } = await openFixture(rows);
    const [owner, other] = [begin(), begin()];
    await drain(owner.lockingCursor(family, ALL_KEYS, 'forward', EXCLUSIVE));
    const found = untilDone(() => other.getLocked(family, 'c', EXCLUSIVE));
    owner.put(family, 'c', bytes('first'));
    await commit(owner);
    expect(text(await found)).toBe('first');
  });

  it('keeps others out after its key locks have become a range', async () => {
    const many = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`k${100 + index}`, 'v']));
    const { begin, family } = await openFixture({ ...many, z: 'v' }, { maxKeyLocks: 8 });
    const [reader, other] = [begin('read-committed'), begin()];
    await drain(reader.lockingCursor(family, { from: 'k', to: 'l' }, 'forward', SHARED));
    expect(Object.keys(many).filter((key) => other.lock(family, key, SKIP))).toEqual([]);
    expect([other.lock(family, 'k101', SHARED), other.lock(family, 'z', SKIP)]).toEqual([true, true]);
    const ready = waitOf(() => other.delete(family, 'k101'));
    reader.rollback();
    await ready;
  });
});
