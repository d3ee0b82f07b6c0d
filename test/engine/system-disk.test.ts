/** The calls that the real disk makes, and what it makes of their answers. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { systemDisk } from '../../engine/index.js';
import { temporaryDirectory } from '../replication/fixture.js';

afterEach(() => void vi.restoreAllMocks());

test('a directory that another has made, and perhaps not synced, is synced into its parents', async () => {
  const root = fs.realpathSync(await temporaryDirectory());
  fs.mkdirSync(join(root, 'a', 'b'), { recursive: true });
  const synced: unknown[] = [];
  const { open } = fs.promises;
  vi.spyOn(fs.promises, 'open').mockImplementation(async (path, flags) =>
    Object.assign(await open(path, flags), { sync: async () => void synced.push(path) }),
  );
  await systemDisk.makeDirectory(join(root, 'a', 'b'));
  expect(synced.slice(0, 2)).toEqual([join(root, 'a'), root]);
});

test('a file that cannot be looked at is not taken for a missing one', async () => {
  const root = await temporaryDirectory();
  fs.writeFileSync(join(root, 'file'), '');
  fs.symlinkSync('loop', join(root, 'loop'));
  expect(['file', 'absent', 'file/below'].map((name) => systemDisk.exists(join(root, name)))).toEqual([
    true,
    false,
    false,
  ]);
  expect(() => systemDisk.exists(join(root, 'loop', 'START'))).toThrow('ELOOP');
});

test('a file system that keeps no count of its blocks is not full', () => {
  vi.spyOn(fs, 'statfsSync').mockReturnValue({ ...fs.statfsSync('.'), blocks: 0, bavail: 0 });
  expect(systemDisk.freeBytes('.')).toBe(Infinity);
});

test('the lock of another machine, or of an earlier boot, holds on NFS and not on a local disk', async () => {
  const root = await temporaryDirectory();
  const unlock = await systemDisk.lock(root);
  const [own] = fs.readdirSync(root);
  await unlock();
  const other = join(root, own.replace(/-./, '-x'));
  const onNfs = vi.spyOn(fs.promises, 'statfs').mockResolvedValue({ ...fs.statfsSync(root), type: 0x6969 });

  fs.writeFileSync(join(root, own), '');
  await (
    await systemDisk.lock(root)
  )();

  fs.writeFileSync(other, '');
  await expect(systemDisk.lock(root)).rejects.toMatchObject({
    code: 'directory-locked',
    message: expect.stringContaining(other),
  });
  expect(fs.readdirSync(root)).toEqual([basename(other)]);

  onNfs.mockResolvedValue({ ...fs.statfsSync(root), type: 0xef53 });
  await (
    await systemDisk.lock(root)
  )();
  expect(fs.readdirSync(root)).toEqual([]);
});
