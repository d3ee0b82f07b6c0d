/** What the catalog stores, and under which keys. Names of databases, tables and views keep their case; routines' do not. */
import type { Key } from '../../../engine/index.js';
import type { RoutineType } from '../syntax/index.js';
import type { DatabaseDefinition, RoutineDefinition, TableDefinition, ViewDefinition } from './schema.js';

export type CatalogEntry =
  | { readonly kind: 'database'; readonly definition: DatabaseDefinition }
  | { readonly kind: 'table'; readonly definition: TableDefinition }
  | { readonly kind: 'view'; readonly definition: ViewDefinition }
  | { readonly kind: 'routine'; readonly definition: RoutineDefinition };

export const CATALOG_PREFIX = 'schema/';

/** No name holds a NUL, so the parts cannot run together. */
function key(kind: string, database: string, name: string): Key {
  const text = `${CATALOG_PREFIX}${kind}/${database}\0${name}`;
  return /[^\p{ASCII}]/u.test(text) ? Buffer.from(text).toString('latin1') : text;
}

export const databaseKey = (name: string): Key => key('database', name, '');

/** Tables and views share their names. */
export const relationKey = (database: string, name: string): Key => key('relation', database, name);

export const routineKey = (type: RoutineType, database: string, name: string): Key =>
  key(type, database, name.toLowerCase());

/** A key that is only ever locked. */
export const lockKey = (purpose: string, database: string, name: string): Key => key(`lock/${purpose}`, database, name);

/** The two locks of a table's name: the one that its writers share, and the one that its readers do. */
export interface LockKeys {
  readonly write: Key;
  readonly use: Key;
}

export function lockKeys(database: string, name: string): LockKeys {
  return { write: lockKey('write', database, name), use: lockKey('use', database, name) };
}

export function entryKey({ kind, definition }: CatalogEntry): Key {
  if (kind === 'database') return databaseKey(definition.name);
  if (kind === 'routine') return routineKey(definition.type, definition.database, definition.name);
  return relationKey(definition.database, definition.name);
}
