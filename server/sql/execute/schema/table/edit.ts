/** The steps that CREATE TABLE and ALTER TABLE end with. */
import { columnById } from '../../../catalog/keys.js';
import type { TableDefinition } from '../../../catalog/schema.js';
import { nullInPrimaryKey } from '../../../errors/schema.js';
import type { ColumnSpecification, Constraint } from '../../../syntax/index.js';
import type { Task } from '../../../task.js';
import type { SchemaChange } from '../change.js';
import { findNamed } from '../names.js';
import { checkColumns } from './columns.js';
import { definitionOf, type TableDraft } from './draft.js';
import { addCheck, checkExpressions } from './expressions.js';
import { addForeignKey, dropRedundantImplicitIndexes } from './foreign-keys.js';
import { addIndex, checkIndexes, dropUnusedHiddenColumns, makePrimaryKeyNotNull } from './indexes.js';

export function* addConstraints(
  change: SchemaChange,
  draft: TableDraft,
  constraints: readonly Constraint[],
): Task<void> {
  for (const constraint of constraints) {
    if (constraint.kind === 'index') addIndex(change, draft, constraint);
    else if (constraint.kind === 'check') addCheck(draft, constraint);
  }
  for (const constraint of constraints)
    if (constraint.kind === 'foreign-key') yield* addForeignKey(change, draft, constraint);
}

/** Settles and judges all that does not depend on other tables. `written` are the columns that the statement spells out. */
export function finishDraft(
  change: SchemaChange,
  draft: TableDraft,
  written: readonly ColumnSpecification[],
): TableDefinition {
  for (const { columnId } of findNamed(draft.indexes, 'PRIMARY')?.parts ?? []) {
    if (findNamed(written, columnById(draft, columnId).name)?.nullable) throw nullInPrimaryKey();
  }
  dropRedundantImplicitIndexes(draft);
  dropUnusedHiddenColumns(draft);
  makePrimaryKeyNotNull(draft);
  // Hidden columns come last, so that they may use any other.
  draft.columns.sort((a, b) => Number(a.hidden ?? false) - Number(b.hidden ?? false));
  checkColumns(draft);
  checkIndexes(draft);
  checkExpressions(change, draft);
  return definitionOf(draft);
}
