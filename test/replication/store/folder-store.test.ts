import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openNode } from '../../../replication/index.js';
import { temporaryDirectory } from '../fixture.js';
import { testStoreContract } from './contract.js';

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
