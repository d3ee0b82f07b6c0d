/**
 * A query in a FROM. One that only picks rows and columns is merged: its tables join those around it and its items
 * stand for its columns, so conditions reach its indexes. Any other is computed as a table of its own.
 */
import type { ViewDefinition } from '../../catalog/schema.js';
import type { ResultColumn } from '../../context.js';
import { columnListMismatch, duplicateColumn } from '../../errors/query.js';
import { outerRow } from '../../execute/query/block-row.js';
import { findFunction } from '../../functions/index.js';
import type { Expression, Query, Select, TableReference } from '../../syntax/index.js';
import { type Block, Source, sourcesOf } from '../block.js';
import type { BoundQuery } from '../node.js';
import { conjuncts } from '../optimize/conditions.js';
import { computedOnce } from './computed-once.js';
import type { From, Place } from './from.js';
import { type Field, fieldsOf, noteOuterReads, type Scope, scopeWithin } from './scope.js';
import { countNodes } from './search.js';
import { expandItems } from './select-list.js';

export interface Derived {
  readonly query: Query;
  readonly alias: string;
  readonly columns: readonly string[] | undefined;
  /** Where the names in the query are looked up. */
  readonly outer: Scope;
  readonly mayMerge: boolean;
  readonly view?: ViewDefinition;
}

type Naming = Pick<Derived, 'alias' | 'columns' | 'view'>;

export function fromSource(source: Source, fields = fieldsOf(source)): From {
  const table = { alias: source.alias, database: undefined, fields, sources: [source] };
  return { tables: [table], fields, join: { items: [source], conditions: [] } };
}

export function bindDerived(derived: Derived, place: Place): From {
  const { query, outer, mayMerge } = derived;
  const { binder, block } = place.scope;
  // A derived table is how a subquery may read the table that its statement writes.
  const mustPrecedeWrites = binder.feedsWrite && block.level > 1 && !derived.view;
  if (mayMerge && !mustPrecedeWrites && isMergeable(query, place.nullable)) return merge(query, derived, place);
  let bound = binder.query(query, outer, 'DERIVED');
  if (mustPrecedeWrites && bound.outerReads.length === 0 && !block.withinDerived) {
    bound = computedOnce(bound);
    binder.computedFirst.push(bound);
  }
  return fromQuery(bound, derived, outer.block, block);
}

/** `query` reads the rows of `outerBlock`, which is `block` or lies around it. */
export function fromQuery(query: BoundQuery, naming: Naming, outerBlock: Block, block: Block): From {
  return fromSource(sourceOf(query, naming.alias, renamed(query.columns, naming), outerBlock, block));
}

export function sourceOf(
  query: BoundQuery,
  alias: string,
  columns: readonly ResultColumn[],
  outerBlock: Block,
  block: Block,
): Source {
  const depth = block.depthOf(outerBlock);
  noteOuterReads(block, query.outerReads);
  block.varies ||= query.varies;
  return new Source(block, alias, columns, {
    kind: 'computed',
    query,
    reads: query.outerReads,
    varies: query.varies,
    rows: (frame, row, batchRows) => query.plan(frame).run(frame, outerRow(row, depth), batchRows),
  });
}

export function renamed(columns: readonly ResultColumn[], { alias, columns: names, view }: Naming): ResultColumn[] {
  if (names && names.length !== columns.length) throw columnListMismatch();
  const seen = new Set<string>();
  return columns.map((column, position) => {
    const name = names?.[position] ?? column.name;
    if (seen.size === seen.add(name.toLowerCase()).size) throw duplicateColumn(name);
    const origin = { database: view?.database ?? '', table: view?.name ?? '', tableAlias: alias, column: name };
    return { name, type: column.type, nullable: column.nullable, origin };
  });
}

/** Under an outer join only plain columns can be merged, since only they turn to NULL when the join pads a row. */
export function isMergeable(query: Query, nullable: boolean): query is Select {
  if (query.kind !== 'select' || !query.from) return false;
  const clauses = [query.with, query.groupBy, query.having, query.orderBy, query.limit, query.locking?.[0]];
  if (query.distinct || clauses.some((clause) => clause !== undefined)) return false;
  if (nullable) return query.items.every((item) => item.kind === 'star' || item.expression.kind === 'column');
  return countNodes(query.items, mustRunOnce) === 0;
}

function mustRunOnce(node: Expression | TableReference): boolean {
  if (node.kind !== 'call')
    return ['aggregate', 'window', 'assignment', 'subquery', 'exists', 'quantified'].includes(node.kind);
  const called = node.database === undefined ? findFunction(node.name) : undefined;
  return !called || called.varies === 'call';
}

function merge(query: Select, derived: Derived, place: Place): From {
  const blank = scopeWithin(derived.outer, place.scope.block);
  const { tables, fields: innerFields, join } = place.bindFrom(query.from, blank, place.nullable);
  const scope = { ...blank, tables, fields: innerFields };
  const items = expandItems(query.items, scope);
  const values = items.map((item) => item.bind(scope));
  const where = query.where && scope.binder.expression(query.where, { ...scope, clause: 'where clause' });

  const columns = values.map(({ type, nullable }, position) => ({ name: items[position].name, type, nullable }));
  const fields = renamed(columns, derived).map((description, position): Field => ({
    name: description.name.toLowerCase(),
    description,
    bind: () => values[position],
  }));
  return {
    tables: [{ alias: derived.alias, database: undefined, fields, sources: sourcesOf(join) }],
    fields,
    join: { items: join.items, conditions: [...join.conditions, ...(where ? conjuncts(where) : [])] },
  };
}
