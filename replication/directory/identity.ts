/** The `NODE` file says whose a data directory is, and marks it as the cache of a database that lives in a bucket. */
import { join } from 'node:path';
import { type Disk, diskError, type FileKind, readFile, replaceFile } from '../../engine/index.js';
import { decodeDocument, encodeDocument } from '../log/encoding.js';

const IDENTITY: FileKind = { name: 'node identity', magic: 'neapID', version: 1 };

export interface Identity {
  readonly nodeId: string;
  /** Tells this directory from one that a node of the same id had before. */
  readonly directoryId: string;
  /** Set once the directory has joined a bucket. */
  readonly databaseId?: string;
}

export function readIdentity(disk: Disk, directory: string): Identity | undefined {
  const path = join(directory, 'NODE');
  try {
    return disk.exists(path) ? decodeDocument<Identity>(IDENTITY, readFile(disk, path), path) : undefined;
  } catch (error) {
    throw diskError(error, `use the data directory ${directory}`);
  }
}

export function writeIdentity(disk: Disk, directory: string, identity: Identity): Promise<void> {
  return replaceFile(disk, join(directory, 'NODE'), encodeDocument(IDENTITY, identity));
}
