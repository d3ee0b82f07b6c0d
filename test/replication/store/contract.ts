/** What every object store has to do. */
import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { systemHost } from '../../../engine/index.js';
import { forEachAtOnce } from '../../../replication/flow/limiter.js';
import { openNode, type StoreSettings } from '../../../replication/index.js';
import { Bucket } from '../../../replication/store/bucket.js';
import { openStore } from '../../../replication/store/open-store.js';
import { proveStore } from '../../../replication/store/prove.js';
import { contentsOf, createFamily, fill } from '../../support/engine.js';
import { temporaryDirectory } from '../fixture.js';

export async function openBucket(settings: StoreSettings): Promise<Bucket> {
  const bucket = new Bucket(await openStore(settings), systemHost(), 30_000);
  onTestFinished(() => bucket.close());
  return bucket;
}

export function testStoreContract(newStore: () => Promise<StoreSettings>): void {
  test('a key is created once, and a repeat of the same bytes counts as ours', async () => {
    const bucket = await openBucket(await newStore());
    expect(await bucket.get('wal/1')).toBeUndefined();
    expect(await bucket.create('wal/1', Buffer.from('first'))).toBe(true);
    expect(await bucket.create('wal/1', Buffer.from('second'))).toBe(false);
    expect(await bucket.create('wal/1', Buffer.from('first'))).toBe(true);
    await bucket.remove('wal/1');
    await bucket.remove('wal/1');
    expect(await bucket.get('wal/1')).toBeUndefined();
  });

  test('every race has one winner', async () => {
    const bucket = await openBucket(await newStore());
    for (let race = 0; race < 10; race++) await proveStore(bucket, `race-${race}`);
    expect(await bucket.names('scratch')).toEqual([]);
  });

  test('a large object goes up whole, and comes down whole or in ranges', async () => {
    const bucket = await openBucket(await newStore());
    const bytes = randomBytes(17 << 20);
    await bucket.put('sst/large', bytes);
    expect((await bucket.get('sst/large'))!.equals(bytes)).toBe(true);
    expect(await bucket.get('sst/large', { offset: 9_000_000, length: 100 })).toEqual(
      bytes.subarray(9_000_000, 9_000_100),
    );
    expect(await bucket.get('sst/large', { offset: bytes.length - 5, length: 100 })).toEqual(bytes.subarray(-5));
    expect(await bucket.get('sst/absent', { offset: 0, length: 1 })).toBeUndefined();
  });

  test('a listing is of one folder, in order, with sizes', async () => {
    const bucket = await openBucket(await newStore());
    expect(await bucket.names('wal')).toEqual([]);
    await forEachAtOnce(['c', 'a', 'bb'], 3, (name) => bucket.put(`wal/${name}`, Buffer.from(name)));
    await bucket.put('sst/d', Buffer.from('d'));
    expect(await bucket.names('wal')).toEqual(['a', 'bb', 'c']);
    expect((await bucket.pages('wal', 'a').next()).value).toEqual([
      { name: 'bb', bytes: 2 },
      { name: 'c', bytes: 1 },
    ]);
  });

  test('a database lives in it through a promotion and the loss of every directory', async () => {
    const store = await newStore();
    const open = async (nodeId: string) => {
      const node = await openNode({ store, defaultNodeId: nodeId, dataDirectory: await temporaryDirectory() });
      onTestFinished(() => node.close());
      return node;
    };
    const first = await open('first');
    const family = await createFamily(first.engine, 'rows');
    await fill(first.engine, family, 0, 1000);
    await first.engine.flush();
    await fill(first.engine, family, 1000, 10);

    const second = await open('second');
    expect(await contentsOf(second.engine, family)).toHaveLength(1010);
    await second.promote();
    await fill(second.engine, family, 1010, 10);
    await first.catchUp();
    expect(first.status()).toMatchObject({ role: 'replica', primaryId: 'second' });
    await Promise.all([first.close(), second.close()]);

    const reborn = await open('second');
    expect(reborn.status().role).toBe('primary');
    expect(await contentsOf(reborn.engine, family)).toHaveLength(1020);
  });
}
