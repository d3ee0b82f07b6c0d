/** Adds foreign keys to a draft, and judges them against the tables at both ends. */
import { columnById } from '../../../catalog/keys.js';
import type {
  ColumnDefinition,
  ForeignKeyDefinition,
  IndexDefinition,
  TableDefinition,
} from '../../../catalog/schema.js';
import {
  cannotAddForeignKey,
  foreignKeyMismatch,
  incompatibleForeignKey,
  indexNeededByForeignKey,
  missingParentColumn,
  missingParentIndex,
  missingParentTable,
  noSuchKeyColumn,
  setNullOnNotNull,
  wrongActionOnGeneratedColumn,
  wrongIndexName,
} from '../../../errors/schema.js';
import type { ForeignKeySpecification } from '../../../syntax/index.js';
import type { Task } from '../../../task.js';
import type { SqlType } from '../../../values/type.js';
import type { SchemaChange } from '../change.js';
import { checkName, findNamed, nextNumberedName, sameTable } from '../names.js';
import { allIndexes, type TableDraft } from './draft.js';
import { addIndex } from './indexes.js';

/** Add the statement's indexes first: one is made for the key only if none can serve it. */
export function* addForeignKey(
  change: SchemaChange,
  draft: TableDraft,
  specification: ForeignKeySpecification,
): Task<void> {
  const { columns, onDelete, onUpdate } = specification;
  if (draft.temporary || onDelete === 'set default' || onUpdate === 'set default') throw cannotAddForeignKey();
  if (specification.name !== undefined) checkName(specification.name, wrongIndexName);
  const name = specification.name ?? nextNumberedName(`${draft.name}_ibfk_`, draft.foreignKeys);
  if (columns.length !== specification.parentColumns.length)
    throw foreignKeyMismatch(specification.name ?? 'foreign key without name');
  const columnIds = columns.map((column) => {
    const found = findNamed(draft.columns, column);
    if (!found) throw noSuchKeyColumn(column);
    return found.id;
  });

  const parentName = { database: specification.parent.database ?? draft.database, name: specification.parent.name };
  change.context.require('REFERENCES', parentName.database, parentName.name);
  yield* change.lockRelation(parentName);
  const parent = sameTable(parentName, draft) ? draft : change.table(parentName.database, parentName.name);
  if (!parent && change.checksForeignKeys) throw missingParentTable(parentName.name);
  const parentColumns = specification.parentColumns.map(
    (column) => findNamed(parent?.columns ?? [], column)?.name ?? column,
  );
  draft.foreignKeys.push({
    name,
    columnIds,
    parent: { database: parentName.database, table: parentName.name, columns: parentColumns },
    onDelete,
    onUpdate,
  });

  if (draft.indexes.some((index) => startsWith(index, columnIds))) return;
  const parts = columns.map((column) => ({ kind: 'column', name: column, descending: false }) as const);
  addIndex(
    change,
    draft,
    { kind: 'index', type: 'plain', name: specification.name ?? specification.indexName, parts },
    true,
  );
}

function startsWith({ kind, parts }: IndexDefinition, columnIds: readonly number[]): boolean {
  const isOrdered = kind !== 'fulltext' && kind !== 'spatial';
  return (
    isOrdered && columnIds.every((id, position) => parts[position]?.columnId === id && !parts[position].prefixLength)
  );
}

export function dropRedundantImplicitIndexes(draft: TableDraft): void {
  for (const index of draft.indexes.filter(({ implicit }) => implicit)) {
    const others = draft.indexes.filter((other) => other !== index);
    const columnIds = index.parts.map(({ columnId }) => columnId);
    if (others.some((other) => startsWith(other, columnIds))) draft.indexes = others;
  }
}

/** Judges the keys from and to a table that has been put into the change. `old` is what it was before. */
export function checkForeignKeys(change: SchemaChange, table: TableDefinition, old: TableDefinition | undefined): void {
  const lostIndex = (columnIds: readonly number[]) => {
    const index = old && allIndexes(old).find((candidate) => startsWith(candidate, columnIds));
    return index && indexNeededByForeignKey(index.name);
  };
  const own = table.foreignKeys.map((foreignKey) => ({ table, foreignKey }));
  for (const { foreignKey } of own) {
    const { columnIds } = foreignKey;
    if (!hasIndexOn(table, columnIds)) throw lostIndex(columnIds) ?? cannotAddForeignKey();
    for (const id of columnIds) checkActions(foreignKey, columnById(table, id));
  }
  for (const { table: child, foreignKey } of [...own, ...change.referencing(table)]) {
    const parent = change.table(foreignKey.parent.database, foreignKey.parent.table);
    if (!parent) continue;
    const parentIds = matchColumns(change, foreignKey, child, parent);
    if (hasIndexOn(parent, parentIds)) continue;
    throw (parent === table && lostIndex(parentIds)) || missingParentIndex(foreignKey.name, parent.name);
  }
}

function hasIndexOn(table: TableDefinition, columnIds: readonly number[]): boolean {
  return allIndexes(table).some((index) => startsWith(index, columnIds));
}

function checkActions({ name, onDelete, onUpdate }: ForeignKeyDefinition, column: ColumnDefinition): void {
  if (column.generated && onDelete === 'set null') throw wrongActionOnGeneratedColumn('ON DELETE SET NULL');
  if (column.generated && (onUpdate === 'set null' || onUpdate === 'cascade')) {
    throw wrongActionOnGeneratedColumn(`ON UPDATE ${onUpdate.toUpperCase()}`);
  }
  if (!column.nullable && (onDelete === 'set null' || onUpdate === 'set null'))
    throw setNullOnNotNull(column.name, name);
}

/** Gives the ids of the parent's columns. */
function matchColumns(
  change: SchemaChange,
  key: ForeignKeyDefinition,
  child: TableDefinition,
  parent: TableDefinition,
): number[] {
  return key.parent.columns.map((name, position) => {
    const parentColumn = findNamed(parent.columns, name);
    if (!parentColumn) throw missingParentColumn(name, key.name, parent.name);
    const column = columnById(child, key.columnIds[position]);
    // With the checks off, two tables can be converted to another character set one after the other.
    const [own, wanted] = [column, parentColumn].map(({ type }) => keyClass(type, change.checksForeignKeys));
    if (own !== wanted) throw incompatibleForeignKey(column.name, name, key.name);
    return parentColumn.id;
  });
}

/** Columns can be joined by a foreign key if this is the same for both. */
function keyClass(type: SqlType, byCollation: boolean): string {
  switch (type.kind) {
    case 'integer':
    case 'float':
      return `${type.kind} ${type.bytes} ${type.unsigned}`;
    case 'string':
      return byCollation || type.collation === 'binary' ? type.collation : 'text';
    default:
      return type.kind;
  }
}
