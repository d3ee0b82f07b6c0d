import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemDisk } from '../../../engine/index.js';
import { openNode } from '../../../replication/index.js';
import { temporaryDirectory } from '../fixture.js';
import { openBucket, testStoreContract } from './contract.js';

testStoreContract(async () => ({ backend: 'fs', path: join(await temporaryDirectory(), 'bucket') }));

test('a path that is no folder is refused by name', async () => {
  const path = join(await temporaryDirectory(), 'file');
  await writeFile(path, '');
  const opening = openNode({
    store: { backend: 'fs', path },
    dataDirectory: await temporaryDirectory(),
    defaultNodeId: 'a',
  });
  await expect(opening).rejects.toMatchObject({ code: 'denied', message: expect.stringContaining(path) });
});

test('a manifest is gone for good before the log that it names is removed', async () => {
  const path = await temporaryDirectory();
  const bucket = await openBucket({ backend: 'fs', path });
  await bucket.create('manifest/1', Buffer.from('state'));
  const sync = vi.spyOn(systemDisk, 'syncDirectory');
  onTestFinished(() => sync.mockRestore());
  await bucket.remove('manifest/1');
  expect(sync.mock.calls).toEqual([[join(path, 'manifest')]]);
});
