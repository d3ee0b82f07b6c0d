/**
 * The committed schema, and the locks that keep it still under a transaction.
 *
 * Each table's name has two locks: readers share one, and writers the other. A schema change takes the writers' while
 * it builds, so that reads go on, and the readers' only to commit.
 */
import {
  EngineError,
  type Database,
  type FamilyId,
  type Key,
  type Locking,
  type Transaction,
} from '../../../engine/index.js';
import { CATALOG_PREFIX, lockKeys, type LockKeys, type CatalogEntry } from './entries.js';
import { SchemaImage } from './image.js';
import { SystemRecords } from './records.js';
import type { TableDefinition } from './schema.js';
import { TemporaryFamilies } from './temporary-families.js';

/** `no-writes` keeps other writers out, and `exclusive` everyone else. */
export type MetadataLock = 'read' | 'write' | 'no-writes' | 'exclusive';

const SHARED: Locking = { mode: 'shared', busy: 'wait' };
const EXCLUSIVE: Locking = { mode: 'exclusive', busy: 'wait' };

export class Catalog extends SchemaImage {
  /** Changes whenever a definition does. */
  version = 0;
  readonly temporaryFamilies: TemporaryFamilies;
  private readonly stored = new Map<Key, CatalogEntry>();
  private byId: { readonly version: number; readonly tables: Map<number, TableDefinition> } | undefined;
  private readonly records: SystemRecords;
  private readonly holders = new WeakMap<Transaction, Transaction>();

  constructor(readonly engine: Database) {
    super();
    this.temporaryFamilies = new TemporaryFamilies(engine);
    this.records = new SystemRecords(engine, CATALOG_PREFIX, {
      clear: () => {
        this.stored.clear();
        this.version++;
      },
      set: (key, entry) => {
        if (entry) this.stored.set(key, entry as CatalogEntry);
        else this.stored.delete(key);
        this.version++;
      },
    });
  }

  /** Call before each statement. Returns a promise after a start, a promotion, or a jump to another state. */
  ready(): Promise<void> | undefined {
    return this.records.ready() ?? this.temporaryFamilies.sweepIfPromoted();
  }

  close(): void {
    this.records.close();
  }

  get systemFamily(): FamilyId {
    const { family } = this.records;
    if (family === undefined) throw new EngineError('unavailable', 'No primary has set this database up yet');
    return family;
  }

  entry(key: Key): CatalogEntry | undefined {
    return this.stored.get(key);
  }

  entries(): Iterable<readonly [Key, CatalogEntry]> {
    return this.stored;
  }

  tableById(id: number): TableDefinition | undefined {
    if (this.byId?.version !== this.version) {
      this.byId = { version: this.version, tables: new Map(this.allTables().map((table) => [table.id, table])) };
    }
    return this.byId.tables.get(id);
  }

  /** Held until the transaction ends. May throw `Pending`; the definition may have changed by the time it is granted. */
  lock(transaction: Transaction, database: string, name: string, lock: MetadataLock): void {
    this.lockByKeys(transaction, lockKeys(database, name), lock);
  }

  /** The same, for a plan that keeps the keys. */
  lockByKeys(transaction: Transaction, keys: LockKeys, lock: MetadataLock): void {
    const family = this.systemFamily;
    const holder = this.holders.get(transaction) ?? transaction;
    if (lock !== 'read') holder.lock(family, keys.write, lock === 'write' ? SHARED : EXCLUSIVE);
    if (lock === 'read' || lock === 'exclusive') holder.lock(family, keys.use, lock === 'read' ? SHARED : EXCLUSIVE);
  }

  /** Has `holder` take the transaction's metadata locks, so that a session does not wait for its own LOCK TABLES. */
  delegateLocks(transaction: Transaction, holder: Transaction): void {
    this.holders.set(transaction, holder);
  }
}
