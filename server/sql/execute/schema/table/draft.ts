/**
 * A table's definition while it is being edited. CREATE TABLE edits an empty draft and ALTER TABLE a copy of the
 * table, with the same steps; the result is judged as a whole at the end, so clauses may depend on one another.
 */
import type { FamilyId } from '../../../../../engine/index.js';
import { columnById } from '../../../catalog/keys.js';
import type { ColumnDefinition, IndexDefinition, TableDefinition } from '../../../catalog/schema.js';
import { unknownColumn } from '../../../errors/query.js';
import type { CollationName } from '../../../values/type.js';
import { findNamed, type FullName } from '../names.js';

/** Stands for the family of an index that has yet to be built. */
export const NO_FAMILY: FamilyId = -1;

const HIDDEN_PRIMARY: IndexDefinition = { name: 'PRIMARY', kind: 'primary', family: NO_FAMILY, parts: [] };

type Editable<T> = { -readonly [Key in keyof T]: T[Key] extends readonly (infer Item)[] ? Item[] : T[Key] };

export interface TableDraft extends Editable<Omit<TableDefinition, 'primary' | 'secondary'>> {
  /** The primary key among them, if there is one. */
  indexes: IndexDefinition[];
}

export function emptyDraft(name: FullName, collation: CollationName, createdAtMs: number): TableDraft {
  return {
    ...name,
    id: NO_FAMILY,
    collation,
    createdAtMs,
    columns: [],
    nextColumnId: 0,
    indexes: [],
    foreignKeys: [],
    checks: [],
    triggers: [],
  };
}

export function draftOf({ primary, secondary, ...table }: TableDefinition): TableDraft {
  return {
    ...table,
    columns: [...table.columns],
    indexes: primary.parts.length > 0 ? [primary, ...secondary] : [...secondary],
    foreignKeys: [...table.foreignKeys],
    checks: [...table.checks],
    triggers: [...table.triggers],
  };
}

/** Secondary indexes are in MySQL's order: the unique ones first, and the full-text ones last. */
export function definitionOf({ indexes, ...draft }: TableDraft): TableDefinition {
  const rank = ({ kind, parts }: IndexDefinition) => {
    if (kind !== 'unique') return kind === 'fulltext' ? 3 : 2;
    return Number(parts.some(({ columnId }) => columnById(draft, columnId).nullable));
  };
  return {
    ...draft,
    primary: indexes.find(({ kind }) => kind === 'primary') ?? HIDDEN_PRIMARY,
    secondary: indexes.filter(({ kind }) => kind !== 'primary').sort((a, b) => rank(a) - rank(b)),
  };
}

type HasColumns = Pick<TableDefinition, 'name' | 'columns'>;

export function columnNamed(table: HasColumns, name: string): ColumnDefinition {
  const column = findNamed(table.columns, name);
  if (!column) throw unknownColumn(name, table.name);
  return column;
}

export function replaceColumn(draft: TableDraft, column: ColumnDefinition): void {
  draft.columns = draft.columns.map((old) => (old.id === column.id ? column : old));
}

export const allIndexes = (table: TableDefinition): IndexDefinition[] => [table.primary, ...table.secondary];
