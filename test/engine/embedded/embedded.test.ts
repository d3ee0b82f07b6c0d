import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import * as api from '../../../engine/embedded/index.js';

const { keyOrders, open } = api;

let directory: string;
let db: api.Database;
beforeAll(async () => {
  directory = await mkdtemp(join(tmpdir(), 'neapdb-embedded-'));
  db = await open(join(directory, 'main'));
});
afterAll(async () => {
  await db.close();
  await rm(directory, { recursive: true });
});

const entriesOf = (...keys: string[]) => keys.map((key) => ({ key, value: key.toUpperCase() }));

async function listed(entries: AsyncIterable<api.Entry<unknown>>): Promise<string> {
  const lines = [];
  for await (const { key, value } of entries) lines.push(`${key}=${value}`);
  return lines.join(' ');
}

it('exports only what it means to', () => {
  expect(Object.keys(api).sort()).toEqual(['EngineError', 'keyOrders', 'open']);
});

it("runs the manual's example", async () => {
  const page = await readFile(new URL('../../../docs/embedded.md', import.meta.url), 'utf8');
  const source = new URL('../../../engine/embedded/index.ts', import.meta.url).href;
  await writeFile(join(directory, 'example.mjs'), /```js\n(.*?)```/s.exec(page)![1].replace('neapdb/engine', source));
  const loader = new URL('../../support/typescript.js', import.meta.url).href;
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', loader, 'example.mjs'], {
    cwd: directory,
    env: { ...process.env, FORCE_COLOR: '0' },
  });
  expect(stdout).toBe('1001n teapot\n');
});

describe('a family', () => {
  it('keeps its own copies of keys and values', async () => {
    const family = await db.createFamily('copies');
    const bytes = Uint8Array.of(0, 255);
    const written = family.put(bytes, bytes);
    bytes.fill(1);
    await written;
    (await family.get(Uint8Array.of(0, 255)))!.fill(2);
    expect(await family.get(Uint8Array.of(0, 255))).toEqual(Buffer.of(0, 255));
  });

  it('is cloned, renamed, configured and dropped', async () => {
    const family = await db.createFamily('original', { entries: entriesOf('b', 'a') });
    const clone = await family.clone('clone');
    await clone.delete('a');
    await clone.rename('renamed');
    await clone.configure({ compression: 'snappy' });
    expect([clone.name, clone.options.compression]).toEqual(['renamed', 'snappy']);
    expect(await listed(family.scan())).toBe('a=A b=B');
    await family.drop();

    expect(await listed(db.family('renamed')!.scan())).toBe('b=B');
    expect(db.familyNames()).not.toContain('original');
    await expect(family.get('a')).rejects.toMatchObject({ code: 'no-such-family' });
  });

  it('is not created from entries with a key twice', async () => {
    await expect(db.createFamily('twice', { entries: entriesOf('a', 'b', 'a') })).rejects.toThrow('twice');
    expect(db.family('twice')).toBeUndefined();
  });

  it('expires keys, and purges them', async () => {
    const family = await db.createFamily('expiring');
    await family.put('brief', '', { ttlMs: 1 });
    await family.put('long', '', { ttlMs: 3_600_000 });
    await vi.waitFor(async () => expect(await listed(family.scan())).toBe('long='));
    await family.purge();
    expect(family.stats()).toMatchObject({ entries: 1, tombstones: 0, runs: 1, memtableBytes: 0 });
    expect(family.estimate().keys).toBe(1);
  });

  it('tells hooks of commits until they stop, and survives one that throws', async () => {
    const family = await db.createFamily('hooked', { keyOrder: keyOrders.integers });
    const commits: api.Commit<bigint>[] = [];
    const stop = family.onCommit((commit) => commits.push(commit));
    await family.put(1, 'one');
    await family.delete(1);
    stop();
    family.onCommit(() => expect.fail('from the hook'));
    const warn = vi.spyOn(process, 'emitWarning').mockImplementationOnce(() => {});
    await family.put(2, 'two');

    expect(commits).toEqual([
      { sequence: db.stats().sequence - 2, changes: [{ key: 1n, value: Buffer.from('one') }] },
      { sequence: db.stats().sequence - 1, changes: [{ key: 1n, value: undefined }] },
    ]);
    expect(warn.mock.calls[0][1]).toMatchObject({ detail: expect.stringContaining('from the hook') });
  });

  it('tells a hook each change of a commit that is large but fits in memory', async () => {
    const family = await db.createFamily('hooked-large');
    const counts: (number | undefined)[] = [];
    family.onCommit(({ changes }) => counts.push(changes?.length));
    const transaction = db.begin();
    for (let key = 0; key < 20_000; key++) await transaction.put(family, String(key), '');
    await transaction.commit();
    expect(counts).toEqual([20_000]);
  });

  it('refuses bad input by name', async () => {
    const family = await db.createFamily('strict');
    await expect(family.put(5 as never, '')).rejects.toThrow('A key must be a string or a Uint8Array');
    await expect(family.put('k', '', { ttlMs: -1 })).rejects.toThrow('ttlMs');
    await expect(family.put('k', '', { ttl: 1 } as never)).rejects.toThrow('ttlMs, not ttl');
    await expect(family.put('k'.repeat(70_000), '')).rejects.toMatchObject({ code: 'too-large' });
    await expect(db.createFamily('strict')).rejects.toThrow('already exists');
    expect(() => db.begin({ isolation: 'strong' as never })).toThrow('isolation must be one of');
    expect(() => db.family('strict', keyOrders.reverse)).toThrow("key order 'bytes', not 'reverse'");
  });
});

