import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Disk, DiskFile } from '../disk.js';
import { lockDirectory } from './directory-lock.js';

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

async function makeDirectory(path: string): Promise<void> {
  const outermost = await fs.promises.mkdir(resolve(path), { recursive: true, mode: 0o700 });
  if (outermost === undefined) return;
  for (let made = resolve(path); made !== dirname(outermost); made = dirname(made)) await syncDirectory(dirname(made));
}

export const systemDisk: Disk = {
  open: (path, mode) => new SystemFile(fs.openSync(path, mode === 'read' ? 'r' : 'w+')),
  exists: (path) => fs.existsSync(path),
  list: (directory) => fs.readdirSync(directory).sort(),
  makeDirectory,
  syncDirectory,
  rename: (from, to) => fs.renameSync(from, to),
  link: (from, to) => fs.linkSync(from, to),
  remove: (path) => fs.promises.rm(path, { force: true }),
  removeAll: (path) => fs.promises.rm(path, { force: true, recursive: true }),
  freeBytes(path) {
    const { bavail, bsize } = fs.statfsSync(path);
    return bavail * bsize;
  },
  lock: lockDirectory,
};
