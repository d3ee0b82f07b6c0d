/** A store in a folder. An object is written under a scratch name, synced, and linked into place: only one link wins. */
import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { messageOf, systemDisk, systemErrorCode } from '../../engine/index.js';
import { ReplicationError } from '../errors.js';
import type { ByteRange, Folder, ListedObject, ObjectKey, ObjectStore, Page } from './object-store.js';

const PAGE_OBJECTS = 10_000;
/** What these name is removed after them, so they must not come back after a power cut. */
const NAMING_FOLDERS: readonly string[] = ['manifest', 'pin'] satisfies Folder[];
const LASTING_FAULTS = ['EACCES', 'EPERM', 'EROFS', 'ENOTDIR', 'EISDIR', 'ENOTSUP', 'ELOOP', 'ENAMETOOLONG'];

export class FolderStore implements ObjectStore {
  readonly location: string;
  private readonly madeFolders = new Set<string>();

  constructor(path: string) {
    this.location = resolve(path);
  }

  get(key: ObjectKey, range: ByteRange | undefined): Promise<Buffer | undefined> {
    const path = join(this.location, key);
    return unlessMissing(range === undefined ? fs.readFile(path) : readRange(path, range));
  }

  create(key: ObjectKey, bytes: Buffer): Promise<boolean> {
    return this.publish(join(this.location, key), bytes, linkIfFree).catch(fail);
  }

  async put(key: ObjectKey, bytes: Buffer): Promise<void> {
    await this.publish(join(this.location, key), bytes, fs.rename).catch(fail);
  }

  async list(folder: Folder, after: string): Promise<Page> {
    const directory = join(this.location, folder);
    const names = ((await unlessMissing(fs.readdir(directory))) ?? []).filter((name) => name > after).sort();
    const objects: ListedObject[] = [];
    for (const name of names.slice(0, PAGE_OBJECTS)) {
      const stats = await unlessMissing(fs.stat(join(directory, name)));
      // What took the place of an object that has just gone may be newer than the names in hand.
      if (stats === undefined) return { objects, hasMore: true };
      objects.push({ name, bytes: stats.size });
    }
    return { objects, hasMore: names.length > PAGE_OBJECTS };
  }

  async remove(key: ObjectKey): Promise<void> {
    const path = join(this.location, key);
    await unlessMissing(fs.unlink(path));
    if (NAMING_FOLDERS.includes(dirname(key))) await unlessMissing(systemDisk.syncDirectory(dirname(path)));
  }

  at(path: string): ObjectStore {
    return new FolderStore(join(this.location, path));
  }

  close(): void {}

  private async publish<T>(path: string, bytes: Buffer, place: (from: string, to: string) => Promise<T>): Promise<T> {
    const draft = join(this.location, 'scratch', `draft-${randomUUID()}`);
    await this.makeFolder(dirname(draft));
    await this.makeFolder(dirname(path));
    try {
      await fs.writeFile(draft, bytes, { flush: true });
      const outcome = await place(draft, path);
      // Also for a loser, which may find that the object is its own from an attempt that got no further.
      await systemDisk.syncDirectory(dirname(path));
      return outcome;
    } finally {
      await fs.unlink(draft).catch(() => {});
    }
  }

  private async makeFolder(path: string): Promise<void> {
    if (this.madeFolders.has(path)) return;
    await systemDisk.makeDirectory(path);
    this.madeFolders.add(path);
  }
}

async function linkIfFree(from: string, to: string): Promise<boolean> {
  try {
    await fs.link(from, to);
    return true;
  } catch (error) {
    if (systemErrorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

async function readRange(path: string, { offset, length }: ByteRange): Promise<Buffer> {
  const file = await fs.open(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(length);
    let done = 0;
    while (done < length) {
      const { bytesRead } = await file.read(buffer, done, length - done, offset + done);
      if (bytesRead === 0) break;
      done += bytesRead;
    }
    return buffer.subarray(0, done);
  } finally {
    await file.close();
  }
}

function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (systemErrorCode(error) === 'ENOENT' ? undefined : fail(error)));
}

function fail(error: unknown): never {
  const isLasting = LASTING_FAULTS.includes(systemErrorCode(error) ?? '');
  throw new ReplicationError(isLasting ? 'denied' : 'unreachable', messageOf(error));
}
