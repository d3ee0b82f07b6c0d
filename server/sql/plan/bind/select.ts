/** One SELECT, clause by clause. */
import type { Locking } from '../../../../engine/index.js';
import { listTooLong } from '../../errors/limits.js';
import { noSuchLockedTable } from '../../errors/query.js';
import type { Expression, Select } from '../../syntax/index.js';
import { Block, conditionsOf, type JoinGroup, markUsed, sourcesOf } from '../block.js';
import { asShown, type Bound } from '../bound.js';
import type { BoundQuery } from '../node.js';
import { conjuncts } from '../optimize/conditions.js';
import { planner } from '../optimize/select-plan.js';
import { oncePerRow } from '../precomputed.js';
import { Aggregates } from './aggregates.js';
import { fromSource, sourceOf } from './derived.js';
import { bindFrom, type From } from './from.js';
import { checkDistinctOrder, checkGrouping } from './full-group-by.js';
import { bindLimit } from './limit.js';
import { findTables, type Scope, scopeWithin } from './scope.js';
import { expandItems, SelectList } from './select-list.js';
import { Windows } from './windows.js';

/** Planning a SELECT takes about as long as this many expressions. */
const SELECT_TERMS = 10;
const MAX_COLUMNS = 4096;

const WAITS = { wait: 'wait', nowait: 'fail', 'skip locked': 'skip' } as const;

/** `input` stands in for the FROM, when the SELECT only orders or limits another query. */
export function bindSelect(select: Select, outer: Scope, type: string, input?: BoundQuery): BoundQuery {
  const { binder, context } = outer;
  context.countTerms(SELECT_TERMS);
  const id = ++binder.selects;
  const block = new Block(outer.block, type === 'DERIVED');
  const blank = scopeWithin(outer, block);
  const from = input
    ? fromSource(sourceOf(input, '', input.columns, outer.block, block))
    : bindFrom(select.from, blank);
  const rows: Scope = { ...blank, tables: from.tables, fields: from.fields };
  const join = withWhere(from, select.where, rows);
  applyLocking(select, from);

  // An item that a later clause may name must not have its effect twice.
  const isReused = select.distinct || [select.groupBy, select.having, select.orderBy].some(Boolean);
  const finish = (value: Bound) => (isReused && (value.varies || value.waits) ? oncePerRow(value, block) : value);
  const list = new SelectList(expandItems(select.items, rows), rows, finish);
  checkLength('a select list', list.items);
  checkLength('GROUP BY', select.groupBy);
  checkLength('ORDER BY', select.orderBy);
  const aggregates = new Aggregates(list.withItems(rows));
  aggregates.groupBy(
    (select.groupBy ?? []).map((key) => list.bindGroupKey(key)),
    select.rollup === true,
  );
  const windows = new Windows(select.windows, block);
  const substitute = select.rollup ? (bound: Bound) => aggregates.shown(bound) : undefined;
  const groups: Scope = { ...rows, aggregates, substitute };

  list.bindItems({ ...groups, windows });
  const { values } = list;
  const having =
    select.having && list.bindHaving(select.having, { ...groups, clause: 'having clause' }, aggregates.keys);
  const order = (select.orderBy ?? []).map(({ expression, descending }) => ({
    operand: list.bindOrderKey(expression, { ...groups, windows, clause: 'order clause' }),
    descending,
  }));
  const orderValues = order.map(({ operand }) => operand);
  const conditions = having ? [having] : [];
  markUsed([...values, ...conditions, ...orderValues]);

  if (context.mode.onlyFullGroupBy && aggregates.groups) {
    const clauses = { 'SELECT list': [...values, ...windows.inputs], 'HAVING clause': conditions };
    checkGrouping(
      select.groupBy ? { ...clauses, 'ORDER BY clause': orderValues } : clauses,
      aggregates.keys,
      join,
      block,
    );
  }
  if (context.mode.onlyFullGroupBy && select.distinct) checkDistinctOrder(orderValues, values, block);

  const isEmptiable = aggregates.groups && aggregates.keys.length === 0;
  const columns = list.items.map(({ name, origin }, position) => {
    const { type, nullable, reads } = values[position];
    return { name, origin, type, nullable: nullable || (isEmptiable && reads.some(({ source }) => source)) };
  });
  const plan = planner({
    select: { id, type },
    block,
    join,
    keepsTableOrder: select.straightJoin === true,
    aggregates,
    having: conditions,
    windows,
    distinct: select.distinct,
    order,
    limit: bindLimit(select.limit, rows, select.calcFoundRows),
    // A variable that a row assigns is seen by the next row, and a locking read locks no row beyond its limit.
    rowByRow: binder.assignsVariables() || (select.limit !== undefined && (select.locking ?? []).length > 0),
    items: type === 'DERIVED' ? values.map(asShown) : values,
  });
  return {
    columns,
    outerReads: [...block.outerReads],
    varies: block.varies,
    uniqueKeys: uniqueKeys(aggregates, values),
    plan,
  };
}

export function withWhere({ join }: From, where: Expression | undefined, scope: Scope): JoinGroup {
  const conditions = where ? conjuncts(scope.binder.expression(where, { ...scope, clause: 'where clause' })) : [];
  const whole = { items: join.items, conditions: [...join.conditions, ...conditions] };
  markUsed([...conditionsOf(whole), ...sourcesOf(whole).flatMap(({ body }) => (body.kind === 'computed' ? body : []))]);
  return whole;
}

function applyLocking({ locking = [] }: Select, from: From): void {
  for (const { strength, of, wait } of locking) {
    const lock: Locking = { mode: strength === 'update' ? 'exclusive' : 'shared', busy: WAITS[wait] };
    const named = of.flatMap(({ database, name }) => {
      const [table] = findTables(from, database, name);
      if (!table) throw noSuchLockedTable(name);
      return table.sources;
    });
    for (const { body } of of.length > 0 ? named : sourcesOf(from.join))
      if (body.kind === 'stored') body.locking = lock;
  }
}

/** The items that show the grouping keys tell the rows apart. */
function uniqueKeys({ groups, keys }: Aggregates, values: readonly Bound[]): number[][] {
  const positions = keys.map(({ key }) => values.findIndex((value) => value.key === key));
  return groups && !positions.includes(-1) ? [positions] : [];
}

function checkLength(clause: string, list: readonly unknown[] = []): void {
  if (list.length > MAX_COLUMNS) throw listTooLong(clause, MAX_COLUMNS);
}
