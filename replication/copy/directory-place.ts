import { join, resolve } from 'node:path';
import {
  diskError,
  encodeManifest,
  EngineError,
  type Host,
  layoutOf,
  type Manifest,
  replaceFile,
} from '../../engine/index.js';
import { readIdentity } from '../directory/identity.js';
import { ReplicationError } from '../errors.js';
import type { Archive } from '../history/archive.js';
import { DirectoryArchive } from '../history/local/directory-archive.js';
import { BRANCHES } from '../store/branch-layout.js';
import type { BranchEntry, Filling, Place } from './place.js';

/** A data directory. Its branches share its SSTables by hard links, and so depend on nothing in it. */
export class DirectoryPlace implements Place {
  readonly location: string;

  constructor(
    readonly host: Host,
    directory: string,
  ) {
    this.location = resolve(directory);
  }

  get archive(): Archive {
    if (readIdentity(this.host.disk, this.location)?.databaseId === undefined)
      return new DirectoryArchive(this.host, this.location);
    const message = `${this.location} is only the cache of a database in an object store. Give the settings of that store.`;
    throw new ReplicationError('wrong-database', message);
  }

  pin(): Promise<() => Promise<void>> {
    return Promise.resolve(() => Promise.resolve());
  }

  async startFilling(): Promise<Filling> {
    const { disk } = this.host;
    const { location } = this;
    const refuseUnlessEmpty = (names: readonly string[]) => {
      if (names.length > 0)
        throw new EngineError('invalid', `${location} is not empty, and nothing is ever overwritten`);
    };
    try {
      await disk.makeDirectory(location);
      refuseUnlessEmpty(disk.list(location).filter((name) => name !== 'lost+found'));
      const unlock = await disk.lock(location);
      // A server may have come and gone between the two.
      if (disk.exists(layoutOf(location).manifest)) await unlock().then(() => refuseUnlessEmpty([location]));
      await disk.makeDirectory(layoutOf(location).tables);
      return new DirectoryFilling(this.host, location, unlock);
    } catch (error) {
      throw diskError(error, `make a database in ${location}`);
    }
  }

  branch(name: string): Place {
    return new DirectoryPlace(this.host, join(this.location, BRANCHES, name));
  }

  branches(): Promise<BranchEntry[]> {
    const { disk } = this.host;
    const folder = join(this.location, BRANCHES);
    const names = disk.exists(folder) ? disk.list(folder) : [];
    return Promise.resolve(
      names.map((name) => ({ name, isWhole: disk.exists(layoutOf(join(folder, name)).manifest) })),
    );
  }

  async removeBranch(name: string): Promise<void> {
    const { disk } = this.host;
    const { location } = this.branch(name);
    const unlock = await disk.lock(location);
    // Without its manifest it is no database, and no server will open it.
    await disk.remove(layoutOf(location).manifest).finally(unlock);
    await disk.syncDirectory(location);
    await disk.removeAll(location);
  }
}

class DirectoryFilling implements Filling {
  readonly scratchDirectory: string;
  private readonly layout: ReturnType<typeof layoutOf>;

  constructor(
    private readonly host: Host,
    private readonly directory: string,
    private readonly unlock: () => Promise<void>,
  ) {
    this.layout = layoutOf(directory);
    this.scratchDirectory = join(directory, 'replays');
  }

  async put(name: string, bytes: Buffer): Promise<void> {
    const path = join(this.layout.tables, name);
    await replaceFile(this.host.disk, path, bytes).catch((error: unknown) => {
      throw diskError(error, `write ${path}`);
    });
  }

  share(name: string, localPath: string | undefined): string | undefined {
    if (localPath === undefined) return undefined;
    this.host.disk.link(localPath, join(this.layout.tables, name));
    return name;
  }

  async finish(manifest: Manifest): Promise<void> {
    const { disk } = this.host;
    await disk.syncDirectory(this.layout.tables);
    await replaceFile(disk, this.layout.manifest, encodeManifest(manifest));
    await this.unlock();
  }

  async abandon(): Promise<boolean> {
    const { disk } = this.host;
    const isUnfinished = !disk.exists(this.layout.manifest);
    if (isUnfinished) await disk.removeAll(this.layout.tables);
    await disk.removeAll(this.scratchDirectory);
    await this.unlock();
    if (disk.list(this.directory).length === 0) await disk.removeAll(this.directory);
    return isUnfinished;
  }
}
