/** A table of an UPDATE's or DELETE's FROM that the statement writes to. */
import type { Key } from '../../../../engine/index.js';
import type { PlanContext } from '../../context.js';
import { notUpdatable, targetIsRead } from '../../errors/writes.js';
import type { RowSource, SourceTable, TargetSlots } from '../../plan/index.js';
import type { StoredRow } from '../../storage/index.js';
import type { Row } from '../../values/value.js';
import { nameOfRelation, openTarget, type Target, type Verb } from './target.js';

export interface SelectedTarget extends Target, TargetSlots {
  readonly alias: string;
  /** Whether a row may have changed between being selected and being written. */
  readonly mayBeOutdated: boolean;
}

export function selectTarget(source: RowSource, table: SourceTable, context: PlanContext, verb: Verb): SelectedTarget {
  if (!table.relation) throw notUpdatable(table.alias, verb);
  const target = openTarget(nameOfRelation(table.relation), context, verb);
  const mayBeOutdated = source.tables.length > 1 || target.writer.table.takesCascades;
  return {
    ...target,
    ...source.target(table, { semiConsistent: verb === 'UPDATE' }),
    alias: table.alias,
    mayBeOutdated,
  };
}

/** Call once every expression is bound. */
export function checkNotReadBySubquery(source: RowSource, targets: readonly SelectedTarget[]): void {
  const read = targets.find(({ writer }) => source.subqueryTables.includes(writer.table));
  if (read) throw targetIsRead(read.alias);
}

/** Nothing if an outer join found no row. */
export function selectedRow({ keySlot, firstSlot, writer }: SelectedTarget, row: Row): StoredRow | undefined {
  const key = row[keySlot] as Key | null;
  return key === null ? undefined : { key, values: row.slice(firstSlot, firstSlot + writer.definition.columns.length) };
}
