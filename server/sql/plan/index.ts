/**
 * From syntax to something that runs, in two steps. Binding (`bind/`) settles names and types and compiles every
 * expression. Optimizing (`optimize/`) picks indexes and a join order, at the first execution.
 */
import type { Executable, PlanContext } from '../context.js';
import { notSupported } from '../errors/define.js';
import { BATCH_ROWS, NO_OUTER_ROW } from '../execute/query/block-row.js';
import { selectInto, sendRows } from '../execute/query/select.js';
import type { Expression, Query, RowSelection, SelectStatement } from '../syntax/index.js';
import type { Operand } from '../values/operand.js';
import { rootScope } from './bind/query.js';
import { fieldsOf, type NamedFields } from './bind/scope.js';
import { type Block, Source } from './block.js';
import { BoundRowSource } from './row-source.js';
import type { QueryPlan, RowLayout, RowSource } from './types.js';

export { isMergeable } from './bind/derived.js';
export { countNodes, readsPast } from './bind/search.js';
export { planExplain } from './explain.js';
export type * from './types.js';

/** With `forWrite`, tables are read as InnoDB reads them for INSERT ... SELECT. */
export function planQuery(query: Query, context: PlanContext, options?: { readonly forWrite?: boolean }): QueryPlan {
  const scope = rootScope(query, context, options?.forWrite);
  const bound = scope.binder.query(query, scope, 'PRIMARY');
  return {
    columns: bound.columns,
    tables: scope.binder.tables.flatMap(({ body }) => (body.kind === 'stored' ? body.table : [])),
    rows: (frame) => bound.plan(frame).run(frame, NO_OUTER_ROW, BATCH_ROWS),
  };
}

export function planSelect({ query, into }: SelectStatement, context: PlanContext): Executable {
  const plan = planQuery(query, context);
  if (!into) return sendRows(plan, query.limit !== undefined);
  if (into.kind !== 'variables') throw notSupported(`SELECT ... INTO ${into.kind.toUpperCase()}`);
  return selectInto(plan, into.targets, context);
}

export function planRowSource(selection: RowSelection, context: PlanContext): RowSource {
  return new BoundRowSource(selection, context);
}

export interface BindOptions {
  readonly clause?: string;
  /** Sees every node first, and may compile it in the binder's place. */
  readonly intercept?: (expression: Expression) => Operand | undefined;
}

/** Compiles an expression over rows whose layout the caller chooses. */
export function bindExpression(
  expression: Expression,
  context: PlanContext,
  layouts: readonly RowLayout[] = [],
  options: BindOptions = {},
): Operand {
  return expressionBinder(expression, context, layouts, options)(expression);
}

/** The same for any number of the expressions in `statement`. */
export function expressionBinder(
  statement: object,
  context: PlanContext,
  layouts: readonly RowLayout[],
  options: BindOptions,
): (expression: Expression) => Operand {
  const root = rootScope(statement, context);
  const tables = layouts.map((layout) => namesOf(layout, root.block));
  const fields = tables.flatMap((table) => table.fields);
  const scope = { ...root, tables, fields, clause: options.clause ?? root.clause, intercept: options.intercept };
  return (expression) => root.binder.expression(expression, scope);
}

function namesOf({ database, name, columns, firstSlot, secondary }: RowLayout, block: Block): NamedFields {
  const source = new Source(block, name, columns, { kind: 'computed', reads: [], varies: false, *rows() {} });
  columns.forEach((_, position) => source.place(position, firstSlot + position));
  return {
    alias: name,
    database,
    sources: [source],
    fields: fieldsOf(source).map((field) => ({ ...field, secondary })),
  };
}
