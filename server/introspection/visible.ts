/** The parts of the catalog that the session's account may see. */
import { sessionOf } from '../session/statements/command.js';
import type { DatabaseDefinition, RoutineDefinition, TableDefinition, ViewDefinition } from '../sql/catalog/schema.js';
import type { Frame } from '../sql/context.js';
import type { Value } from '../sql/values/value.js';

export type RelationDefinition = TableDefinition | ViewDefinition;

export const SYSTEM_DATABASES: readonly DatabaseDefinition[] = [
  'information_schema',
  'mysql',
  'performance_schema',
].map((name) => ({ name, collation: 'utf8mb3_general_ci' }));

export function isTable(relation: RelationDefinition): relation is TableDefinition {
  return 'primary' in relation;
}

/** A query may compare a name in any collation, so this lets through whatever could be equal. */
function mayBe(name: string, wanted: Value | undefined): boolean {
  const plain = (text: string) => text.toLowerCase().trimEnd();
  return typeof wanted !== 'string' || /[^ -~]/.test(name + wanted) || plain(name) === plain(wanted);
}

export function visibleDatabases(frame: Frame, wanted?: Value): DatabaseDefinition[] {
  const { privileges } = sessionOf(frame);
  const stored = frame.catalog
    .databases()
    .filter(({ name }) => !SYSTEM_DATABASES.some((system) => system.name === name));
  // Dump tools take `mysql`, if it is listed, to have MySQL's log tables, and stop when it has not.
  return [...SYSTEM_DATABASES.filter(({ name }) => name !== 'mysql'), ...stored]
    .filter(({ name }) => mayBe(name, wanted) && (name === 'information_schema' || privileges.maySee(name)))
    .sort(byName);
}

export function visibleRelations(frame: Frame, database?: Value, name?: Value): RelationDefinition[] {
  const { privileges } = sessionOf(frame);
  const { catalog } = frame;
  return visibleDatabases(frame, database)
    .flatMap((found) => [...catalog.tables(found.name), ...catalog.views(found.name)].sort(byName))
    .filter((relation) => mayBe(relation.name, name) && privileges.maySee(relation.database, relation.name));
}

export function visibleTables(frame: Frame, database?: Value, name?: Value): TableDefinition[] {
  return visibleRelations(frame, database, name).filter(isTable);
}

export function visibleRoutines(frame: Frame, database?: Value): RoutineDefinition[] {
  const { privileges } = sessionOf(frame);
  return visibleDatabases(frame, database)
    .flatMap(({ name }) => frame.catalog.routines(name))
    .filter((routine) =>
      ['EXECUTE', 'ALTER ROUTINE', 'CREATE ROUTINE', 'SELECT'].some((name) => privileges.has(name, routine.database)),
    );
}

/** A routine's body is for its definer, and for accounts that may read everything. */
export function maySeeBody({ definer }: RoutineDefinition, frame: Frame): boolean {
  const { privileges, currentUser } = sessionOf(frame);
  return (
    currentUser === `${definer.user}@${definer.host}` || privileges.has('SELECT') || privileges.has('SHOW_ROUTINE')
  );
}

export function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}
