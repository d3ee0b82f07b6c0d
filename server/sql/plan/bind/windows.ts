/** The window functions of one SELECT, gathered by the order that they need. */
import { notSupported } from '../../errors/define.js';
import { wrongArguments } from '../../errors/query.js';
import * as errors from '../../errors/windows.js';
import type { SortKey } from '../../execute/query/sort.js';
import type { WindowFunction } from '../../execute/query/window.js';
import * as functions from '../../execute/query/window-functions.js';
import { compileAggregate, wrongParameterCount } from '../../functions/index.js';
import type { AggregateCall, Over, Select, WindowCall, WindowSpecification } from '../../syntax/index.js';
import { convert, unify } from '../../values/index.js';
import { DOUBLE, type SqlType, UNSIGNED_BIGINT } from '../../values/type.js';
import { type Block, markUsed } from '../block.js';
import { type Bound, NULL_LITERAL, readSlot } from '../bound.js';
import { Precomputed } from '../precomputed.js';
import { callOf } from './call.js';
import { countOf } from './count.js';
import type { Scope } from './scope.js';
import { bindWindowFrame } from './window-frame.js';

export interface BoundSortKey extends SortKey {
  readonly operand: Bound;
}

/** One sort, and the functions that are computed over it. */
export interface WindowPass {
  readonly partition: readonly BoundSortKey[];
  readonly order: readonly BoundSortKey[];
  readonly functions: { readonly slot: number; readonly start: WindowFunction }[];
}

interface Compiled {
  readonly type: SqlType;
  readonly nullable: boolean;
  readonly start: WindowFunction;
}

const RANKINGS: Record<string, Omit<Compiled, 'nullable'> | undefined> = {
  row_number: { type: UNSIGNED_BIGINT, start: functions.rowNumber },
  rank: { type: UNSIGNED_BIGINT, start: functions.rank },
  dense_rank: { type: UNSIGNED_BIGINT, start: functions.denseRank },
  percent_rank: { type: DOUBLE, start: functions.percentRank },
  cume_dist: { type: DOUBLE, start: functions.cumulativeDistribution },
};

const ARGUMENT_COUNTS: Record<string, readonly number[] | undefined> = {
  ntile: [1],
  lead: [1, 2, 3],
  lag: [1, 2, 3],
  first_value: [1],
  last_value: [1],
  nth_value: [2],
};

export class Windows {
  readonly passes = new Map<string, WindowPass>();
  readonly precomputed: Precomputed;
  /** Every expression that the functions read. */
  readonly inputs: Bound[] = [];
  private readonly named = new Map<string, WindowSpecification>();

  constructor(
    definitions: Select['windows'] = [],
    private readonly block: Block,
  ) {
    this.precomputed = new Precomputed(block);
    for (const { name, window } of definitions) {
      if (this.named.has(name.toLowerCase())) throw errors.duplicateWindow(name);
      this.named.set(name.toLowerCase(), window);
    }
    for (const { name } of definitions) this.resolve(name);
  }

  add(node: AggregateCall | WindowCall, outer: Scope): Bound {
    const scope = { ...outer, windows: undefined };
    const specification = this.resolve(node.over ?? '');
    const pass = this.passFor(specification, scope);
    const args = node.args.map((arg) => this.precomputed.settled(this.bindInput(arg, scope)));
    const name = typeof node.over === 'string' ? node.over : errors.UNNAMED_WINDOW;
    const frame = bindWindowFrame(specification.frame, pass.order, name, scope);
    const { type, nullable, start } =
      node.kind === 'aggregate' ? compileOver(node, args, frame, scope) : compileWindowFunction(node.name, args, frame);
    const column = this.block.newColumn();
    pass.functions.push({ slot: column.slot, start });
    return readSlot(column, type, nullable);
  }

  private bindInput(expression: WindowCall['args'][number], scope: Scope): Bound {
    const bound = scope.binder.expression(expression, scope);
    markUsed([bound]);
    this.inputs.push(bound);
    return bound;
  }

  private passFor({ partitionBy, orderBy }: WindowSpecification, scope: Scope): WindowPass {
    const keys = [...partitionBy.map((expression) => ({ expression, descending: false })), ...orderBy].map(
      ({ expression, descending }) => ({ operand: this.bindInput(expression, scope), descending }),
    );
    const identity = JSON.stringify([
      partitionBy.length,
      keys.map(({ operand, descending }) => [operand.key, descending]),
    ]);
    let pass = this.passes.get(identity);
    if (!pass) {
      const stored = keys.map(({ operand, descending }) => ({ operand: this.precomputed.inSlot(operand), descending }));
      pass = { partition: stored.slice(0, partitionBy.length), order: stored.slice(partitionBy.length), functions: [] };
      this.passes.set(identity, pass);
    }
    return pass;
  }

  /** The specification, with what it inherits filled in. */
  private resolve(over: Over, depth = 0): WindowSpecification {
    const own = typeof over === 'string' ? this.named.get(over.toLowerCase()) : over;
    const name = typeof over === 'string' ? over : errors.UNNAMED_WINDOW;
    if (!own) throw errors.noSuchWindow(name);
    if (own.base === undefined) return own;
    if (depth > this.named.size) throw errors.circularWindows();

    const base = this.resolve(own.base, depth + 1);
    if (own.partitionBy.length > 0) throw errors.inheritedPartitioning();
    if (base.frame) throw errors.inheritedFrame(own.base);
    if (base.orderBy.length > 0 && own.orderBy.length > 0) throw errors.inheritedOrder(name, own.base);
    return { partitionBy: base.partitionBy, orderBy: [...base.orderBy, ...own.orderBy], frame: own.frame };
  }
}

function compileOver(
  node: AggregateCall,
  args: readonly Bound[],
  frame: functions.WindowFrame,
  scope: Scope,
): Compiled {
  if (node.name === 'group_concat') throw notSupported('group_concat as window function');
  if (node.distinct) throw notSupported('<window function>(DISTINCT ..)');
  const aggregate = compileAggregate(callOf(node, args, scope));
  return { type: aggregate.type, nullable: aggregate.nullable, start: functions.aggregateOver(aggregate, frame) };
}

function compileWindowFunction(name: string, args: readonly Bound[], frame: functions.WindowFrame): Compiled {
  if (!(ARGUMENT_COUNTS[name] ?? [0]).includes(args.length)) throw wrongParameterCount(name);
  const ranking = RANKINGS[name];
  if (ranking) return { ...ranking, nullable: false };

  const count = (arg: Bound, least: number) => countOf(arg, least, () => wrongArguments(name));
  const [value] = args;
  if (name === 'ntile') return { type: UNSIGNED_BIGINT, nullable: true, start: functions.ntile(count(value, 1)) };
  if (name === 'lead' || name === 'lag') {
    const steps = args[1] ? count(args[1], 0) : () => 1;
    const otherwise = args[2] ?? NULL_LITERAL;
    const type = unify([value.type, otherwise.type]);
    const distance: functions.Count = name === 'lead' ? steps : (statement) => -steps(statement);
    const start = functions.neighbour(convert(value, type).evaluate, distance, convert(otherwise, type).evaluate);
    return { type, nullable: value.nullable || otherwise.nullable, start };
  }
  const nth = args[1] ? count(args[1], 1) : () => 1;
  const start = functions.valueInFrame(value.evaluate, frame, (from, to, statement) =>
    name === 'last_value' ? to - 1 : from + nth(statement) - 1,
  );
  return { type: value.type, nullable: true, start };
}
