import { join } from 'node:path';
import {
  decodeManifest,
  diskError,
  EngineError,
  type Host,
  layoutOf,
  type Manifest,
  readFile,
  systemErrorCode,
} from '../../../engine/index.js';
import type { ByteRange } from '../../store/object-store.js';
import { type Archive, type Base, type Moment, momentOf } from '../archive.js';
import { DirectoryLog } from './directory-log.js';
import { HistoryFolder } from './layout.js';

/** It takes no lock and only reads, so it also serves a program beside the server that has the directory. */
export class DirectoryArchive implements Archive {
  readonly localTables: string;
  private readonly folder: HistoryFolder;

  constructor(
    private readonly host: Host,
    readonly location: string,
  ) {
    this.localTables = layoutOf(location).tables;
    this.folder = new HistoryFolder(host.disk, location);
  }

  async bases(): Promise<Base[]> {
    const newest = this.readManifest(layoutOf(this.location).manifest);
    if (newest === undefined) throw new EngineError('invalid', `${this.location} holds no database`);
    const index = this.folder.readIndex();
    const states = index?.databaseId === newest.databaseId ? index.states : [];
    const older = states
      .filter(({ sequence }) => sequence <= newest.sequence)
      .map((state) => this.baseOf(state, () => this.readManifest(this.folder.manifestPath(state))));
    return Promise.resolve([...older, this.baseOf(momentOf(newest), () => this.ifStillNewest(newest))]);
  }

  readTable(name: string, range?: ByteRange): Promise<Buffer> {
    const path = join(this.localTables, name);
    try {
      return Promise.resolve(readFile(this.host.disk, path, range));
    } catch (error) {
      const isGone = systemErrorCode(error) === 'ENOENT';
      return Promise.reject(
        isGone ? new EngineError('corruption', `${path} is missing`) : diskError(error, `read ${path}`),
      );
    }
  }

  private baseOf({ sequence, timeMs }: Moment, read: () => Manifest | undefined): Base {
    const open = () => {
      const manifest = read();
      return Promise.resolve(manifest && { manifest, log: new DirectoryLog(this.host, this.location, sequence) });
    };
    return { sequence, timeMs, open, isKept: () => Promise.resolve(read() !== undefined) };
  }

  /** Its files last only until the next compaction, so it counts as collected once another has replaced it. */
  private ifStillNewest(listed: Manifest): Manifest | undefined {
    const manifest = this.readManifest(layoutOf(this.location).manifest);
    return manifest?.sequence === listed.sequence && manifest.expiredUpToMs === listed.expiredUpToMs
      ? manifest
      : undefined;
  }

  private readManifest(path: string): Manifest | undefined {
    try {
      return decodeManifest(readFile(this.host.disk, path), path);
    } catch (error) {
      if (systemErrorCode(error) === 'ENOENT') return undefined;
      throw diskError(error, `read ${path}`);
    }
  }
}
