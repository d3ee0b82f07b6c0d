/**
 * Orders the tables of a join, and picks a method for each. From each possible first table it adds, again and again,
 * the table that is cheapest to add; the cheapest of those orders wins. If even that one is costly, a wider search
 * looks for an order in which a dear step pays off later.
 */
import { invariant } from '../../../../engine/index.js';
import { type Column, conditionsOf, type JoinGroup, Source, sourcesOf } from '../block.js';
import { type Bound, readsOf } from '../bound.js';
import { choosePath, type OrderedColumn } from './access-path.js';
import { EqualColumns } from './equal-columns.js';
import { chooseMethod, type Method, type Situation } from './join-method.js';
import type { Available } from './restriction.js';
import type { Statistics } from './statistics.js';

/** A join of more tables than this starts from its most selective one, without trying the others. */
const MAX_STARTS = 8;
/** A join that costs less than this would run in about the time that the wider search takes. */
const SEARCH_ABOVE_COST = 10_000;
const SEARCH_WIDTH = 16;
/** What a row is taken to cost the steps that follow. */
const ROW_COST = 1;
const SORT_COST = 1;

type Item = Source | JoinGroup;

export interface Step {
  readonly method: Method | { readonly kind: 'nested'; readonly join: JoinOrder };
  readonly outer: boolean;
  /** Tested on the step's result, padded rows included. */
  readonly filters: readonly Bound[];
  readonly rows: number;
  readonly cost: number;
}

export interface JoinOrder {
  /** Tested before any table is read. */
  readonly preconditions: readonly Bound[];
  readonly steps: readonly Step[];
  readonly rows: number;
  readonly cost: number;
  /** Its rows come in the order that was asked for. */
  readonly ordered: boolean;
}

export interface JoinGoal {
  readonly order?: readonly OrderedColumn[];
  /** How many rows, in that order, will be read. */
  readonly limit?: number;
  /** How often the join will run, which tells whether a hash table that is built once pays. */
  readonly runs: number;
  readonly keepsTableOrder?: boolean;
}

/** What holds at a point in a join. */
interface Position {
  readonly unjoined: ReadonlySet<Source>;
  readonly rows: number;
  readonly first: boolean;
  /** A hash join that spills loses the order of its left side. */
  readonly keepsOrder: boolean;
}

/** An item that could be joined next, and the conditions that could then be tested. */
interface Option {
  readonly item: Item;
  readonly tested: Bound[];
  readonly step: Step;
}

/** The first steps of an order, and the items and conditions that they leave. */
interface Prefix {
  readonly steps: readonly Step[];
  readonly items: readonly Item[];
  readonly conditions: readonly Bound[];
  readonly position: Position;
}

export class JoinPlanner {
  private readonly owners: Map<Source, Item>;
  private readonly reads: Map<Item, readonly Column[]>;
  private readonly equalColumns: EqualColumns;

  constructor(
    private readonly group: JoinGroup,
    private readonly goal: JoinGoal,
    private readonly statistics: Statistics,
  ) {
    this.owners = new Map(group.items.flatMap((item) => sourcesOf(item).map((source) => [source, item])));
    this.reads = new Map(group.items.map((item) => [item, outsideReads(item)]));
    this.equalColumns = new EqualColumns(group);
  }

  choose(): JoinOrder {
    const unjoined = new Set(sourcesOf(this.group));
    const isEarly = (condition: Bound) => unjoined.size === 0 || (!condition.varies && isReady(condition, unjoined));
    const preconditions = this.group.conditions.filter(isEarly);
    const conditions = this.group.conditions
      .filter((condition) => !isEarly(condition))
      .concat(this.equalColumns.implied);
    if (unjoined.size === 0) return { preconditions, steps: [], rows: 1, cost: 0, ordered: true };

    const start: Position = { unjoined, rows: 1, first: true, keepsOrder: false };
    const starts = this.options(this.group.items, conditions, start);
    const { length } = this.group.items;
    const candidates = starts
      .slice(0, length > MAX_STARTS ? 1 : undefined)
      .map((first) => this.complete(first, conditions, start));
    if (length > 2 && length <= SEARCH_WIDTH && candidates.every((steps) => total(steps).cost > SEARCH_ABOVE_COST)) {
      candidates.push(this.search(conditions, start));
    }
    const orders = candidates.map((steps) => {
      const ordered = findsOneRow(steps);
      const { rows, cost } = total(steps);
      return { preconditions, steps, rows, cost: cost + (this.goal.order ? rows * SORT_COST : 0), ordered };
    });
    const inOrder = this.inIndexOrder(starts, conditions, start);
    if (inOrder) orders.unshift({ preconditions, ...inOrder, ordered: true });
    return orders.reduce((best, order) => (order.cost < best.cost ? order : best));
  }

