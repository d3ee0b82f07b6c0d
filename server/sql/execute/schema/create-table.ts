/** CREATE TABLE, from columns, from another table, or from a query. */
import type { ColumnDefinition, DatabaseDefinition, TableDefinition } from '../../catalog/schema.js';
import type { ResultColumn, Summary } from '../../context.js';
import { tooManyHeld } from '../../errors/limits.js';
import { duplicateColumn, noSuchTable, unknownDatabase } from '../../errors/query.js';
import { tableExists, wrongObject, wrongTableName } from '../../errors/schema.js';
import { planQuery } from '../../plan/index.js';
import { openTable } from '../../storage/index.js';
import type { CreateTableStatement, InsertStatement, Query } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import { planWrite } from '../write/index.js';
import type { SchemaChange } from './change.js';
import { overriding } from './context.js';
import { checkName, dotted, findNamed, fullName, repeatedName, type FullName } from './names.js';
import { defineColumn, storableType } from './table/columns.js';
import { draftOf, emptyDraft, NO_FAMILY, type TableDraft } from './table/draft.js';
import { addConstraints, finishDraft } from './table/edit.js';
import { readNewest, withNewFamilies } from './table/families.js';
import { checkForeignKeys } from './table/foreign-keys.js';
import { applyOptions, firstAutoIncrement } from './table/options.js';
import { setNextAutoIncrement } from './table/rows.js';

const MAX_TEMPORARY_TABLES = 1000;

/** Gives the new table, unless IF NOT EXISTS has found one. */
export function* createTable(change: SchemaChange, statement: CreateTableStatement): Task<TableDefinition | undefined> {
  const name = fullName(statement.table, change.context);
  checkName(name.name, wrongTableName);
  const database = statement.temporary ? change.database(name.database) : yield* change.useDatabase(name.database);
  if (!database) throw unknownDatabase(name.database);
  const isTaken = () => (statement.temporary ? change.temporaryTable(name) !== undefined : change.hasRelation(name));
  // Finding that a table exists must not wait for those who write to it.
  if (!statement.temporary && !isTaken()) yield* change.lockRelation(name);
  if (isTaken()) {
    change.failUnless(statement.ifNotExists, tableExists(name.name));
    return undefined;
  }

  if (statement.temporary && change.frame.session.temporaryTables.size >= MAX_TEMPORARY_TABLES) {
    throw tooManyHeld('temporary tables', MAX_TEMPORARY_TABLES);
  }

  const draft = statement.like
    ? draftLike(change, name, fullName(statement.like, change.context))
    : draftFrom(change, name, database, statement);
  draft.temporary = statement.temporary || undefined;
  yield* addConstraints(change, draft, statement.constraints);
  const table = withNewFamilies(change, finishDraft(change, draft, statement.columns));
  change.putTable(table);
  checkForeignKeys(change, table, undefined);
  const first = firstAutoIncrement(statement.options);
  if (first !== undefined) yield* setNextAutoIncrement(change, table, first);
  return table;
}

/** The second half of CREATE TABLE ... SELECT. */
export function* fillTable(
  { frame, context }: SchemaChange,
  table: TableDefinition,
  statement: CreateTableStatement,
): Task<Summary | undefined> {
  if (table.temporary) readNewest(frame, table);
  const { query, duplicates } = statement;
  if (!query) return undefined;
  // Under a name that no table can have, the new table hides none that the query reads.
  const target = { database: table.database, name: '' };
  const withTarget = overriding(context, {
    relation: (database, name, privilege) =>
      name === target.name ? { kind: 'table', table: openTable(table) } : context.relation(database, name, privilege),
  });
  const insert: InsertStatement = {
    kind: 'insert',
    replace: duplicates === 'replace',
    ignore: duplicates === 'ignore',
    table: target,
    columns: planQuery(query, context).columns.map(({ name }) => ({ kind: 'column', name })),
    source: { kind: 'query', query },
  };
  return yield* planWrite(insert, withTarget).run(frame);
}

function draftFrom(
  change: SchemaChange,
  name: FullName,
  database: DatabaseDefinition,
  statement: CreateTableStatement,
): TableDraft {
  const draft = emptyDraft(name, database.collation, change.nowMs);
  applyOptions(draft, statement.options);
  draft.columns = statement.columns.map((column) =>
    defineColumn(change, column, draft.nextColumnId++, draft.collation),
  );
  if (statement.query) addSelectedColumns(change, draft, statement.query);
  return draft;
}

/** The query's columns come last. One that is also declared has the declared type. */
function addSelectedColumns(change: SchemaChange, draft: TableDraft, query: Query): void {
  const { columns } = planQuery(query, change.context);
  const repeated = repeatedName(columns.map(({ name }) => name));
  if (repeated !== undefined) throw duplicateColumn(repeated);
  const selected = columns.map(
    (column) => findNamed(draft.columns, column.name) ?? selectedColumn(change, column, draft.nextColumnId++),
  );
  draft.columns = [...draft.columns.filter((column) => !selected.includes(column)), ...selected];
}

function selectedColumn(
  change: SchemaChange,
  { name, type, nullable, origin }: ResultColumn,
  id: number,
): ColumnDefinition {
  const table = origin && !origin.isPast ? change.table(origin.database, origin.table) : undefined;
  const source = origin && findNamed(table?.columns ?? [], origin.column);
  const defaultSql = source?.autoIncrement
    ? "'0'"
    : source?.defaultSql?.startsWith('(')
      ? undefined
      : source?.defaultSql;
  return { id, name, type: source?.type ?? storableType(type), nullable, defaultSql, comment: source?.comment };
}

/** All of the definition is copied but its foreign keys and triggers. */
function draftLike(change: SchemaChange, name: FullName, sourceName: FullName): TableDraft {
  const source = change.temporaryTable(sourceName) ?? change.table(sourceName.database, sourceName.name);
  if (!source)
    throw change.hasRelation(sourceName)
      ? wrongObject(dotted(sourceName), 'BASE TABLE')
      : noSuchTable(dotted(sourceName));
  const checks = source.checks.map((check, position) => ({ ...check, name: `${name.name}_chk_${position + 1}` }));
  return {
    ...draftOf(source),
    ...name,
    id: NO_FAMILY,
    createdAtMs: change.nowMs,
    checks,
    foreignKeys: [],
    triggers: [],
  };
}
