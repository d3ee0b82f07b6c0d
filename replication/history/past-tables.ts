import { join } from 'node:path';
import { type Disk, invariant, readFile, type TableStore } from '../../engine/index.js';
import type { Archive } from './archive.js';

/**
 * The SSTables of one replay, in a scratch folder of its own. It has hard links to those that this machine holds, so
 * that no compaction or collection can take them away, and reads the others from the archive.
 */
export class PastTables implements TableStore {
  private readonly local = new Set<string>();
  private prefixes = 0;

  constructor(
    private readonly disk: Disk,
    private readonly archive: Archive,
    readonly directory: string,
    private readonly id: string,
  ) {}

  /** Call as soon as a manifest or a record names the files. */
  link(names: readonly string[]): void {
    const { localTables } = this.archive;
    if (localTables === undefined) return;
    for (const name of names.filter((name) => !this.local.has(name))) {
      try {
        this.disk.link(join(localTables, name), join(this.directory, name));
        this.local.add(name);
      } catch {
        // There is no local copy, or it is on another file system.
      }
    }
  }

  newPrefix(): string {
    return `${this.id}-${this.prefixes++}`;
  }

  isLocal(name: string): boolean {
    return this.local.has(name);
  }

  fetch(name: string, offset: number, length: number): Promise<Buffer> {
    return this.archive.readTable(name, { offset, length });
  }

  /** A replay compacts nothing, so its jobs read no files. */
  hold(names: readonly string[]): Promise<() => void> {
    invariant(names.length === 0, 'a replay only flushes');
    return Promise.resolve(() => {});
  }

  added(name: string): void {
    this.local.add(name);
  }

  /** The whole folder goes with the replay. */
  released(): void {}

  damaged(name: string): boolean {
    return !this.isOwn(name) && this.local.delete(name);
  }

  /** Whether the replay has written it, rather than found it in the archive. */
  isOwn(name: string): boolean {
    return name.startsWith(`${this.id}-`);
  }

  localPath(name: string): string | undefined {
    return this.local.has(name) ? join(this.directory, name) : undefined;
  }

  async readWhole(name: string): Promise<Buffer> {
    const path = this.localPath(name);
    return path === undefined ? this.archive.readTable(name) : readFile(this.disk, path);
  }
}
