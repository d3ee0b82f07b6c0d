/** One session's temporary tables. Their definitions are never stored, and hide any table of the same name. */
import type { Key } from '../../../engine/index.js';
import type { Catalog } from './catalog.js';
import { relationKey } from './entries.js';
import type { TableDefinition } from './schema.js';

export class TemporaryTables {
  /** Changes whenever a definition does. */
  version = 0;
  private readonly tables = new Map<Key, TableDefinition>();
  private owner: string | undefined;

  constructor(private readonly catalog: Catalog) {}

  get size(): number {
    return this.tables.size;
  }

  /** What the names of their column families start with. */
  get familyPrefix(): string {
    return (this.owner ??= this.catalog.temporaryFamilies.register());
  }

  get(database: string, name: string): TableDefinition | undefined {
    return this.tables.size === 0 ? undefined : this.tables.get(relationKey(database, name));
  }

  set(key: Key, table: TableDefinition | undefined): void {
    if (table) this.tables.set(key, table);
    else this.tables.delete(key);
    this.version++;
  }

  /** Drops them all. Call it once the session's transaction has ended; the object can be used again. */
  async close(): Promise<void> {
    const { owner } = this;
    this.owner = undefined;
    this.tables.clear();
    this.version++;
    if (owner !== undefined) await this.catalog.temporaryFamilies.release(owner);
  }
}
