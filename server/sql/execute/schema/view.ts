/** CREATE, ALTER and DROP VIEW. A view is kept as canonical SQL, and planned afresh wherever it is used. */
import type { PlanContext } from '../../context.js';
import { columnListMismatch, duplicateColumn, noSuchTable, recursiveView, unknownTable } from '../../errors/query.js';
import {
  tableExists,
  temporaryTableInView,
  wrongColumnName,
  wrongObject,
  wrongTableName,
} from '../../errors/schema.js';
import { planQuery } from '../../plan/index.js';
import {
  parseQuery,
  printQuery,
  type CreateViewStatement,
  type Query,
  type Select,
  type SelectItem,
  type StatementOf,
  type TableReference,
  type With,
} from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { SchemaChange } from './change.js';
import { overriding } from './context.js';
import { definerOf } from './definer.js';
import { checkName, dotted, fullName, isValidName, repeatedName, sameTable, type FullName } from './names.js';

export function* createView(change: SchemaChange, statement: CreateViewStatement): Task<void> {
  const name = fullName(statement.view, change.context);
  checkName(name.name, wrongTableName);
  yield* change.useDatabase(name.database);
  yield* change.lockRelation(name);
  const exists = change.hasRelation(name);
  if (exists && statement.mode === 'create') throw tableExists(name.name);
  if (!exists && statement.mode === 'alter') throw noSuchTable(dotted(name));
  if (change.table(name.database, name.name)) throw wrongObject(dotted(name), 'VIEW');

  const context = guarding(change.context, name);
  const columns = columnNames(statement, context);
  const sql = printQuery(withoutStars(statement.query, context, []));
  // Canonical SQL has more parentheses than the original, and must still be within the parser's bounds.
  parseQuery(sql);
  const { algorithm, security, checkOption } = statement;
  const { collation, database: defaultDatabase = name.database } = context;
  const definer = definerOf(change, statement.definer);
  change.put({
    kind: 'view',
    definition: { ...name, columns, sql, defaultDatabase, algorithm, definer, security, checkOption, collation },
  });
}

export function* dropView(change: SchemaChange, statement: StatementOf<'drop-view'>): Task<void> {
  const missing = [];
  for (const name of statement.views.map((view) => fullName(view, change.context))) {
    yield* change.lockRelation(name);
    const definition = change.view(name.database, name.name);
    if (definition) change.remove({ kind: 'view', definition });
    else if (change.hasRelation(name)) change.failUnless(statement.ifExists, wrongObject(dotted(name), 'VIEW'));
    else missing.push(dotted(name));
  }
  if (missing.length > 0) change.failUnless(statement.ifExists, unknownTable(missing.join(',')));
}

/** Refuses temporary tables, and the view itself at any depth. */
function guarding(context: PlanContext, view: FullName): PlanContext {
  return overriding(context, {
    insideView: (inner) => guarding(context.insideView(inner), view),
    relation(database, name, privilege) {
      const relation = context.relation(database, name, privilege);
      if (relation.kind === 'view' && sameTable(relation.view, view)) throw recursiveView(dotted(view));
      if (relation.kind === 'table' && relation.table.definition.temporary) throw temporaryTableInView(name);
      return relation;
    },
  });
}

function columnNames(statement: CreateViewStatement, context: PlanContext): readonly string[] {
  const { columns } = planQuery(statement.query, context);
  const names =
    statement.columns ?? columns.map(({ name }, position) => (isValidName(name) ? name : `Name_exp_${position + 1}`));
  if (names.length !== columns.length) throw columnListMismatch();
  for (const name of names) checkName(name, wrongColumnName);
  const repeated = repeatedName(names);
  if (repeated !== undefined) throw duplicateColumn(repeated);
  return names;
}

/** Spells out each `*` that decides the view's columns, so that a column added to a table later does not change them. */
function withoutStars(query: Query, context: PlanContext, outer: readonly With[]): Query {
  const scopes = query.with ? [query.with, ...outer] : outer;
  switch (query.kind) {
    case 'values':
      return query;
    case 'nested':
      return { ...query, query: withoutStars(query.query, context, scopes) };
    case 'set-operation':
      return { ...query, operands: query.operands.map((operand) => withoutStars(operand, context, scopes)) };
    case 'select':
      return { ...query, items: query.items.flatMap((item) => expand(item, query, context, scopes)) };
  }
}

function expand(item: SelectItem, { from }: Select, context: PlanContext, scopes: readonly With[]): SelectItem[] {
  if (item.kind !== 'star' || !from) return [item];
  const stars = item.table === undefined && !mergesColumns(from) ? starsOf(from) : [item];
  return stars.flatMap((star) => {
    const probe: Query = { kind: 'select', distinct: false, items: [star], from };
    const scoped = scopes.reduce<Query>((query, scope) => ({ kind: 'nested', with: scope, query }), probe);
    const names = planQuery(scoped, context).columns.map(({ name }) => name);
    // Columns of one name cannot be told apart in a join that merges others.
    if (repeatedName(names) !== undefined) return [star];
    return names.map((name): SelectItem => ({
      kind: 'expression',
      expression: { ...star, kind: 'column', name },
      text: name,
    }));
  });
}

function mergesColumns(table: TableReference): boolean {
  if (table.kind !== 'join') return false;
  return table.natural === true || table.using !== undefined || mergesColumns(table.left) || mergesColumns(table.right);
}

function starsOf(table: TableReference): (SelectItem & { kind: 'star' })[] {
  if (table.kind === 'join') return [...starsOf(table.left), ...starsOf(table.right)];
  if (table.alias !== undefined) return [{ kind: 'star', table: table.alias }];
  const { database, name } = table as Partial<FullName>;
  return [{ kind: 'star', database, table: name }];
}
