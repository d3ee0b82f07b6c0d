/** The steps of a SELECT, in SQL's order: join, group, HAVING, windows, DISTINCT, sort, limit, and last the items. */
import type { Frame } from '../../context.js';
import { aggregateAdjacent, aggregateAll, aggregateGroups, rollUp } from '../../execute/query/aggregate.js';
import { BATCH_ROWS, emptyRow, setOuterRow } from '../../execute/query/block-row.js';
import { distinctRows } from '../../execute/query/group.js';
import { hashKey, reusingRecentKeys } from '../../execute/query/hash-key.js';
import { mapBatches, projectRows, slotPicker } from '../../execute/query/row-operators.js';
import { rowOrder, sorting, type SortKey, sortRows, withoutRepeats } from '../../execute/query/sort.js';
import { windowRows } from '../../execute/query/window.js';
import type { Rows } from '../../task.js';
import type { Row } from '../../values/value.js';
import type { Aggregates } from '../bind/aggregates.js';
import { type BoundLimit, limited, rowsWanted } from '../bind/limit.js';
import type { BoundSortKey, Windows } from '../bind/windows.js';
import { type Block, type JoinGroup, sourcesOf } from '../block.js';
import { asShown, type Bound } from '../bound.js';
import { above, type PlanNode } from '../node.js';
import { Precomputed } from '../precomputed.js';
import type { OrderedColumn } from './access-path.js';
import { simplifyOuterJoins } from './conditions.js';
import { findsOneRow, JoinPlanner, keepsTogether, type Step } from './join-order.js';
import { filtered, joinPlan } from './join-plan.js';
import { hasDrifted, Statistics, tableRows } from './statistics.js';

/** How often a correlated subquery is taken to run. */
const CORRELATED_RUNS = 100;
const ROWS_PER_GROUP = 10;
const MAX_ROWS_SORTED_WITH_DUPLICATES = 1000;
const CHECK_SIZES_EVERY = 512;

export interface BoundSelect {
  readonly select: { readonly id: number; readonly type: string };
  readonly block: Block;
  readonly join: JoinGroup;
  readonly keepsTableOrder?: boolean;
  readonly aggregates?: Aggregates;
  readonly having?: readonly Bound[];
  readonly windows?: Windows;
  readonly distinct?: boolean;
  readonly order: readonly BoundSortKey[];
  readonly limit: BoundLimit | undefined;
  readonly rowByRow: boolean;
  /** Without them, the block's own rows are given. */
  readonly items?: readonly Bound[];
}

/** Plans at the first execution, and again if a table has since grown or shrunk a lot. */
export function planner(select: BoundSelect): (frame: Frame) => PlanNode {
  const tables = sourcesOf(select.join).flatMap(({ body }) => (body.kind === 'stored' ? body.table : []));
  let plan: PlanNode | undefined;
  let sizes: number[] = [];
  let uses = 0;
  return (frame) => {
    uses++;
    const isPowerOfTwo = (uses & (uses - 1)) === 0;
    if (plan && !isPowerOfTwo && uses % CHECK_SIZES_EVERY !== 0) return plan;
    const sizesNow = tables.map((table) => tableRows(table, frame));
    if (plan && !sizes.some((size, table) => hasDrifted(size, sizesNow[table]))) return plan;
    sizes = sizesNow;
    return (plan = planSelect(select, frame));
  };
}

