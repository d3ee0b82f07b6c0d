/** DROP TABLE and TRUNCATE. Both only edit metadata: the engine frees the files once no snapshot reads them. */
import type { TableDefinition } from '../../catalog/schema.js';
import { duplicateAlias, unknownTable } from '../../errors/query.js';
import { cannotDropParent, cannotTruncateParent } from '../../errors/schema.js';
import { quoteName, type StatementOf } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { SchemaChange } from './change.js';
import { dotted, fullName, sameTable, type FullName } from './names.js';
import { allIndexes } from './table/draft.js';
import { dropFamilies, withNewFamilies } from './table/families.js';
import { forgetCounters } from './table/rows.js';

export function* dropTable(change: SchemaChange, statement: StatementOf<'drop-table'>): Task<void> {
  const names = statement.tables.map((name) => fullName(name, change.context));
  const repeated = names.find((name, position) => names.findIndex((other) => sameTable(name, other)) < position);
  if (repeated) throw duplicateAlias(repeated.name);
  const isStored = (name: FullName) => !statement.temporary && !change.temporaryTable(name);
  for (const name of names.filter(isStored)) change.requireUnlessTemporary('DROP', name);
  for (const name of names.filter(isStored)) yield* change.lockRelation(name);
  const tables = names.map((name) =>
    isStored(name) ? change.table(name.database, name.name) : change.temporaryTable(name),
  );
  const missing = names.filter((_name, position) => !tables[position]).map(dotted);
  if (missing.length > 0 && !statement.ifExists) throw unknownTable(missing.join(','));
  for (const name of missing) change.frame.warn(unknownTable(name), 'Note');
  yield* dropTables(
    change,
    tables.filter((table) => table !== undefined),
  );
}

/** Tables that refer to one another may go together. */
export function* dropTables(change: SchemaChange, tables: readonly TableDefinition[]): Task<void> {
  for (const definition of tables) change.remove({ kind: 'table', definition });
  for (const table of change.checksForeignKeys ? tables : []) {
    const reference = change.referencing(table).at(0);
    if (reference) throw cannotDropParent(table.name, reference.foreignKey.name, reference.table.name);
  }
  for (const table of tables) yield* dropStorage(change, table);
}

export function* truncateTable(change: SchemaChange, name: FullName): Task<void> {
  change.requireUnlessTemporary('DROP', name);
  const table = yield* change.openTable(name);
  const reference = change.referencing(table).find((child) => !sameTable(child.table, table));
  if (reference && change.checksForeignKeys) {
    const child = `${quoteName(reference.table.database)}.${quoteName(reference.table.name)}`;
    throw cannotTruncateParent(`${child}, CONSTRAINT ${quoteName(reference.foreignKey.name)}`);
  }
  change.putTable(withNewFamilies(change, table));
  yield* dropStorage(change, table);
}

function* dropStorage(change: SchemaChange, table: TableDefinition): Task<void> {
  dropFamilies(change, allIndexes(table));
  yield* forgetCounters(change, table);
}
