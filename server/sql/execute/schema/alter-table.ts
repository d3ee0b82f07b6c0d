/** ALTER TABLE: edit a draft clause by clause, judge it whole, and then bring the rows into line with it. */
import type { TableDefinition } from '../../catalog/schema.js';
import type { Summary } from '../../context.js';
import { duplicateKeyName } from '../../errors/schema.js';
import type { AlterAction, AlterTableStatement, Constraint } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { SchemaChange } from './change.js';
import { findNamed, fullName, sameTable } from './names.js';
import { redirectChildren, renameRelation } from './rename.js';
import { alterColumns, convertColumns } from './table/alter-columns.js';
import { changeKeys, dropKeys } from './table/alter-keys.js';
import { draftOf, type TableDraft } from './table/draft.js';
import { addConstraints, finishDraft } from './table/edit.js';
import { checkNotDependedOn } from './table/expressions.js';
import { checkForeignKeys } from './table/foreign-keys.js';
import { dropUnusedHiddenColumns } from './table/indexes.js';
import { migrate } from './table/migrate.js';
import { applyOptions, firstAutoIncrement } from './table/options.js';
import { setNextAutoIncrement } from './table/rows.js';
import { verifyConstraints } from './table/verify.js';

export function* alterTable(change: SchemaChange, statement: AlterTableStatement): Task<Summary> {
  const name = fullName(statement.table, change.context);
  change.requireUnlessTemporary(statement.indexOnly ? 'INDEX' : 'ALTER', name);
  const renames = statement.actions.filter((action) => action.kind === 'rename-table');
  // Keys are always kept up to date, so a dump's DISABLE KEYS has nothing to do, and nothing to wait for.
  const edits = statement.actions.filter(({ kind }) => kind !== 'rename-table' && kind !== 'toggle-keys');
  let copiedRows = 0;
  if (edits.length > 0)
    copiedRows = yield* editTable(change, yield* change.openTable(name), edits, statement.algorithm);
  else if (!change.hasRelation(name)) yield* change.openTable(name);
  const to = renames.map((rename) => fullName(rename.to, change.context)).at(-1);
  if (to && !sameTable(name, to)) yield* renameRelation(change, name, to);
  return {
    affectedRows: copiedRows,
    info: `Records: ${copiedRows}  Duplicates: 0  Warnings: ${change.frame.warningCount}`,
  };
}

/** Gives the number of rows that had to be converted. */
function* editTable(
  change: SchemaChange,
  old: TableDefinition,
  actions: readonly AlterAction[],
  algorithm: AlterTableStatement['algorithm'],
): Task<number> {
  const draft = yield* editedDraft(change, old, actions);
  const written = actions.flatMap((action) => ('column' in action ? [action.column] : []));
  const wanted = finishDraft(change, draft, written);
  change.putTable(wanted);
  followColumnRenames(change, old, wanted);
  // That has edited the table once more if it refers to itself.
  const definition = change.temporaryTable(old) ?? change.table(old.database, old.name) ?? wanted;
  checkForeignKeys(change, definition, old);

  const rebuilds = actions.some(({ kind }) => kind === 'rebuild');
  const { table, convertedRows } = yield* migrate(
    change,
    old,
    definition,
    rebuilds ? (algorithm ?? 'rebuild') : algorithm,
  );
  change.putTable(table);
  yield* verifyConstraints(change, old, table);
  for (const action of actions) {
    const first = action.kind === 'set-options' ? firstAutoIncrement(action.options) : undefined;
    if (first !== undefined) yield* setNextAutoIncrement(change, table, first);
  }
  return convertedRows;
}

/** Drops come first and additions last, in whatever order they are written. */
function* editedDraft(change: SchemaChange, old: TableDefinition, actions: readonly AlterAction[]): Task<TableDraft> {
  const draft = draftOf(old);
  for (const action of actions) if (action.kind === 'set-options') applyOptions(draft, action.options);
  dropKeys(change, draft, actions);
  changeKeys(draft, actions);
  dropUnusedHiddenColumns(draft);
  alterColumns(change, draft, old, actions);
  for (const action of actions) {
    if (action.kind === 'convert-charset')
      convertColumns(draft, action, change.database(old.database)?.collation ?? old.collation);
  }
  for (const { name } of old.columns) checkNotDependedOn(draft, name);
  yield* addConstraints(change, draft, addedConstraints(change, draft, actions));
  return draft;
}

function addedConstraints(change: SchemaChange, draft: TableDraft, actions: readonly AlterAction[]): Constraint[] {
  return actions.flatMap((action) => {
    if (action.kind !== 'add-constraint') return [];
    const { name } = action.constraint;
    if (!action.ifNotExists || name === undefined || !findNamed(draft.indexes, name)) return [action.constraint];
    change.frame.warn(duplicateKeyName(name), 'Note');
    return [];
  });
}

/** Foreign keys know their parent's columns by name. */
function followColumnRenames(change: SchemaChange, old: TableDefinition, table: TableDefinition): void {
  const newName = (name: string) =>
    table.columns.find(({ id }) => id === findNamed(old.columns, name)?.id)?.name ?? name;
  if (old.columns.every(({ name }) => newName(name) === name)) return;
  redirectChildren(change, table, (parent) => ({ ...parent, columns: parent.columns.map(newName) }));
}