function planSelect(select: BoundSelect, frame: Frame): PlanNode {
  const { block, aggregates, windows, limit } = select;
  const order = wantedOrder(select);
  const grouped = aggregates?.groups === true;
  // Rows keep the join's order only if no step between the join and the sort gathers them.
  const streams = !grouped && !select.distinct && !windows?.passes.size;
  const extreme = aggregates && extremeWanted(aggregates);
  const goal = {
    order: extreme ? [extreme] : streams ? columnOrder(order) : undefined,
    limit: extreme ? 1 : rowsWanted(limit, frame),
    runs: block.outerReads.size > 0 ? CORRELATED_RUNS : 1,
    keepsTableOrder: select.keepsTableOrder,
  };
  const join = new JoinPlanner(simplifyOuterJoins(select.join), goal, new Statistics(frame)).choose();
  const inOrder = goal.order !== undefined && join.ordered;

  let node = joinPlan(join);
  if (extreme && inOrder) node = firstValue(node, extreme);
  if (grouped) node = grouping(aggregates.precomputed.after(node), aggregates, join.steps);
  node = filtered(node, select.having ?? []);
  if (windows) node = windowing(node, windows);
  if (select.distinct && sortFindsDuplicates(select, order, node.rows)) {
    node = distinctSorted(node, order);
  } else {
    if (select.distinct) node = distinct(node, select.items ?? [], block);
    if (order.length > 0 && !inOrder) node = sorted(node, order, block, limit);
  }
  const whole = entry(limited(node, limit), select, Math.min(node.rows, rowsWanted(limit, frame)));
  return { ...whole, hasOneRowAtMost: !aggregates?.rollup && findsOneRow(join.steps) };
}

/** Groups come sorted unless another order is asked for, so that they do not depend on the plan. */
function wantedOrder({ order, aggregates, windows }: BoundSelect): readonly BoundSortKey[] {
  if (aggregates?.groups && aggregates.keys.length === 0) return [];
  if (order.length > 0 || !aggregates || aggregates.rollup || windows?.passes.size) {
    return order.filter(({ operand }) => !operand.constant);
  }
  return ascending(aggregates.keyValues);
}

function ascending(operands: readonly Bound[]): BoundSortKey[] {
  return operands.map((operand) => ({ operand, descending: false }));
}

function columnOrder(order: readonly BoundSortKey[]): OrderedColumn[] | undefined {
  const columns = order.flatMap(({ operand: { column }, descending }) => (column ? { column, descending } : []));
  return order.length > 0 && columns.length === order.length ? columns : undefined;
}

/** A lone MIN or MAX of a column is its first value in one order or the other. ENUM and SET do not sort as they compare. */
function extremeWanted({ calls, keys }: Aggregates): OrderedColumn | undefined {
  if (calls.length !== 1 || keys.length > 0 || !['min', 'max'].includes(calls[0].name)) return undefined;
  const [{ column, type }] = calls[0].args;
  return column && type.kind !== 'enum' && type.kind !== 'set'
    ? { column, descending: calls[0].name === 'max' }
    : undefined;
}

function firstValue(input: PlanNode, { column: { slot } }: OrderedColumn): PlanNode {
  function* run(frame: Frame, seed: Row): Rows {
    let kept: Row[] = [];
    for (const batch of input.run(frame, seed, 1)) {
      if (batch instanceof Promise) yield batch;
      else if (batch.length > 0) kept = batch;
      if (kept.some((row) => row[slot] !== null)) break;
    }
    yield kept;
  }
  return above(input, { label: 'First value', rows: 1, run });
}

function grouping(input: PlanNode, { calls, keyValues, rollup }: Aggregates, steps: readonly Step[]): PlanNode {
  if (keyValues.length === 0) {
    const run: PlanNode['run'] = (frame, seed) => aggregateAll(input.run(frame, seed, BATCH_ROWS), seed, calls, frame);
    return above(input, { label: 'Aggregate', rows: 1, run });
  }
  const rows = Math.max(1, input.rows / ROWS_PER_GROUP);
  if (rollup) {
    const inOrder = sortNode(input, ascending(keyValues));
    const run: PlanNode['run'] = (frame, seed) => rollUp(inOrder.run(frame, seed, BATCH_ROWS), rollup, calls, frame);
    return above(inOrder, { label: 'Group aggregate with rollup', rows, run });
  }
  const keyOf = hashKey(keyValues, 'equal');
  if (keepsTogether(steps, keyValues)) {
    const run: PlanNode['run'] = (frame, seed) =>
      aggregateAdjacent(input.run(frame, seed, BATCH_ROWS), keyOf, calls, frame);
    return above(input, { label: 'Group aggregate', rows, run });
  }
  const slots = keyValues.flatMap(({ column }) => column?.slot ?? []);
  const isPlainNumber = keyValues.length === 1 && keyValues[0].type.kind === 'integer';
  const run: PlanNode['run'] = (frame, seed) =>
    aggregateGroups(
      input.run(frame, seed, BATCH_ROWS),
      isPlainNumber ? keyOf : reusingRecentKeys(slots, keyOf),
      calls,
      frame,
    );
  return above(input, { label: 'Hash aggregate', note: 'Using temporary', rows, run });
}

