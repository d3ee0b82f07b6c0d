/**
 * A schema change in progress: the catalog as it will be, laid over the catalog as it is. All of it, new rows and
 * column families too, commits as one engine transaction, so a crash or an error leaves either all or nothing.
 *
 * A definition may be read only after its name is locked.
 */
import type { Key, Transaction } from '../../../../engine/index.js';
import { databaseKey, entryKey, lockKey, relationKey, type CatalogEntry } from '../../catalog/entries.js';
import { SchemaImage } from '../../catalog/image.js';
import { encodeRecord } from '../../catalog/records.js';
import type { DatabaseDefinition, TableDefinition } from '../../catalog/schema.js';
import type { Frame, PlanContext } from '../../context.js';
import type { SqlError } from '../../errors/define.js';
import { noSuchTable, unknownDatabase } from '../../errors/query.js';
import { duplicateCheckName, duplicateForeignKeyName, triggerExists, wrongObject } from '../../errors/schema.js';
import { retry, type Task } from '../../task.js';
import { dotted, repeatedName, type FullName } from './names.js';

export class SchemaChange extends SchemaImage {
  /** `undefined` for what is removed. */
  private readonly edits = new Map<Key, CatalogEntry | undefined>();
  private readonly temporaryEdits = new Map<Key, TableDefinition | undefined>();
  private readonly editedRelations: FullName[] = [];

  constructor(
    readonly frame: Frame,
    readonly context: PlanContext,
    readonly transaction: Transaction,
  ) {
    super();
  }

  get checksForeignKeys(): boolean {
    return this.frame.session.variable('foreign_key_checks') !== 0;
  }

  get editsTemporaryTables(): boolean {
    return this.temporaryEdits.size > 0;
  }

  get nowMs(): number {
    return Math.floor(this.frame.startMicros / 1000);
  }

  entry(key: Key): CatalogEntry | undefined {
    return this.edits.has(key) ? this.edits.get(key) : this.frame.catalog.entry(key);
  }

  *entries(): Iterable<readonly [Key, CatalogEntry]> {
    for (const stored of this.frame.catalog.entries()) if (!this.edits.has(stored[0])) yield stored;
    for (const [key, entry] of this.edits) if (entry) yield [key, entry];
  }

  temporaryTable({ database, name }: FullName): TableDefinition | undefined {
    const key = relationKey(database, name);
    return this.temporaryEdits.has(key)
      ? this.temporaryEdits.get(key)
      : this.frame.session.temporaryTables.get(database, name);
  }

  /** A session may do as it likes with its own temporary tables. */
  requireUnlessTemporary(privilege: string, name: FullName): void {
    if (!this.temporaryTable(name)) this.context.require(privilege, name.database, name.name);
  }

  /** Whether a stored table or view has the name. */
  hasRelation({ database, name }: FullName): boolean {
    return this.entry(relationKey(database, name)) !== undefined;
  }

  put(entry: CatalogEntry): void {
    this.edit(entry, entry);
  }

  remove(entry: CatalogEntry): void {
    this.edit(entry, undefined);
  }

  putTable(definition: TableDefinition): void {
    this.put({ kind: 'table', definition });
  }

  /** IF EXISTS and IF NOT EXISTS turn an error into a note. */
  failUnless(excused: boolean | undefined, error: SqlError): void {
    if (!excused) throw error;
    this.frame.warn(error, 'Note');
  }

  *lockKey(key: Key, mode: 'shared' | 'exclusive'): Task<void> {
    yield* retry(() => this.transaction.lock(this.frame.catalog.systemFamily, key, { mode, busy: 'wait' }));
  }

  /** Keeps the database from being dropped. */
  *useDatabase(name: string): Task<DatabaseDefinition> {
    yield* this.lockKey(databaseKey(name), 'shared');
    const database = this.database(name);
    if (!database) throw unknownDatabase(name);
    return database;
  }

  /**
   * Keeps writers and other schema changes away from the name, and from the tables that foreign keys tie to it: its
   * children, whose keys depend on it, and all its ancestors, since a write to one of them may cascade to it.
   */
  *lockRelation(name: FullName): Task<void> {
    yield* this.lockKey(databaseKey(name.database), 'shared');
    yield* this.lockWithAncestors(name, new Set());
    for (const { table } of this.referencing(name)) yield* this.lockWrites(table);
  }

  /** Locks and finds the table that the session means by the name. */
  *openTable(name: FullName): Task<TableDefinition> {
    const temporary = this.temporaryTable(name);
    if (temporary) return temporary;
    yield* this.lockRelation(name);
    const table = this.table(name.database, name.name);
    if (table) return table;
    throw this.hasRelation(name) ? wrongObject(dotted(name), 'BASE TABLE') : noSuchTable(dotted(name));
  }

  /** Waits for the readers of what has changed, and writes the new definitions. */
  *write(): Task<void> {
    const { catalog } = this.frame;
    for (const { database, name } of this.editedRelations) {
      yield* retry(() => catalog.lock(this.transaction, database, name, 'exclusive'));
    }
    for (const database of new Set(this.editedRelations.map((name) => name.database)))
      yield* this.checkSharedNames(database);
    for (const [key, entry] of this.edits) {
      const family = catalog.systemFamily;
      yield* retry(() =>
        entry ? this.transaction.put(family, key, encodeRecord(entry)) : this.transaction.delete(family, key),
      );
    }
  }

  *commit(): Task<void> {
    const durable = this.transaction.commit();
    if (durable) yield durable;
  }

  /** Call once the change can no longer fail. */
  publishTemporaryTables(): void {
    for (const [key, table] of this.temporaryEdits) this.frame.session.temporaryTables.set(key, table);
  }

  private edit(target: CatalogEntry, entry: CatalogEntry | undefined): void {
    if (target.kind === 'table' && target.definition.temporary) {
      this.temporaryEdits.set(entryKey(target), entry && target.definition);
      return;
    }
    this.edits.set(entryKey(target), entry);
    if (target.kind === 'table' || target.kind === 'view') this.editedRelations.push(target.definition);
  }

  private *lockWrites({ database, name }: FullName): Task<void> {
    yield* retry(() => this.frame.catalog.lock(this.transaction, database, name, 'no-writes'));
  }

  private *lockWithAncestors(name: FullName, locked: Set<Key>): Task<void> {
    const key = relationKey(name.database, name.name);
    if (locked.has(key)) return;
    locked.add(key);
    yield* this.lockWrites(name);
    for (const { parent } of this.table(name.database, name.name)?.foreignKeys ?? []) {
      yield* this.lockWithAncestors({ database: parent.database, name: parent.table }, locked);
    }
  }

  /** Foreign keys, checks and triggers belong to tables, but no two in a database share a name. */
  private *checkSharedNames(database: string): Task<void> {
    yield* this.lockKey(lockKey('names', database, ''), 'exclusive');
    const tables = this.tables(database);
    const repeated = (kind: 'foreignKeys' | 'checks' | 'triggers') =>
      repeatedName(tables.flatMap((table) => table[kind].map(({ name }) => name)));
    const foreignKey = repeated('foreignKeys');
    if (foreignKey !== undefined) throw duplicateForeignKeyName(foreignKey);
    const check = repeated('checks');
    if (check !== undefined) throw duplicateCheckName(check);
    if (repeated('triggers') !== undefined) throw triggerExists();
  }
}
