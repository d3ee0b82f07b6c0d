/** The grouping of one SELECT: its keys, and the aggregates that its clauses mention. */
import { groupingNotGrouped, invalidGroupFunction } from '../../errors/query.js';
import type { AggregateCall, Rollup } from '../../execute/query/aggregate.js';
import { hashKey } from '../../execute/query/hash-key.js';
import { rowOrder } from '../../execute/query/sort.js';
import { compileAggregate } from '../../functions/index.js';
import type { AggregateCall as AggregateNode, Expression } from '../../syntax/index.js';
import { BIGINT } from '../../values/type.js';
import type { Row } from '../../values/value.js';
import { type Column, markUsed } from '../block.js';
import { asShown, type Bound, leaf, readSlot, readsOf } from '../bound.js';
import { Precomputed } from '../precomputed.js';
import { callOf } from './call.js';
import { pickByPosition } from './select-list.js';
import { type Scope, seenFrom } from './scope.js';

export interface BoundAggregate extends AggregateCall {
  readonly name: string;
  readonly args: readonly Bound[];
}

export class Aggregates {
  readonly calls: BoundAggregate[] = [];
  readonly precomputed: Precomputed;
  /** As they are written. */
  keys: readonly Bound[] = [];
  /** As the operators read them. */
  keyValues: readonly Bound[] = [];
  rollup: Rollup | undefined;
  private shownKeys: readonly Bound[] = [];
  private level: Column | undefined;
  private readonly results = new Map<string, Bound>();

  /** `rows` is the scope of an aggregate's arguments. */
  constructor(readonly rows: Scope) {
    this.precomputed = new Precomputed(rows.block);
  }

  get groups(): boolean {
    return this.keys.length > 0 || this.calls.length > 0;
  }

  groupBy(keys: readonly Bound[], withRollup: boolean): void {
    markUsed(keys);
    this.keys = keys;
    this.keyValues = keys.map((key) => this.precomputed.inSlot(asShown(key)));
    if (!withRollup) return;

    const { block } = this.rows;
    this.level = block.newColumn();
    this.shownKeys = keys.map(({ type }) => readSlot(block.newColumn(), type, true));
    const slotOf = ({ reads }: Bound) => reads[0].slot;
    this.rollup = {
      levelSlot: this.level.slot,
      keys: this.keyValues.map((operand, position) => ({
        order: rowOrder([{ operand, descending: false }]),
        from: slotOf(operand),
        shownSlot: slotOf(this.shownKeys[position]),
      })),
    };
  }

  /** Under WITH ROLLUP, a grouping expression as a total shows it. */
  shown(bound: Bound): Bound {
    return this.shownKeys[this.keys.findIndex(({ key }) => key === bound.key)] ?? bound;
  }

  /** GROUPING(): a bit for each argument, set if the row is a total over it. */
  grouping(args: readonly Bound[]): Bound {
    const { level } = this;
    if (!level) throw invalidGroupFunction();
    const positions = args.map((arg) => this.keys.findIndex(({ key }) => key === arg.key));
    if (positions.includes(-1)) throw groupingNotGrouped(positions.indexOf(-1) + 1);
    const evaluate = (row: Row) =>
      positions.reduce((bits, position) => 2 * bits + Number(position >= (row[level.slot] as number)), 0);
    return leaf(`grouping(${positions.join()})`, { type: BIGINT, nullable: false, evaluate }, { reads: [level] });
  }

  add(node: AggregateNode, { args, order }: Arguments): Bound {
    const operands = [...args, ...order.map(({ operand }) => operand)];
    const directions = order.map(({ descending }) => descending);
    const key = JSON.stringify([node.name, node.distinct, node.separator, directions, operands.map((arg) => arg.key)]);
    const known = operands.some((arg) => arg.varies) ? undefined : this.results.get(key);
    if (known) return known;

    markUsed(operands);
    const values = args.map((arg) =>
      node.distinct ? this.precomputed.inSlot(asShown(arg)) : this.precomputed.settled(arg),
    );
    const aggregate = compileAggregate({ ...callOf(node, values, this.rows), separator: node.separator });
    const sortKeys = order.map(({ operand, descending }) => ({
      operand: this.precomputed.inSlot(operand),
      descending,
    }));
    const column = this.rows.block.newColumn();
    this.calls.push({
      name: node.name,
      args,
      slot: column.slot,
      aggregate,
      distinct: node.distinct ? hashKey(values, 'equal') : undefined,
      order: sortKeys.length > 0 ? rowOrder(sortKeys) : undefined,
    });
    const result = readSlot(column, aggregate.type, aggregate.nullable);
    this.results.set(key, result);
    return result;
  }
}

interface Arguments {
  readonly args: readonly Bound[];
  readonly order: readonly { readonly operand: Bound; readonly descending: boolean }[];
}

/** An aggregate over nothing but an enclosing query's columns belongs to that query, if it may have one there. */
export function bindAggregate(node: AggregateNode, scope: Scope): Bound {
  const forgetReads = scope.block.markOuterReads();
  const own = bindArguments(node, scope.aggregates?.rows ?? scope);
  const reads = readsOf(own.args);
  const level = reads.length === 0 ? scope.block.level : Math.max(...reads.map(({ block }) => block.level));
  let owner: Scope | undefined = scope;
  while (owner && !(owner.block.level === level && owner.aggregates)) owner = owner.parent;

  if (owner?.aggregates && owner.block !== scope.block) {
    forgetReads();
    const result = owner.aggregates.add(node, bindArguments(node, owner.aggregates.rows));
    return seenFrom(scope.block, owner.block, result);
  }
  const nested = reads.some((column) => column.block === scope.block && !column.source);
  if (!scope.aggregates || nested) throw invalidGroupFunction();
  return scope.aggregates.add(node, own);
}

function bindArguments(node: AggregateNode, scope: Scope): Arguments {
  const bind = (expression: Expression) => scope.binder.expression(expression, { ...scope, isAggregated: true });
  const args = node.args.map(bind);
  const order = (node.orderBy ?? []).map(({ expression, descending }) => ({
    operand: pickByPosition(expression, args, 'order clause') ?? bind(expression),
    descending,
  }));
  return { args, order };
}