function windowing(input: PlanNode, { passes, precomputed }: Windows): PlanNode {
  return [...passes.values()].reduce((below, { partition, order, functions }) => {
    const inOrder = partition.length + order.length > 0 ? sortNode(below, [...partition, ...order]) : below;
    const window = { partition: rowOrder(partition), order: rowOrder(order), functions };
    return above(inOrder, {
      label: 'Window',
      run: (frame, seed) => windowRows(inOrder.run(frame, seed, BATCH_ROWS), window, frame),
    });
  }, precomputed.after(input));
}

function distinct(below: PlanNode, items: readonly Bound[], block: Block): PlanNode {
  const precomputed = new Precomputed(block);
  const keyOf = hashKey(
    items.map((item) => precomputed.settled(asShown(item))),
    'equal',
  );
  const input = precomputed.after(below);
  return above(input, {
    label: 'Remove duplicates',
    note: 'Using temporary',
    run: (frame, seed, batchRows) => distinctRows(input.run(frame, seed, batchRows), keyOf, frame),
  });
}

/** Sorting by exactly the items puts duplicates side by side. Hashing first pays only if it may leave far fewer rows. */
function sortFindsDuplicates({ items = [] }: BoundSelect, order: readonly BoundSortKey[], rows: number): boolean {
  const shown = new Set(items.map(({ column }) => column));
  const sortedBy = new Set(order.map(({ operand }) => operand.column));
  const isSame = shown.size === sortedBy.size && [...shown].every((column) => column?.source && sortedBy.has(column));
  return isSame && rows <= MAX_ROWS_SORTED_WITH_DUPLICATES;
}

function distinctSorted(input: PlanNode, keys: readonly SortKey[]): PlanNode {
  const inOrder = sortNode(input, keys);
  const order = rowOrder(keys);
  return above(inOrder, {
    label: 'Remove duplicates',
    run: (frame, seed) => withoutRepeats(inOrder.run(frame, seed, BATCH_ROWS), order, frame),
  });
}

function sorted(
  input: PlanNode,
  order: readonly BoundSortKey[],
  block: Block,
  limit: BoundLimit | undefined,
): PlanNode {
  const precomputed = new Precomputed(block);
  const keys = order.map(({ operand, descending }) => ({ operand: precomputed.inSlot(operand), descending }));
  return sortNode(precomputed.after(input), keys, limit);
}

function sortNode(input: PlanNode, keys: readonly SortKey[], limit?: BoundLimit): PlanNode {
  const order = sorting(keys);
  return above(input, {
    label: 'Sort',
    note: 'Using filesort',
    run: (frame, seed) => sortRows(input.run(frame, seed, BATCH_ROWS), order, frame, rowsWanted(limit, frame)),
  });
}

/** Makes the block's first row from the enclosing one, and the items from its last rows. */
function entry(body: PlanNode, { select, block, items, rowByRow }: BoundSelect, rows: number): PlanNode {
  const blank = emptyRow(block.width);
  const project = items && projection(items);
  const dependent = block.outerReads.size > 0 ? 'DEPENDENT ' : '';
  return {
    label: `Select #${select.id}`,
    select: { id: select.id, type: dependent + select.type },
    inputs: [body],
    subqueries: block.subqueries,
    rows,
    run(frame, outer, batchRows) {
      const seed = blank.slice();
      setOuterRow(seed, outer);
      const output = body.run(frame, seed, rowByRow ? 1 : batchRows);
      return project ? project(output, frame) : output;
    },
  };
}

function projection(items: readonly Bound[]): (input: Rows, frame: Frame) => Rows {
  const slots = items.flatMap(({ column }) => column?.slot ?? []);
  if (slots.length === items.length) {
    const pick = slotPicker(slots);
    return (input) => mapBatches(input, pick);
  }
  const columns = items.map((item) => item.evaluate);
  return (input, frame) => projectRows(input, columns, frame);
}
