/** Adds indexes to a draft, and judges them. */
import { columnById } from '../../../catalog/keys.js';
import type { ColumnDefinition, IndexDefinition, IndexPart } from '../../../catalog/schema.js';
import { isLargeObject, maxBytes } from '../../../catalog/data-type.js';
import { duplicateColumn, wrongUsage } from '../../../errors/query.js';
import {
  badFulltextColumn,
  blobKeyWithoutLength,
  duplicateKeyName,
  functionalIndexOnColumn,
  functionalIndexOnLob,
  functionalPrimaryKey,
  invisiblePrimaryKey,
  jsonUsedAsKey,
  keyTooLong,
  multiplePrimaryKeys,
  noSuchKeyColumn,
  nullInSpatialIndex,
  spatialNeedsGeometry,
  tooManyKeyParts,
  tooManyKeys,
  unsupportedOnGeneratedColumn,
  wrongAutoKey,
  wrongIndexName,
  wrongPrefixKey,
  zeroKeyPart,
} from '../../../errors/schema.js';
import { type Expression, type IndexSpecification, type KeyPart } from '../../../syntax/index.js';
import type { SchemaChange } from '../change.js';
import { checkName, findNamed, repeatedName, sameName } from '../names.js';
import { storableType } from './columns.js';
import { NO_FAMILY, replaceColumn, type TableDraft } from './draft.js';
import { bindOverTable, storedSql } from './expressions.js';

const MAX_INDEXES = 64;
const MAX_PARTS = 16;
const MAX_KEY_BYTES = 3072;

export function addIndex(
  change: SchemaChange,
  draft: TableDraft,
  specification: IndexSpecification,
  implicit?: true,
): void {
  const { type: kind, comment, invisible } = specification;
  const name = kind === 'primary' ? 'PRIMARY' : (specification.name ?? freeName(draft, specification.parts[0]));
  if (kind === 'primary' && findNamed(draft.indexes, name)) throw multiplePrimaryKeys();
  if (kind !== 'primary') checkIndexName(name);
  const parts = specification.parts.map((part): IndexPart => {
    if (part.kind === 'column') return columnPart(draft, part);
    if (kind === 'primary') throw functionalPrimaryKey();
    return { columnId: addHiddenColumn(change, draft, part.expression), descending: part.descending };
  });
  draft.indexes.push({ name, kind, family: NO_FAMILY, parts, comment, invisible: invisible || undefined, implicit });
}

export function checkIndexName(name: string): void {
  checkName(name, wrongIndexName);
  if (sameName(name, 'PRIMARY')) throw wrongIndexName(name);
}

function freeName(draft: TableDraft, first: KeyPart): string {
  const stem = first.kind === 'column' ? (findNamed(draft.columns, first.name) ?? first).name : 'functional_index';
  let name = stem;
  for (let number = 2; findNamed(draft.indexes, name) || sameName(name, 'PRIMARY'); number++)
    name = `${stem}_${number}`;
  return name;
}

function columnPart(draft: TableDraft, { name, prefixLength, descending }: KeyPart & { kind: 'column' }): IndexPart {
  const column = findNamed(draft.columns, name);
  if (!column) throw noSuchKeyColumn(name);
  if (prefixLength === undefined) return { columnId: column.id, descending };
  if (prefixLength === 0) throw zeroKeyPart(name);
  const { type } = column;
  if (type.kind === 'geometry') return { columnId: column.id, descending };
  if (type.kind !== 'string' || (type.form !== 'text' && prefixLength > type.length)) throw wrongPrefixKey();
  return fitPart({ columnId: column.id, descending, prefixLength }, column);
}

/** A prefix that takes in the whole column is no prefix. */
export function fitPart(part: IndexPart, { type }: ColumnDefinition): IndexPart {
  const isPrefix = type.kind === 'string' && (type.form === 'text' || (part.prefixLength ?? Infinity) < type.length);
  return isPrefix ? part : { columnId: part.columnId, descending: part.descending };
}