  /** Starts with the table that the order names, so that no sort is needed and a LIMIT stops the join early. */
  private inIndexOrder(starts: readonly Option[], conditions: readonly Bound[], start: Position) {
    const { order, limit = Infinity } = this.goal;
    const source = order?.[0]?.column.source;
    const option = starts.find(({ item }) => item === source);
    if (!option || source?.body.kind !== 'stored' || order?.some(({ column }) => column.source !== source)) return;
    const { body } = source;
    const available = availableBefore(start.unjoined);
    const path = choosePath({ source, body, conditions: option.tested, available, statistics: this.statistics }, order);
    if (!path) return;
    const step: Step = {
      ...option.step,
      method: { kind: 'index', source, path, conditions: option.tested },
      cost: path.cost,
    };
    const steps = this.complete({ ...option, step }, conditions, { ...start, keepsOrder: true });
    const { rows, cost } = total(steps);
    return { steps, rows, cost: cost * Math.min(1, limit / rows) };
  }

  private complete(first: Option, conditions: readonly Bound[], start: Position): readonly Step[] {
    let prefix = extended({ steps: [], items: this.group.items, conditions, position: start }, first);
    while (prefix.items.length > 0) {
      prefix = extended(prefix, this.options(prefix.items, prefix.conditions, prefix.position)[0]);
    }
    return prefix.steps;
  }

  /** Lengthens many orders side by side, keeping the cheapest for each set of tables. */
  private search(conditions: readonly Bound[], start: Position): readonly Step[] {
    const { items } = this.group;
    let prefixes: Prefix[] = [{ steps: [], items, conditions, position: start }];
    while (prefixes[0].items.length > 0) {
      const longer = prefixes.flatMap((prefix) =>
        this.options(prefix.items, prefix.conditions, prefix.position).map((option) => extended(prefix, option)),
      );
      const cheapest = new Map<string, Prefix>();
      for (const prefix of longer.sort((a, b) => total(a.steps).cost - total(b.steps).cost)) {
        const remaining = prefix.items.map((item) => items.indexOf(item)).join();
        if (cheapest.size < SEARCH_WIDTH && !cheapest.has(remaining)) cheapest.set(remaining, prefix);
      }
      prefixes = [...cheapest.values()];
    }
    return prefixes[0].steps;
  }

  /** The items that can come next, best first. */
  private options(items: readonly Item[], conditions: readonly Bound[], position: Position): Option[] {
    const ready = items.filter((item) => isReady({ reads: this.reads.get(item) ?? [] }, position.unjoined));
    invariant(ready.length > 0, 'a table depends only on tables before it');
    // An outer join keeps every row, so it gains nothing by coming before a table that narrows or orders them.
    const inner = position.first ? ready.filter((item) => item instanceof Source) : [];
    const candidates = this.goal.keepsTableOrder ? ready.slice(0, 1) : inner.length > 0 ? inner : ready;
    const testable = testableAfter(conditions, position.unjoined, this.owners);
    const isLinked = (item: Item) =>
      testable.get(item)?.some(({ reads }) => reads.some(availableBefore(position.unjoined)));
    // A cross product is the last resort.
    const linked = position.first ? [] : candidates.filter(isLinked);
    const options = (linked.length > 0 ? linked : candidates).map((item) => {
      const tested = items.length === 1 ? [...conditions] : (testable.get(item) ?? []);
      return { item, tested, step: this.step(item, this.equalColumns.withoutRedundant(tested), position) };
    });
    const score = ({ step }: Option) => (position.first ? 0 : step.cost) + step.rows * ROW_COST;
    return options.sort((a, b) => score(a) - score(b));
  }