describe('key orders', () => {
  const compare = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b);

  it('reverse the order of bytes, prefixes included', () => {
    const key = fc.array(fc.constantFrom(0, 1, 254, 255), { maxLength: 4 }).map((bytes) => Buffer.from(bytes));
    const { encode, decode } = keyOrders.reverse;
    fc.assert(
      fc.property(key, key, (a, b) => {
        expect(compare(encode(a), encode(b))).toBe(compare(b, a));
        expect(decode(Buffer.from(encode(a)))).toEqual(a);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('sort integers by value', async () => {
    const keys = [-(2n ** 63n), -256n, -1n, 0n, 9n, 10n, 2n ** 63n - 1n];
    const entries = keys.toReversed().map((key) => ({ key, value: '' }));
    const family = await db.createFamily('integers', { keyOrder: keyOrders.integers, entries });
    expect(await listed(family.scan())).toBe(keys.map((key) => `${key}=`).join(' '));
    for (const key of [1.5, 2n ** 63n]) await expect(family.get(key)).rejects.toMatchObject({ code: 'invalid' });
  });

  it('ignore case', async () => {
    const family = await db.createFamily('names', {
      keyOrder: keyOrders.caseInsensitive,
      entries: entriesOf('Bob', 'ada'),
    });
    await family.put('ADA', 'again');
    expect(await listed(family.scan())).toBe('ada=again bob=BOB');
  });

  it("may be the caller's own", async () => {
    const keyOrder: api.KeyOrder<string> = {
      name: 'shortest-first',
      encode: (key) => Buffer.from([key.length, ...Buffer.from(key)]),
      decode: (bytes) => bytes.subarray(1).toString(),
    };
    const family = await db.createFamily('own', { keyOrder, entries: entriesOf('aaa', 'z', 'mm') });
    expect(await listed(family.scan({ from: 'aa' }))).toBe('mm=MM aaa=AAA');
  });
});

describe('a transaction', () => {
  it('moves a cursor both ways within its range, over its own writes', async () => {
    const family = await db.createFamily('cursor', { entries: entriesOf('a', 'c', 'e', 'g', 'i') });
    const transaction = db.begin({ isolation: 'read-committed' });
    onTestFinished(() => transaction.rollback());
    const cursor = transaction.cursor(family, { from: 'b', to: 'i' });
    const keysOf = async (...moves: Promise<api.Entry | undefined>[]) =>
      (await Promise.all(moves)).map((entry) => entry?.key.toString() ?? '-').join('');

    expect(await keysOf(cursor.next(), cursor.next(), cursor.previous(), cursor.previous(), cursor.previous())).toBe(
      'cec--',
    );
    expect(await keysOf(cursor.next(), cursor.last(), cursor.next(), cursor.previous(), cursor.first())).toBe('cg-gc');
    expect(await keysOf(cursor.seek('a'), cursor.seek('e'), cursor.seek('f'), cursor.seek('z'))).toBe('ceg-');
    expect(await keysOf(...['a', 'z', 'e', 'd'].map((key) => cursor.seekForPrevious(key)))).toBe('-gec');
    await transaction.put(family, 'd', '');
    await transaction.delete(family, 'e');
    expect(await keysOf(cursor.next(), cursor.next())).toBe('dg');
  });

  it('returns to a savepoint, and commits across families', async () => {
    const [left, right] = [await db.createFamily('left'), await db.createFamily('right')];
    await db.transact(async (transaction) => {
      await transaction.put(left, 'kept', '1');
      const savepoint = await transaction.savepoint();
      await transaction.put(left, 'undone', '2');
      await savepoint.rollback();
      await savepoint.release();
      await expect(savepoint.rollback()).rejects.toMatchObject({ code: 'invalid' });
      await transaction.put(right, 'kept', '3');
    });
    expect([await listed(left.scan()), await listed(right.scan())]).toEqual(['kept=1', 'kept=3']);
  });

  it('rolls back when its work throws', async () => {
    const family = await db.createFamily('thrown');
    const work = async (transaction: api.Transaction) => {
      await transaction.put(family, 'k', 'v');
      throw new Error('changed my mind');
    };
    await expect(db.transact(work)).rejects.toThrow('changed my mind');
    await family.put('k', 'free');
    expect(await listed(family.scan())).toBe('k=free');
  });

  it.each(['snapshot', 'serializable'] as const)('runs again when it loses a race under %s', async (isolation) => {
    const family = await db.createFamily(isolation, { entries: [{ key: 'n', value: '0' }] });
    const increment = async (transaction: api.Transaction) =>
      transaction.put(family, 'n', String(Number(await transaction.get(family, 'n')) + 1));
    await Promise.all(Array.from({ length: 10 }, () => db.transact(increment, { isolation })));
    expect(await listed(family.scan())).toBe('n=10');
  });

  it('skips, refuses or times out on a locked key', async () => {
    const family = await db.createFamily('queue', { entries: entriesOf('a', 'b') });
    const [holder, other] = [db.begin(), db.begin({ lockTimeoutMs: 1 })];
    await holder.get(family, 'a', { lock: 'exclusive' });
    expect(await listed(other.scan(family, { lock: 'exclusive', ifLocked: 'skip' }))).toBe('b=B');
    await expect(other.get(family, 'a', { lock: 'shared', ifLocked: 'fail' })).rejects.toMatchObject({
      code: 'lock-busy',
    });
    await expect(other.delete(family, 'a')).rejects.toMatchObject({ code: 'lock-timeout' });
    await Promise.all([holder.commit(), other.commit()]);
    await expect(other.get(family, 'a')).rejects.toThrow('has ended');
  });
});

describe('a database', () => {
  it.each(['backup', 'checkpoint'] as const)('makes a %s that opens by itself', async (method) => {
    const family = await db.createFamily(method, { entries: entriesOf('loaded') });
    await family.put('logged', 'LOGGED');
    await db[method](join(directory, method));
    await family.delete('loaded');

    const copy = await open(join(directory, method));
    onTestFinished(() => copy.close());
    expect(await listed(copy.family(method)!.scan())).toBe('loaded=LOADED logged=LOGGED');
    await expect(copy.begin().get(family, 'k')).rejects.toThrow("this database's");
  });

  it('belongs to one opener, and keeps its commits once closed', async () => {
    const path = join(directory, 'reopened');
    const first = await open(path, { syncMode: 'none' });
    const family = await first.createFamily('kept');
    await family.put('k', 'v');
    await first.sync();
    await expect(open(path)).rejects.toMatchObject({ code: 'directory-locked' });
    await first.close();
    await expect(family.put('k', 'late')).rejects.toMatchObject({ code: 'unavailable' });

    const second = await open(path);
    onTestFinished(() => second.close());
    expect(await listed(second.family('kept')!.scan())).toBe('k=v');
  });
});
