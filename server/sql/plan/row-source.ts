/** The rows that an UPDATE or DELETE visits: a SELECT with no items, whose own rows are the result. */
import { invariant } from '../../../engine/index.js';
import type { Frame, PlanContext } from '../context.js';
import { unknownColumn } from '../errors/query.js';
import { BATCH_ROWS, NO_OUTER_ROW } from '../execute/query/block-row.js';
import { buffered } from '../execute/query/row-buffer.js';
import { takeRows } from '../execute/query/subquery.js';
import type { Table } from '../storage/types.js';
import type { ColumnReference, Expression, RowSelection } from '../syntax/index.js';
import type { Rows } from '../task.js';
import { withCommonTables } from './bind/common-table.js';
import { bindFrom } from './bind/from.js';
import { bindLimit } from './bind/limit.js';
import { rootScope } from './bind/query.js';
import { findField, nameOf, type Scope, scopeWithin } from './bind/scope.js';
import { withWhere } from './bind/select.js';
import { Block, markUsed } from './block.js';
import type { Bound } from './bound.js';
import type { PlanNode } from './node.js';
import { type BoundSelect, planner } from './optimize/select-plan.js';
import type { RowSource, SourceTable, TargetSlots } from './types.js';

export class BoundRowSource implements RowSource {
  readonly tables: readonly SourceTable[];
  private readonly scope: Scope;
  private readonly select: BoundSelect;
  private readonly targets = new Map<SourceTable, TargetSlots>();

  constructor(selection: RowSelection, context: PlanContext) {
    const outer = withCommonTables(selection, rootScope(selection, context, true));
    const { binder } = outer;
    const block = new Block(outer.block);
    const id = ++binder.selects;
    const blank = scopeWithin(outer, block);
    const from = bindFrom(selection.from, blank);
    this.scope = { ...blank, tables: from.tables, fields: from.fields };
    this.tables = from.tables.map(({ alias, relation, fields }) => ({
      alias,
      relation,
      columns: fields.map(({ description }) => description),
    }));
    this.select = {
      select: { id, type: 'SIMPLE' },
      block,
      join: withWhere(from, selection.where, this.scope),
      order: (selection.orderBy ?? []).map(({ expression, descending }) => ({
        operand: this.bind(expression, 'order clause'),
        descending,
      })),
      limit: bindLimit(selection.limit, this.scope),
      rowByRow: selection.limit !== undefined || binder.assignsVariables(),
    };
  }

  get subqueryTables(): Table[] {
    return this.scope.binder.tables.flatMap(({ block, body }) =>
      body.kind === 'stored' && block !== this.scope.block && !block.withinDerived ? body.table : [],
    );
  }

  resolve(reference: ColumnReference): { table: SourceTable; column: number } {
    const origin = findField(this.scope, reference, 'field list')?.description.origin;
    for (const table of origin ? this.tables : []) {
      const column = table.columns.findIndex((candidate) => candidate.origin === origin);
      if (column >= 0) return { table, column };
    }
    throw unknownColumn(nameOf(reference), 'field list');
  }

  target(table: SourceTable, options?: { readonly semiConsistent?: boolean }): TargetSlots {
    const known = this.targets.get(table);
    if (known) return known;
    const [source] = this.scope.tables[this.tables.indexOf(table)].sources;
    invariant(source.body.kind === 'stored', 'only a stored table is written');
    source.body.locking = { mode: 'exclusive', busy: 'wait' };
    source.body.semiConsistent = options?.semiConsistent;
    source.body.keySlot = source.block.newColumn().slot;
    const reads = source.allColumns();
    markUsed([{ reads }]);
    const slots = { keySlot: source.body.keySlot, firstSlot: reads[0].slot };
    this.targets.set(table, slots);
    return slots;
  }

  bind(expression: Expression, clause = 'field list'): Bound {
    const bound = this.scope.binder.expression(expression, { ...this.scope, clause });
    markUsed([bound]);
    return bound;
  }

  plan(): (frame: Frame) => PlanNode {
    return planner(this.select);
  }

  finish(options?: { readonly buffered?: boolean }): (frame: Frame) => Rows {
    const plan = this.plan();
    const { computedFirst } = this.scope.binder;
    const visit = (frame: Frame) => {
      const node = plan(frame);
      const rows = node.run(frame, NO_OUTER_ROW, BATCH_ROWS);
      return options?.buffered && !node.hasOneRowAtMost ? buffered(rows, frame) : rows;
    };
    if (computedFirst.length === 0) return visit;
    return function* (frame) {
      for (const query of computedFirst) yield* takeRows(query.plan(frame).run(frame, NO_OUTER_ROW, BATCH_ROWS), 1);
      yield* visit(frame);
    };
  }
}
