/** One table of a FROM: stored, derived, a view, a common table expression, or computed by a function. */
import { keyRole } from '../../catalog/keys.js';
import type { TableDefinition, ViewDefinition } from '../../catalog/schema.js';
import type { Relation, ResultColumn } from '../../context.js';
import { notSupported, SqlError } from '../../errors/define.js';
import {
  invalidView,
  noSuchKey,
  noSuchRoutine,
  noSuchTable,
  recursiveView,
  unknownColumn,
} from '../../errors/query.js';
import { selectNestedTooDeeply } from '../../errors/syntax.js';
import { listRows } from '../../execute/query/row-operators.js';
import { compileJsonTable } from '../../functions/index.js';
import type { Index, Table } from '../../storage/types.js';
import {
  type IndexHint,
  type Join,
  type JsonTable,
  type NamedTable,
  parseQuery,
  type TableReference,
} from '../../syntax/index.js';
import { retry } from '../../task.js';
import { type ComputedBody, Source } from '../block.js';
import { bindCommonTable } from './common-table.js';
import { bindDerived, fromSource } from './derived.js';
import type { From, Place } from './from.js';
import { bindPast, bindTableFunction } from './past.js';
import { fieldsOf, type Scope } from './scope.js';

/** Choosing how to read a table takes about as long as binding this many expressions. */
const TABLE_TERMS = 30;
const COLUMNS_PER_TERM = 4;
const VIEW_CHARACTERS_PER_TERM = 16;
const MAX_VIEW_DEPTH = 64;

/** What a view meets once something that it names has been dropped. */
const MISSING = [noSuchTable.code, unknownColumn.code, noSuchRoutine.code];

export function bindTable(reference: Exclude<TableReference, Join>, place: Place): From {
  const { scope, preceding } = place;
  switch (reference.kind) {
    case 'table':
      return bindNamed(reference, place);
    case 'derived': {
      const { query, alias, columns, lateral } = reference;
      const outer = lateral ? { ...scope, ...preceding } : scope;
      return bindDerived({ query, alias, columns, outer, mayMerge: !lateral }, place);
    }
    case 'json-table':
      return bindJsonTable(reference, { ...scope, ...preceding, clause: 'a table function argument' });
    case 'table-function':
      return bindTableFunction(reference, scope);
  }
}

function bindNamed(reference: NamedTable, place: Place): From {
  const { scope } = place;
  const { database, name, alias = name, hints = [], asOf } = reference;
  const common = database === undefined ? scope.commonTables?.get(name) : undefined;
  if (common && asOf) throw notSupported('FOR SYSTEM_TIME AS OF on a common table expression');
  if (common) return bindCommonTable(common, alias, place);

  const { context } = scope;
  const past = asOf ? bindPast(asOf, scope) : scope.past;
  const relation = past ? context.pastRelation(past, database, name) : context.relation(database, name, 'SELECT');
  const from = bindRelation(relation, alias, hints, past ? { ...place, scope: { ...scope, past } } : place);
  // Only a table that has a relation can be written.
  const table = { ...from.tables[0], database: database ?? context.database, relation: asOf ? undefined : relation };
  return { ...from, tables: [table] };
}

function bindRelation(relation: Relation, alias: string, hints: readonly IndexHint[], place: Place): From {
  const { binder, block, context } = place.scope;
  if (relation.kind === 'view') return bindView(relation.view, alias, place);
  if (relation.kind === 'system') {
    const { table } = relation;
    const origin = { database: table.database, table: table.name, tableAlias: alias };
    const columns = table.columns.map((column) => ({ ...column, origin: { ...origin, column: column.name } }));
    const rows: ComputedBody['rows'] = (frame, _row, _batchRows, wanted) => table.rows(frame, wanted);
    const source = new Source(block, alias, columns, { kind: 'computed', reads: [], varies: false, rows });
    return fromSource(
      source,
      fieldsOf(source).map((field) => ({ ...field, keepsSpelling: true })),
    );
  }

  const { table } = relation;
  context.countTerms(TABLE_TERMS + table.definition.columns.length / COLUMNS_PER_TERM);
  const source = new Source(block, alias, describeColumns(table.definition, alias), {
    kind: 'stored',
    table,
    indexes: hintedIndexes(table, alias, hints),
    forceIndex: hints.some(({ action }) => action === 'force'),
    locking: binder.feedsWrite ? 'feeds-write' : undefined,
  });
  // A writer takes a whole row as one run of slots.
  if (binder.feedsWrite) source.allColumns();
  binder.tables.push(source);
  return fromSource(source);
}

function describeColumns(definition: TableDefinition, alias: string): ResultColumn[] {
  const { database, name: table, columns } = definition;
  return columns.map(({ id, name, type, nullable, autoIncrement, defaultSql, generated }) => {
    const hasDefault = nullable || autoIncrement === true || defaultSql !== undefined || generated !== undefined;
    const origin = {
      database,
      table,
      tableAlias: alias,
      column: name,
      key: keyRole(definition, id),
      autoIncrement,
      hasDefault,
      isPast: definition.past !== undefined,
    } as const;
    return { name, type, nullable, origin };
  });
}

function hintedIndexes(table: Table, alias: string, hints: readonly IndexHint[]): readonly Index[] {
  const { primary, secondary } = table.definition;
  const named = (chosen: readonly IndexHint[]) =>
    chosen
      .flatMap(({ indexes }) => indexes)
      .map((name) => {
        const found = [primary, ...secondary].find((index) => index.name.toLowerCase() === name.toLowerCase());
        if (!found) throw noSuchKey(name, alias);
        return found.name;
      });
  const allowing = hints.filter(({ action }) => action !== 'ignore');
  const [allowed, ignored] = [named(allowing), named(hints.filter(({ action }) => action === 'ignore'))];
  return table.indexes
    .filter(({ definition }) => !definition.invisible)
    .filter(({ definition: { name } }) => (allowing.length === 0 || allowed.includes(name)) && !ignored.includes(name));
}

/** A view's query sees none of the names around it. */
function bindView(view: ViewDefinition, alias: string, place: Place): From {
  const { binder, block, context, views = [], past } = place.scope;
  const name = `${view.database}.${view.name}`;
  if (views.includes(name)) throw recursiveView(name);
  if (views.length >= MAX_VIEW_DEPTH) throw selectNestedTooDeeply();
  context.countTerms(view.sql.length / VIEW_CHARACTERS_PER_TERM);
  const outer: Scope = {
    tables: [],
    fields: [],
    binder,
    block,
    context: context.insideView(view),
    views: [...views, name],
    past,
    clause: 'field list',
  };
  try {
    const query = parseQuery(view.sql);
    return bindDerived({ query, alias, columns: view.columns, outer, mayMerge: true, view }, place);
  } catch (error) {
    throw error instanceof SqlError && MISSING.includes(error.code) ? invalidView(name) : error;
  }
}

function bindJsonTable(reference: JsonTable, scope: Scope): From {
  const document = scope.binder.expression(reference.document, scope);
  const { columns, rows } = compileJsonTable(reference, document, scope.context);
  const body: ComputedBody = {
    kind: 'computed',
    reads: document.reads,
    varies: document.varies,
    *rows(frame, row) {
      yield* listRows(yield* retry(() => rows(row, frame)), frame);
    },
  };
  return fromSource(new Source(scope.block, reference.alias, columns, body));
}
