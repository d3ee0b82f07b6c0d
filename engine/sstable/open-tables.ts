/** Counts who needs each table and each file, and tells the store when nobody does. */
import type { Disk } from '../disk.js';
import { filesOf, type RunMeta, type TableMeta } from '../manifest/manifest.js';
import type { EngineOptions } from '../options.js';
import type { TableStore } from '../table-store.js';
import { BlockCache } from './block-cache.js';
import { Run } from './run.js';
import { TableFiles } from './table-files.js';
import { Table } from './table.js';

export class OpenTables {
  readonly cache: BlockCache;
  readonly files: TableFiles;
  private readonly tables = new Map<string, { readonly table: Table; users: number }>();
  private readonly tablesByFile = new Map<string, number>();
  private closed = false;

  constructor(
    disk: Disk,
    readonly store: TableStore,
    options: EngineOptions,
  ) {
    this.cache = new BlockCache(options.blockCacheBytes);
    this.files = new TableFiles(disk, store, options.maxOpenFiles);
  }

  retain(tables: RunMeta): Run {
    return new Run(tables.map((meta) => this.retainTable(meta)));
  }

  release(run: Run): void {
    for (const table of run.tables) this.releaseTable(table);
  }

  usesFile(name: string): boolean {
    return this.tablesByFile.has(name);
  }

  /** Releases nothing from now on: the files are the next start's. */
  close(): void {
    this.closed = true;
    this.files.close();
  }

  private retainTable(meta: TableMeta): Table {
    const id = idOf(meta);
    let open = this.tables.get(id);
    if (open === undefined) {
      this.tables.set(id, (open = { table: new Table(meta, this.files, this.cache), users: 0 }));
      for (const { name } of filesOf([meta])) this.tablesByFile.set(name, (this.tablesByFile.get(name) ?? 0) + 1);
    }
    open.users++;
    return open.table;
  }

  private releaseTable(table: Table): void {
    const id = idOf(table.meta);
    if (this.closed || --this.tables.get(id)!.users > 0) return;
    this.tables.delete(id);
    table.evict();
    for (const { name } of filesOf([table.meta])) this.releaseFile(name);
  }

  private releaseFile(name: string): void {
    const left = this.tablesByFile.get(name)! - 1;
    if (left > 0) {
      this.tablesByFile.set(name, left);
      return;
    }
    this.tablesByFile.delete(name);
    this.files.forget(name);
    this.store.released(name);
  }
}

function idOf({ file, index, sequence = 0 }: TableMeta): string {
  return `${file.name} ${index[0]} ${sequence}`;
}
