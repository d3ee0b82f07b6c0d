/** RENAME TABLE. Renames happen in order, so that one statement can swap two tables. */
import type { TableDefinition } from '../../catalog/schema.js';
import { noSuchTable } from '../../errors/query.js';
import { tableExists, triggerInWrongSchema, wrongTableName } from '../../errors/schema.js';
import type { Task } from '../../task.js';
import type { SchemaChange } from './change.js';
import { checkName, dotted, sameTable, type FullName } from './names.js';

export function* renameRelation(change: SchemaChange, from: FullName, to: FullName): Task<void> {
  checkName(to.name, wrongTableName);
  const temporary = change.temporaryTable(from);
  yield* change.useDatabase(to.database);
  if (!temporary) for (const name of [from, to]) yield* change.lockRelation(name);
  const table = temporary ?? change.table(from.database, from.name);
  const view = change.view(from.database, from.name);
  if (!table && !view) throw noSuchTable(dotted(from));
  if (temporary ? change.temporaryTable(to) : change.hasRelation(to)) throw tableExists(to.name);
  if (table) {
    renameTable(change, table, to);
  } else if (view) {
    change.remove({ kind: 'view', definition: view });
    change.put({ kind: 'view', definition: { ...view, ...to } });
  }
}

function renameTable(change: SchemaChange, table: TableDefinition, to: FullName): void {
  if (table.triggers.length > 0 && table.database !== to.database) throw triggerInWrongSchema();
  // Names that were made from the table's follow it.
  const follow =
    <T extends { name: string }>(infix: string) =>
    (constraint: T) => {
      const isDerived = constraint.name.startsWith(table.name + infix);
      return isDerived ? { ...constraint, name: to.name + constraint.name.slice(table.name.length) } : constraint;
    };
  change.remove({ kind: 'table', definition: table });
  change.putTable({
    ...table,
    ...to,
    foreignKeys: table.foreignKeys.map(follow('_ibfk_')),
    checks: table.checks.map(follow('_chk_')),
  });
  redirectChildren(change, table, (parent) => ({ ...parent, database: to.database, table: to.name }));
}

type Parent = TableDefinition['foreignKeys'][number]['parent'];

/** Rewrites what the foreign keys that refer to `table` say of it. */
export function redirectChildren(
  change: SchemaChange,
  table: TableDefinition,
  redirect: (parent: Parent) => Parent,
): void {
  for (const child of new Set(change.referencing(table).map((reference) => reference.table))) {
    const foreignKeys = child.foreignKeys.map((key) =>
      sameTable({ database: key.parent.database, name: key.parent.table }, table)
        ? { ...key, parent: redirect(key.parent) }
        : key,
    );
    change.putTable({ ...child, foreignKeys });
  }
}
