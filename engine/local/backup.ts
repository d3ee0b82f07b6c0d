/**
 * A backup is a local database of its own. The memtables are flushed into it, not into the engine, so a follower can
 * make one too. Its manifest is written last: a backup that was cut short has none, and cannot be opened.
 */
import { join } from 'node:path';
import { FlushPlan } from '../compaction/flush-plan.js';
import { diskError, replaceFile, systemErrorCode } from '../disk.js';
import { EngineError } from '../errors.js';
import type { Host } from '../host/host.js';
import { encodeManifest, filesOf } from '../manifest/manifest.js';
import { checkFile, withLocalFile } from '../sstable/whole-file.js';
import { runsOf } from '../state/family-view.js';
import type { Tree } from '../tree.js';
import { layoutOf } from './layout.js';

type Transfer = (host: Host, from: string, to: string, bytes: number) => Promise<void>;

const CANNOT_LINK = ['EXDEV', 'EPERM', 'EMLINK', 'ENOTSUP'];

export const copyFile: Transfer = async (host, from, to, bytes) => {
  const copy = host.disk.open(to, 'create');
  try {
    await checkFile(host, from, bytes, copy);
    await copy.sync();
  } finally {
    copy.close();
  }
};

export const linkFile: Transfer = async (host, from, to, bytes) => {
  try {
    host.disk.link(from, to);
  } catch (error) {
    if (!CANNOT_LINK.includes(systemErrorCode(error) ?? '')) throw error;
    return copyFile(host, from, to, bytes);
  }
  // A copy in the cache of a bucket has never been synced.
  const link = host.disk.open(to, 'read');
  await link.sync().finally(() => link.close());
};

/** Returns the sequence of the last commit in the backup. */
export async function writeBackup(tree: Tree, directory: string, transfer: Transfer): Promise<number> {
  const { host, tables, manifest } = tree;
  const { disk } = host;
  const layout = layoutOf(directory);
  const cut = tree.cut();
  const plan = new FlushPlan(cut, tree.now());
  const needed = [...cut.views.values()].flatMap(runsOf);
  const retained = needed.map((run) => tables.retain(run));
  try {
    await tree.whenVisible(cut.sequence);
    if (disk.exists(directory) && disk.list(directory).some((name) => name !== 'lost+found')) {
      throw new EngineError('invalid', `${directory} is not empty`);
    }
    await disk.makeDirectory(layout.tables);
    const merged = await tree.jobs.runInto(layout.tables, plan.work);
    for (const file of filesOf(needed.flat())) {
      await withLocalFile(tables, file, (path) => transfer(host, path, join(layout.tables, file.name), file.bytes));
    }
    await disk.syncDirectory(layout.tables);
    await replaceFile(disk, layout.manifest, encodeManifest(plan.manifest(manifest, merged)));
    return cut.sequence;
  } catch (error) {
    throw diskError(error, `write a backup in ${directory}`);
  } finally {
    for (const run of retained) tables.release(run);
  }
}
