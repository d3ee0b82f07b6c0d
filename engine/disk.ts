/**
 * The file system, as an interface, so that a simulation can cut its power.
 *
 * What only touches the page cache is synchronous; what waits for the device is not. Bytes are durable after
 * `DiskFile.sync`, and names after `Disk.syncDirectory`. Failures are Node's own errors, with a `code`.
 */
import { dirname } from 'node:path';
import { EngineError, InvariantError, messageOf } from './errors.js';

export interface DiskFile {
  size(): number;
  /** Fills `buffer`, unless the file ends first. Returns the count of bytes read. */
  read(buffer: Buffer, position: number): number;
  /** Writes all of `buffer`, or throws having written any part of it. */
  write(buffer: Buffer, position: number): void;
  /** After a failure the unsynced bytes may be lost, even if a later call succeeds. */
  sync(): Promise<void>;
  close(): void;
}

export interface Disk {
  /** `create` replaces the contents of a file that exists. */
  open(path: string, mode: 'read' | 'create'): DiskFile;
  /** Throws if it cannot tell. */
  exists(path: string): boolean;
  /** The names in a directory, sorted. */
  list(directory: string): string[];
  /** Makes missing parents too. The whole path is then durable, whoever made it. */
  makeDirectory(path: string): Promise<void>;
  syncDirectory(path: string): Promise<void>;
  rename(from: string, to: string): void;
  link(from: string, to: string): void;
  /** A file that is already gone is no error. */
  remove(path: string): Promise<void>;
  /** Removes a directory with all that it holds, if it is there. */
  removeAll(path: string): Promise<void>;
  /** What this process can still write on the file system of `path`. */
  freeBytes(path: string): number;
  /** Keeps other processes out until the returned function is called or this one dies. Fails with `directory-locked`. */
  lock(directory: string): Promise<() => Promise<void>>;
}

export function readFile(
  disk: Disk,
  path: string,
  part?: { readonly offset: number; readonly length: number },
): Buffer {
  const file = disk.open(path, 'read');
  try {
    const buffer = Buffer.allocUnsafe(part?.length ?? file.size());
    return buffer.subarray(0, file.read(buffer, part?.offset ?? 0));
  } finally {
    file.close();
  }
}

export function fileBytes(disk: Disk, path: string): number {
  const file = disk.open(path, 'read');
  try {
    return file.size();
  } finally {
    file.close();
  }
}

/** After a crash the file has its old contents or its new ones, whole. */
export async function replaceFile(disk: Disk, path: string, contents: Buffer): Promise<void> {
  const temporary = `${path}.tmp`;
  const file = disk.open(temporary, 'create');
  try {
    file.write(contents, 0);
    await file.sync();
  } finally {
    file.close();
  }
  disk.rename(temporary, path);
  await disk.syncDirectory(dirname(path));
}

export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Names a failure of the disk by what the caller can do about it. The engine's own errors pass through. */
export function diskError(error: unknown, doing: string): Error {
  if (error instanceof EngineError || error instanceof InvariantError) return error;
  const code = systemErrorCode(error);
  if (code === 'ENOSPC' || code === 'EDQUOT') {
    return new EngineError('disk-full', `The disk is full: cannot ${doing}`, { cause: error });
  }
  return new EngineError('unavailable', `Cannot ${doing}: ${messageOf(error)}`, { cause: error });
}
