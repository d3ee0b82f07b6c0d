/** What names mean at one place in a statement. */
import type { ColumnDefinition } from '../../catalog/schema.js';
import type { Past, PlanContext, Relation, ResultColumn } from '../../context.js';
import { ambiguousColumn, unknownColumn } from '../../errors/query.js';
import { outerRow } from '../../execute/query/block-row.js';
import type { ColumnReference, Expression, Query } from '../../syntax/index.js';
import type { Operand } from '../../values/operand.js';
import type { SqlType } from '../../values/type.js';
import type { Block, Column, Source } from '../block.js';
import { type Bound, leaf, readSlot, uniqueKey } from '../bound.js';
import type { BoundQuery } from '../node.js';
import type { Aggregates } from './aggregates.js';
import type { CommonTable } from './common-table.js';
import type { Windows } from './windows.js';

/** What the whole of a statement shares. Expressions and queries contain each other, and meet through it. */
export interface Binder {
  readonly expression: (expression: Expression, scope: Scope) => Bound;
  /** `type` is EXPLAIN's `select_type`. */
  readonly query: (query: Query, outer: Scope, type: string) => BoundQuery;
  /** What it reads goes into a write. */
  readonly feedsWrite: boolean;
  readonly assignsVariables: () => boolean;
  /** Of the user variables that it has assigned so far. */
  readonly variableTypes: Map<string, SqlType>;
  /** Every stored table that it reads. */
  readonly tables: Source[];
  /** In a write: the derived tables of its subqueries, which are computed before it changes anything. */
  readonly computedFirst: BoundQuery[];
  selects: number;
}

/** A column that a FROM offers. */
export interface Field {
  /** In lower case. */
  readonly name: string;
  readonly description: ResultColumn;
  readonly definition?: ColumnDefinition;
  /** It is found only if no other field has its name. */
  readonly secondary?: boolean;
  /** A result shows its name as it is declared, not as the query writes it. */
  readonly keepsSpelling?: boolean;
  bind(): Bound;
}

export interface NamedFields {
  readonly alias: string;
  readonly database: string | undefined;
  readonly fields: readonly Field[];
  readonly relation?: Relation;
  /** Itself, or the tables of a query that was merged. */
  readonly sources: readonly Source[];
}

export interface Names {
  readonly tables: readonly NamedFields[];
  /** What `*` gives and a bare name may mean. A column that USING joins is here once. */
  readonly fields: readonly Field[];
}

export interface Scope extends Names {
  readonly binder: Binder;
  readonly context: PlanContext;
  readonly block: Block;
  readonly parent?: Scope;
  /** For messages. */
  readonly clause: string;
  readonly commonTables?: ReadonlyMap<string, CommonTable>;
  /** The views being expanded, outermost first. */
  readonly views?: readonly string[];
  /** Set within a view that is read as it once was. */
  readonly past?: Past;
  /** Present where they may be used. */
  readonly aggregates?: Aggregates;
  readonly windows?: Windows;
  /** Within an aggregate, an enclosing query's columns are those of its rows, not of its groups. */
  readonly isAggregated?: boolean;
  /** Replaces the search of the fields, in a clause that can also name select items. */
  readonly lookup?: (reference: ColumnReference, fromSubquery: boolean) => Bound | undefined;
  /** Applied to every expression: WITH ROLLUP shows a grouping expression through a slot of its own. */
  readonly substitute?: (bound: Bound) => Bound;
  readonly intercept?: (expression: Expression) => Operand | undefined;
}

export const NO_NAMES: Names = { tables: [], fields: [] };

/** A scope with no names of its own, whose rows are those of `block`. */
export function scopeWithin(parent: Scope, block: Block): Scope {
  const { binder, context, commonTables, views, past } = parent;
  return { ...NO_NAMES, binder, context, commonTables, views, past, block, parent, clause: 'field list' };
}

export function fieldsOf(source: Source): Field[] {
  const table = source.body.kind === 'stored' ? source.body.table : undefined;
  return source.columns.map((description, position) => ({
    name: description.name.toLowerCase(),
    description,
    definition: table?.definition.columns[position],
    bind: () => readSlot(source.column(position), description.type, description.nullable),
  }));
}

export function bindField(field: Field): Bound {
  const bound = field.bind();
  return field.description.nullable === bound.nullable ? bound : { ...bound, nullable: field.description.nullable };
}

export function findTables({ tables }: Names, database: string | undefined, alias: string): NamedFields[] {
  return tables.filter((table) => table.alias === alias && (database === undefined || table.database === database));
}

export function findField(names: Names, reference: ColumnReference, clause: string): Field | undefined {
  const name = reference.name.toLowerCase();
  const fields =
    reference.table === undefined
      ? names.fields
      : findTables(names, reference.database, reference.table).flatMap((table) => table.fields);
  const named = fields.filter((field) => field.name === name);
  const found = named.every((field) => field.secondary) ? named : named.filter((field) => !field.secondary);
  if (found.length > 1) throw ambiguousColumn(nameOf(reference), clause);
  return found[0];
}

export function bindFromFields(scope: Scope, reference: ColumnReference): Bound | undefined {
  const field = findField(scope, reference, scope.clause);
  return field && bindField(field);
}

/** A stored program's variables hide columns, and a query's own columns hide those of enclosing queries. */
export function bindColumn(reference: ColumnReference, scope: Scope): Bound {
  const local = reference.database === undefined && scope.context.local(reference.table, reference.name);
  if (local) return leaf(`local ${nameOf(reference)}`, { ...local, constant: true });

  for (let owner: Scope | undefined = scope; owner; owner = owner.parent) {
    const names: Scope = (scope.isAggregated && owner !== scope && owner.aggregates?.rows) || owner;
    const bound = names.lookup ? names.lookup(reference, owner !== scope) : bindFromFields(names, reference);
    if (bound) return seenFrom(scope.block, owner.block, names.substitute?.(bound) ?? bound);
  }
  throw unknownColumn(nameOf(reference), scope.clause);
}

/** An expression over the rows of `owner`, for use in a block within it. */
export function seenFrom(block: Block, owner: Block, bound: Bound): Bound {
  if (block === owner) return bound;
  noteOuterReads(block, bound.reads);
  const depth = block.depthOf(owner);
  const { type, nullable, evaluate, reads, varies, waits, constant } = bound;
  const key = varies ? uniqueKey() : bound.key;
  const operand: Operand = {
    type,
    nullable,
    constant,
    evaluate: (row, frame) => evaluate(outerRow(row, depth), frame),
  };
  return leaf(key, operand, { reads, varies, waits });
}

/** Makes `block`, and every block between it and a column's own, correlated. */
export function noteOuterReads(block: Block, columns: readonly Column[]): void {
  for (const column of columns) {
    for (let reader: Block | undefined = block; reader && reader !== column.block; reader = reader.parent) {
      reader.outerReads.add(column);
    }
  }
}

export function nameOf({ database, table, name }: ColumnReference): string {
  return [database, table, name].filter((part) => part !== undefined).join('.');
}
