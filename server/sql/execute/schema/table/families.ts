/** The column families under a table: one for each index. */
import { randomUUID } from 'node:crypto';
import { DEFAULT_FAMILY_OPTIONS, type FamilyOptions } from '../../../../../engine/index.js';
import type { IndexDefinition, TableDefinition } from '../../../catalog/schema.js';
import type { SchemaChange } from '../change.js';
import { dotted } from '../names.js';
import { allIndexes, NO_FAMILY } from './draft.js';

export function familyOptions(table: TableDefinition): Partial<FamilyOptions> {
  return {
    compression: table.compression ?? DEFAULT_FAMILY_OPTIONS.compression,
    bloomFalsePositiveRate: table.bloomFalsePositiveRate ?? DEFAULT_FAMILY_OPTIONS.bloomFalsePositiveRate,
  };
}

/** The family's name only has to be unique; the table's is in it for those who read the engine's status. */
export function withNewFamily(change: SchemaChange, table: TableDefinition, index: IndexDefinition): IndexDefinition {
  const prefix = table.temporary ? change.frame.session.temporaryTables.familyPrefix : 'table/';
  const name = `${prefix}${dotted(table)}/${index.name}/${randomUUID().slice(0, 8)}`;
  return { ...index, family: change.transaction.createFamily(name, familyOptions(table)) };
}

/** The same table with no rows. A new table takes the id of its first family, which is never given again. */
export function withNewFamilies(change: SchemaChange, table: TableDefinition): TableDefinition {
  const [primary, ...secondary] = allIndexes(table).map((index) => withNewFamily(change, table, index));
  const columns = table.columns.map((column) => ({ ...column, missingValue: undefined }));
  return { ...table, id: table.id === NO_FAMILY ? primary.family : table.id, columns, primary, secondary };
}

export function dropFamilies({ transaction }: SchemaChange, indexes: readonly IndexDefinition[]): void {
  for (const { family } of indexes) transaction.dropFamily(family);
}

/**
 * Has the table read in its newest state rather than from a snapshot. A writer lets go of its locks before its commit
 * is durable, so a snapshot taken under the table's lock could still lack rows that the change must keep.
 */
export function readNewest({ transaction }: Pick<SchemaChange, 'transaction'>, table: TableDefinition): void {
  for (const { family } of allIndexes(table)) transaction.adoptFamily(family);
}