  private step(item: Item, conditions: Bound[], position: Position): Step {
    if (item instanceof Source)
      return { ...chooseMethod(item, conditions, this.situation(position)), outer: false, filters: [] };
    const [only] = item.items;
    const inner =
      item.items.length === 1 && only instanceof Source
        ? chooseMethod(only, item.conditions, this.situation(position))
        : this.nest(item, position);
    return { ...inner, outer: true, filters: conditions, rows: Math.max(position.rows, inner.rows) };
  }

  private situation({ unjoined, rows, first, keepsOrder }: Position): Situation {
    const { statistics, goal, group } = this;
    const alone = first && group.items.length === 1;
    return {
      available: availableBefore(unjoined),
      leftRows: rows,
      first,
      alone,
      keepsOrder,
      runs: goal.runs,
      statistics,
    };
  }

  private nest(group: JoinGroup, { rows }: Position): Pick<Step, 'method' | 'rows' | 'cost'> {
    const join = new JoinPlanner(group, { runs: this.goal.runs * rows }, this.statistics).choose();
    return { method: { kind: 'nested', join }, rows: rows * join.rows, cost: rows * join.cost };
  }
}

function extended({ steps, items, conditions, position }: Prefix, { item, step, tested }: Option): Prefix {
  const unjoined = new Set(position.unjoined);
  for (const source of sourcesOf(item)) unjoined.delete(source);
  return {
    steps: [...steps, step],
    items: items.filter((other) => other !== item),
    conditions: conditions.filter((condition) => !tested.includes(condition)),
    position: { ...position, unjoined, rows: step.rows, first: false },
  };
}

/** Whether rows with equal keys come one after another, because the keys lead the index of the first table. */
export function keepsTogether(steps: readonly Step[], keys: readonly Bound[]): boolean {
  const first = steps.at(0)?.method;
  if (first?.kind !== 'index' || first.path.match || steps.some(({ method }) => method.kind === 'hash')) return false;
  const leading = first.path.index.parts.slice(0, keys.length);
  // Two TIMESTAMPs that lie an hour apart can show the same local time.
  const positions = keys.map(({ column, type }) =>
    column?.source === first.source && type.kind !== 'timestamp' ? column.position : undefined,
  );
  return leading.length === keys.length && leading.every((part) => !part.truncated && positions.includes(part.column));
}

export function findsOneRow(steps: readonly Step[]): boolean {
  return steps.every(({ method }) => method.kind === 'index' && method.path.unique);
}

function availableBefore(unjoined: ReadonlySet<Source>): Available {
  return ({ source }) => !source || !unjoined.has(source);
}

function isReady({ reads }: Pick<Bound, 'reads'>, unjoined: ReadonlySet<Source>): boolean {
  return reads.every(availableBefore(unjoined));
}

/** For each item, the conditions that lack only its columns. One with an effect waits for the whole join. */
function testableAfter(
  conditions: readonly Bound[],
  unjoined: ReadonlySet<Source>,
  owners: ReadonlyMap<Source, Item>,
): Map<Item, Bound[]> {
  const testable = new Map<Item, Bound[]>();
  for (const condition of conditions) {
    const lacking = condition.reads.map(({ source }) =>
      source && unjoined.has(source) ? owners.get(source) : undefined,
    );
    const item = lacking.find((owner) => owner !== undefined);
    if (!item || condition.varies || lacking.some((owner) => owner && owner !== item)) continue;
    if (!testable.get(item)?.push(condition)) testable.set(item, [condition]);
  }
  return testable;
}

/** What a lateral table or an ON condition needs of other tables. */
function outsideReads(item: Item): readonly Column[] {
  const own = sourcesOf(item);
  const lateral = own.flatMap(({ body }) => (body.kind === 'computed' ? [body] : []));
  return readsOf([...lateral, ...conditionsOf(item)]).filter(({ source }) => !source || !own.includes(source));
}

function total(steps: readonly Step[]): { rows: number; cost: number } {
  const cost = steps.reduce((sum, step) => sum + step.cost + step.rows * ROW_COST, 0);
  return { rows: steps[steps.length - 1].rows, cost };
}
