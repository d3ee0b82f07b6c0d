/**
 * Brings a table's rows into line with its new definition, by the cheapest way that will do:
 *
 * - Adding, dropping, renaming and moving columns only edits metadata, since rows know their columns by id.
 * - A new index is built beside the rows, into a family of its own.
 * - A change to the primary key, to the TTL or to what a column holds copies the table into new families.
 *
 * Readers go on with the old definition and its families until the commit.
 */
import { isDeepStrictEqual } from 'node:util';
import { columnById } from '../../../catalog/keys.js';
import type { ColumnDefinition, IndexDefinition, TableDefinition } from '../../../catalog/schema.js';
import { algorithmNotSupported } from '../../../errors/schema.js';
import type { AlterTableStatement } from '../../../syntax/index.js';
import type { Task } from '../../../task.js';
import type { SqlType } from '../../../values/type.js';
import type { SchemaChange } from '../change.js';
import { allIndexes } from './draft.js';
import { isComputed } from './expressions.js';
import { dropFamilies, familyOptions, readNewest, withNewFamilies, withNewFamily } from './families.js';
import { buildIndexes, copyRows, missingValueOf } from './rows.js';

export interface Migration {
  readonly table: TableDefinition;
  /** As MySQL counts them: only where a column's type changed, or a copy was asked for. */
  readonly convertedRows: number;
}

export function* migrate(
  change: SchemaChange,
  old: TableDefinition,
  wanted: TableDefinition,
  method: AlterTableStatement['algorithm'] | 'rebuild',
): Task<Migration> {
  readNewest(change, old);
  const before = (column: ColumnDefinition) => old.columns.find(({ id }) => id === column.id);
  const converts = wanted.columns.some((column) => !holdsSameValues(before(column)?.type ?? column.type, column.type));
  const copies =
    converts ||
    method === 'copy' ||
    method === 'rebuild' ||
    old.ttlSeconds !== wanted.ttlSeconds ||
    !keepsEntries(old, wanted, { ...wanted.primary, family: old.primary.family }) ||
    wanted.columns.some((column) => needsNewValues(before(column), column));
  const builds = wanted.secondary.some((index) => !keepsEntries(old, wanted, index));
  if (method === 'instant' && (copies || builds)) throw algorithmNotSupported('INSTANT');
  if (!copies) return { table: yield* editInPlace(change, old, wanted), convertedRows: 0 };

  const table = withNewFamilies(change, wanted);
  const rowCount = yield* copyRows(change, old, table);
  dropFamilies(change, allIndexes(old));
  return { table, convertedRows: converts || method === 'copy' ? rowCount : 0 };
}

function* editInPlace(change: SchemaChange, old: TableDefinition, wanted: TableDefinition): Task<TableDefinition> {
  const columns = wanted.columns.map((column) =>
    column.id < old.nextColumnId ? column : { ...column, missingValue: missingValueOf(change, wanted, column) },
  );
  const secondary = wanted.secondary.map((index) =>
    keepsEntries(old, wanted, index) ? index : withNewFamily(change, wanted, index),
  );
  const table = { ...wanted, columns, primary: { ...wanted.primary, family: old.primary.family }, secondary };
  yield* buildIndexes(
    change,
    table,
    secondary.filter((index) => !wanted.secondary.includes(index)),
  );

  const isKept = ({ family }: IndexDefinition) => allIndexes(table).some((index) => index.family === family);
  dropFamilies(
    change,
    old.secondary.filter((index) => !isKept(index)),
  );
  if (!isDeepStrictEqual(familyOptions(old), familyOptions(table))) {
    for (const { family } of allIndexes(old).filter(isKept))
      change.transaction.configureFamily(family, familyOptions(table));
  }
  return table;
}

/** Whether every stored value of one type is a value of the other, stored the same way. */
function holdsSameValues(old: SqlType, type: SqlType): boolean {
  if (old.kind === 'integer' && type.kind === 'integer')
    return old.bytes === type.bytes && old.unsigned === type.unsigned;
  if (old.kind === 'string' && type.kind === 'string' && old.form !== 'char') {
    return old.form === type.form && old.collation === type.collation && old.length <= type.length;
  }
  if ('members' in old && 'members' in type) {
    return (
      old.kind === type.kind &&
      old.collation === type.collation &&
      old.members.every((member, at) => member === type.members[at])
    );
  }
  return JSON.stringify(old) === JSON.stringify(type);
}

/** Whether each row has to be visited, to compute or to judge its value. */
function needsNewValues(old: ColumnDefinition | undefined, column: ColumnDefinition): boolean {
  if (!old) return isComputed(column) || column.autoIncrement === true;
  const isRecomputed = column.generated !== undefined && column.generated.sql !== old.generated?.sql;
  return isRecomputed || (old.nullable && !column.nullable) || (!old.autoIncrement && column.autoIncrement === true);
}

function keepsEntries(old: TableDefinition, wanted: TableDefinition, index: IndexDefinition): boolean {
  const before = allIndexes(old).find(({ family }) => family === index.family);
  const isUnchanged = ({ columnId }: { columnId: number }) =>
    columnById(old, columnId).nullable === columnById(wanted, columnId).nullable;
  return before !== undefined && isDeepStrictEqual(before.parts, index.parts) && index.parts.every(isUnchanged);
}
