import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Disk, type DiskFile, systemErrorCode } from '../disk.js';
import { lockDirectory } from './directory-lock.js';

const ABSENT = ['ENOENT', 'ENOTDIR'];
/** Of a directory that we may pass through and not read, or of a file system that takes no writes. */
const CANNOT_SYNC = ['EACCES', 'EPERM', 'EINVAL', 'EROFS'];

class SystemFile implements DiskFile {
  constructor(private readonly descriptor: number) {}

  size(): number {
    return fs.fstatSync(this.descriptor).size;
  }

  read(buffer: Buffer, position: number): number {
    let done = 0;
    while (done < buffer.length) {
      const count = fs.readSync(this.descriptor, buffer, done, buffer.length - done, position + done);
      if (count === 0) break;
      done += count;
    }
    return done;
  }

  write(buffer: Buffer, position: number): void {
    for (let done = 0; done < buffer.length;) {
      done += fs.writeSync(this.descriptor, buffer, done, buffer.length - done, position + done);
    }
  }

  sync(): Promise<void> {
    return new Promise((done, fail) => fs.fdatasync(this.descriptor, (error) => (error ? fail(error) : done())));
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }
}

async function syncDirectory(path: string): Promise<void> {
  const directory = await fs.promises.open(path, 'r');
  try {
    await directory.sync();
  } finally {
    await directory.close();
  }
}

/** Every name on the way is synced: whoever made one may have been killed, or may not have got to its sync yet. */
async function makeDirectory(path: string): Promise<void> {
  await fs.promises.mkdir(resolve(path), { recursive: true, mode: 0o700 });
  let directory = await fs.promises.realpath(path);
  const { dev } = fs.statSync(directory);
  while (directory !== dirname(directory) && fs.statSync(dirname(directory)).dev === dev) {
    directory = dirname(directory);
    await syncDirectory(directory).catch((error: unknown) => {
      if (!CANNOT_SYNC.includes(systemErrorCode(error) ?? '')) throw error;
    });
  }
}

/** `existsSync` also says no when it may not look, or when the device fails. */
function exists(path: string): boolean {
  try {
    return fs.statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    if (ABSENT.includes(systemErrorCode(error) ?? '')) return false;
    throw error;
  }
}

export const systemDisk: Disk = {
  open: (path, mode) => new SystemFile(fs.openSync(path, mode === 'read' ? 'r' : 'w+')),
  exists,
  list: (directory) => fs.readdirSync(directory).sort(),
  makeDirectory,
  syncDirectory,
  rename: (from, to) => fs.renameSync(from, to),
  link: (from, to) => fs.linkSync(from, to),
  remove: (path) => fs.promises.rm(path, { force: true }),
  removeAll: (path) => fs.promises.rm(path, { force: true, recursive: true }),
  freeBytes(path) {
    const { blocks, bavail, bsize } = fs.statfsSync(path);
    // A file system that keeps no count, as ramfs and some on FUSE, gives zeros.
    return blocks === 0 ? Infinity : bavail * bsize;
  },
  lock: lockDirectory,
};
