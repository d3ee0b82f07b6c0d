import { join } from 'node:path';
import { type Disk, type TableStore } from '../../engine/index.js';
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

  async hold(names: readonly string[]): Promise<() => void> {
    const copies = names.filter((name) => !this.local.has(name)).map((name) => join(this.directory, name));
    for (const name of names) if (!this.local.has(name)) await this.copy(name);
    return () => void Promise.allSettled(copies.map((path) => this.disk.remove(path)));
  }

  added(name: string): void {
    this.local.add(name);
  }

  /** The whole folder goes with the replay. */
  released(): void {}

  damaged(name: string): boolean {
    return !name.startsWith(this.id) && this.local.delete(name);
  }

  private async copy(name: string): Promise<void> {
    const path = join(this.directory, name);
    const bytes = await this.archive.readTable(name);
    // What is there may be a link to a file that is in use.
    await this.disk.remove(path);
    const file = this.disk.open(path, 'create');
    try {
      file.write(bytes, 0);
    } finally {
      file.close();
    }
  }
}