/** An index on an expression is an index on a generated column that no one sees. */
function addHiddenColumn(change: SchemaChange, draft: TableDraft, expression: Expression): number {
  if (expression.kind === 'column') throw functionalIndexOnColumn();
  const type = storableType(bindOverTable(change, draft, expression, 'functional index').type);
  if (isLargeObject(type)) throw functionalIndexOnLob();
  const id = draft.nextColumnId++;
  const generated = { sql: storedSql(expression), stored: false };
  draft.columns.push({ id, name: `!hidden!${id}`, type, nullable: true, generated, invisible: true, hidden: true });
  return id;
}

export function dropUnusedHiddenColumns(draft: TableDraft): void {
  const indexed = new Set(draft.indexes.flatMap(({ parts }) => parts.map(({ columnId }) => columnId)));
  draft.columns = draft.columns.filter((column) => !column.hidden || indexed.has(column.id));
}

export function makePrimaryKeyNotNull(draft: TableDraft): void {
  for (const { columnId } of findNamed(draft.indexes, 'PRIMARY')?.parts ?? []) {
    replaceColumn(draft, { ...columnById(draft, columnId), nullable: false });
  }
}

export function checkIndexes(draft: TableDraft): void {
  if (draft.indexes.length > MAX_INDEXES) throw tooManyKeys(MAX_INDEXES);
  const repeated = repeatedName(draft.indexes.map(({ name }) => name));
  if (repeated !== undefined) throw duplicateKeyName(repeated);
  for (const index of draft.indexes) checkIndex(draft, index);
  const counters = draft.columns.filter((column) => column.autoIncrement);
  const isKeyed = ({ id }: ColumnDefinition) => draft.indexes.some(({ parts }) => parts[0].columnId === id);
  if (counters.length > 1 || !counters.every(isKeyed)) throw wrongAutoKey();
}

function checkIndex(draft: TableDraft, { kind, parts, invisible }: IndexDefinition): void {
  if (parts.length > MAX_PARTS) throw tooManyKeyParts(MAX_PARTS);
  const columns = parts.map(({ columnId }) => columnById(draft, columnId));
  const repeated = repeatedName(columns.map(({ name }) => name));
  if (repeated !== undefined) throw duplicateColumn(repeated);
  if (kind === 'fulltext') return checkFulltext(columns);
  if (kind === 'spatial') return checkSpatial(columns);
  if (kind === 'primary' && invisible) throw invisiblePrimaryKey();
  if (kind === 'primary' && columns.some(({ generated }) => generated?.stored === false)) {
    throw unsupportedOnGeneratedColumn('Defining a virtual generated column as primary key');
  }
  const keyBytes = parts.reduce((sum, part, position) => sum + partBytes(part, columns[position]), 0);
  if (keyBytes > MAX_KEY_BYTES) throw keyTooLong(MAX_KEY_BYTES);
}

function partBytes({ prefixLength }: IndexPart, { name, type }: ColumnDefinition): number {
  if (type.kind === 'json') throw jsonUsedAsKey(name);
  if (type.kind === 'string' && type.isVector) throw wrongUsage('a VECTOR column', 'a key');
  if (type.kind === 'string' && prefixLength) return maxBytes({ ...type, form: 'char', length: prefixLength });
  if (isLargeObject(type)) throw blobKeyWithoutLength(name);
  return maxBytes(type);
}

function checkFulltext(columns: readonly ColumnDefinition[]): void {
  const collations = columns.map(({ type }) => (type.kind === 'string' ? type.collation : 'binary'));
  const unfit = collations.findIndex((collation) => collation === 'binary' || collation !== collations[0]);
  if (unfit >= 0) throw badFulltextColumn(columns[unfit].name);
}

function checkSpatial(columns: readonly ColumnDefinition[]): void {
  if (columns.length > 1) throw tooManyKeyParts(1);
  if (columns[0].type.kind !== 'geometry') throw spatialNeedsGeometry();
  if (columns[0].nullable) throw nullInSpatialIndex();
}
