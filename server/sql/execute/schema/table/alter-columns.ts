/** The clauses of ALTER TABLE that are about columns. All name an existing column by the name that it had before. */
import { bytesPerCharacter, textTypeHolding } from '../../../catalog/data-type.js';
import type { ColumnDefinition, TableDefinition } from '../../../catalog/schema.js';
import { duplicateColumn, unknownColumn } from '../../../errors/query.js';
import {
  cannotDrop,
  cannotDropAllColumns,
  columnNeededByChild,
  columnNeededByForeignKey,
  unsupportedOnGeneratedColumn,
} from '../../../errors/schema.js';
import type { AlterAction, ColumnPosition, DatabaseOptions } from '../../../syntax/index.js';
import { resolveCollation } from '../../../values/index.js';
import type { CollationName, SqlType } from '../../../values/type.js';
import type { SchemaChange } from '../change.js';
import { dotted, findNamed, sameName, sameTable } from '../names.js';
import { defaultSql, defineColumn } from './columns.js';
import { columnNamed, replaceColumn, type TableDraft } from './draft.js';
import { dropChecksOn } from './expressions.js';
import { fitPart } from './indexes.js';

export function alterColumns(
  change: SchemaChange,
  draft: TableDraft,
  old: TableDefinition,
  actions: readonly AlterAction[],
): void {
  for (const action of actions) if (action.kind === 'drop-column') dropColumn(change, draft, action);
  const existing = (name: string) => {
    const column = draft.columns.find(({ id }) => id === findNamed(old.columns, name)?.id);
    return column ?? columnNamed(draft, name);
  };
  // Every column has its new name before any is placed after another.
  const moves: [number, ColumnPosition | undefined][] = [];
  for (const action of actions) {
    if (action.kind === 'add-column') {
      if (action.ifNotExists && findNamed(draft.columns, action.column.name)) {
        change.frame.warn(duplicateColumn(action.column.name), 'Note');
        continue;
      }
      moves.push([draft.nextColumnId, action.position]);
      draft.columns.push(defineColumn(change, action.column, draft.nextColumnId++, draft.collation));
    } else if (action.kind === 'change-column') {
      const column = existing(action.name);
      moves.push([column.id, action.position]);
      redefine(draft, column, defineColumn(change, action.column, column.id, draft.collation));
    } else if (action.kind === 'rename-column') {
      replaceColumn(draft, { ...existing(action.name), name: action.to });
    } else if (action.kind === 'set-default') {
      const column = existing(action.name);
      replaceColumn(draft, { ...column, defaultSql: action.value && defaultSql(change, column, action.value) });
    } else if (action.kind === 'set-column-visibility') {
      replaceColumn(draft, { ...existing(action.name), invisible: action.invisible || undefined });
    }
  }
  if (draft.columns.length === 0) throw cannotDropAllColumns();
  for (const [id, position] of moves) if (position) move(draft, id, position);
}

function dropColumn(
  change: SchemaChange,
  draft: TableDraft,
  { name, ifExists }: { name: string; ifExists?: boolean },
): void {
  const column = findNamed(draft.columns, name);
  if (!column) return change.failUnless(ifExists, cannotDrop(name));
  const ownKey = draft.foreignKeys.find(({ columnIds }) => columnIds.includes(column.id));
  if (ownKey) throw columnNeededByForeignKey(column.name, ownKey.name);
  for (const { table, foreignKey } of change.referencing(draft)) {
    const isDropped = sameTable(table, draft) && !draft.foreignKeys.includes(foreignKey);
    if (!isDropped && foreignKey.parent.columns.some((used) => sameName(used, name))) {
      throw columnNeededByChild(column.name, foreignKey.name, dotted(table));
    }
  }
  draft.columns = draft.columns.filter((other) => other !== column);
  draft.indexes = draft.indexes
    .map((index) => ({ ...index, parts: index.parts.filter(({ columnId }) => columnId !== column.id) }))
    .filter(({ parts }) => parts.length > 0);
  dropChecksOn(draft, name);
}

function redefine(draft: TableDraft, old: ColumnDefinition, column: ColumnDefinition): void {
  const isVirtual = ({ generated }: ColumnDefinition) => generated?.stored === false;
  if (isVirtual(old) !== isVirtual(column)) throw unsupportedOnGeneratedColumn('Changing the STORED status');
  replaceColumn(draft, { ...column, missingValue: old.missingValue });
  draft.indexes = draft.indexes.map((index) => ({
    ...index,
    parts: index.parts.map((part) => (part.columnId === column.id ? fitPart(part, column) : part)),
  }));
}

function move(draft: TableDraft, id: number, position: ColumnPosition): void {
  const [column] = draft.columns.splice(
    draft.columns.findIndex((candidate) => candidate.id === id),
    1,
  );
  const after = position === 'first' ? -1 : draft.columns.findIndex(({ name }) => sameName(name, position.after));
  if (position !== 'first' && after < 0) throw unknownColumn(position.after, draft.name);
  draft.columns.splice(after + 1, 0, column);
}

/** CONVERT TO CHARACTER SET. */
export function convertColumns(draft: TableDraft, action: DatabaseOptions, databaseCollation: CollationName): void {
  const collation = (draft.collation = resolveCollation(action.charset, action.collation, databaseCollation));
  draft.columns = draft.columns.map((column) => ({ ...column, type: convertType(column.type, collation) }));
}

function convertType(type: SqlType, collation: CollationName): SqlType {
  if (!('collation' in type) || type.collation === 'binary') return type;
  if (type.kind !== 'string' || type.form !== 'text') return { ...type, collation };
  // A TEXT is sized in bytes, and must still hold as many characters.
  const characters = Math.floor(type.length / bytesPerCharacter(type.collation));
  return textTypeHolding(characters, collation);
}
