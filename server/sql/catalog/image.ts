/** A state of the schema in memory. A definition is never changed in place, so it can key a cache. */
import type { Key } from '../../../engine/index.js';
import type { RoutineType } from '../syntax/index.js';
import { databaseKey, relationKey, routineKey, type CatalogEntry } from './entries.js';
import type {
  DatabaseDefinition,
  ForeignKeyDefinition,
  RoutineDefinition,
  TableDefinition,
  ViewDefinition,
} from './schema.js';

export interface Reference {
  readonly table: TableDefinition;
  readonly foreignKey: ForeignKeyDefinition;
}

type Named = { readonly database: string; readonly name: string };

const byName = (a: { name: string }, b: { name: string }) => (a.name < b.name ? -1 : Number(a.name > b.name));

/** The questions that can be asked of a schema. Lists are in the order of names. */
export abstract class SchemaImage {
  abstract entry(key: Key): CatalogEntry | undefined;
  abstract entries(): Iterable<readonly [Key, CatalogEntry]>;

  database(name: string): DatabaseDefinition | undefined {
    const entry = this.entry(databaseKey(name));
    return entry?.kind === 'database' ? entry.definition : undefined;
  }

  table(database: string, name: string): TableDefinition | undefined {
    const entry = this.entry(relationKey(database, name));
    return entry?.kind === 'table' ? entry.definition : undefined;
  }

  view(database: string, name: string): ViewDefinition | undefined {
    const entry = this.entry(relationKey(database, name));
    return entry?.kind === 'view' ? entry.definition : undefined;
  }

  routine(type: RoutineType, database: string, name: string): RoutineDefinition | undefined {
    const entry = this.entry(routineKey(type, database, name));
    return entry?.kind === 'routine' ? entry.definition : undefined;
  }

  databases(): DatabaseDefinition[] {
    return this.select((entry) => entry.kind === 'database' && entry.definition).sort(byName);
  }

  /** In no order. */
  allTables(): TableDefinition[] {
    return this.select(({ kind, definition }) => kind === 'table' && definition);
  }

  tables(database: string): TableDefinition[] {
    return this.select(
      ({ kind, definition }) => kind === 'table' && definition.database === database && definition,
    ).sort(byName);
  }

  views(database: string): ViewDefinition[] {
    return this.select(
      ({ kind, definition }) => kind === 'view' && definition.database === database && definition,
    ).sort(byName);
  }

  routines(database: string): RoutineDefinition[] {
    return this.select(
      ({ kind, definition }) => kind === 'routine' && definition.database === database && definition,
    ).sort(byName);
  }

  /** The foreign keys whose parent is this table, its own among them. */
  referencing(parent: Named & { readonly temporary?: boolean }): Reference[] {
    if (parent.temporary) return [];
    const children = this.select(
      ({ kind, definition }) => kind === 'table' && definition.foreignKeys.length > 0 && definition,
    );
    const refersToParent = (key: ForeignKeyDefinition) =>
      key.parent.table === parent.name && key.parent.database === parent.database;
    return children
      .flatMap((table) => table.foreignKeys.filter(refersToParent).map((foreignKey) => ({ table, foreignKey })))
      .sort((a, b) => byName(a.foreignKey, b.foreignKey));
  }

  private select<T>(pick: (entry: CatalogEntry) => T | false): T[] {
    const picked = [];
    for (const [, entry] of this.entries()) {
      const definition = pick(entry);
      if (definition !== false) picked.push(definition);
    }
    return picked;
  }
}
