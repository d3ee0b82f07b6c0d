/** GROUP BY. A group's result is its first row, with each aggregate's value written into that aggregate's slot. */
import type { Frame } from '../../context.js';
import type { Accumulator, Aggregate } from '../../functions/types.js';
import type { Rows } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Row, Value } from '../../values/value.js';
import { type Group, GROUP_STATE, groupRows } from './group.js';
import { type HashKey, keyBytes, type KeyOf } from './hash-key.js';
import { HeldMemory } from './memory.js';
import { drain, mapBatches } from './row-operators.js';
import type { RowOrder } from './sort.js';

/** None of its expressions may wait. */
export interface AggregateCall {
  readonly slot: number;
  readonly aggregate: Aggregate;
  readonly distinct?: KeyOf;
  readonly order?: RowOrder;
}

const NO_VALUES: readonly Value[] = [];

export function accumulate(accumulator: Accumulator, { args }: Aggregate, row: Row, frame: Frame): void {
  if (args.length === 1) return accumulator.add(args[0].evaluate(row, frame), frame, NO_VALUES);
  const values = args.length === 0 ? NO_VALUES : args.map((arg) => arg.evaluate(row, frame));
  accumulator.add(values[0] ?? null, frame, values);
}

class Running {
  private readonly accumulator: Accumulator;
  private readonly seen: Set<HashKey> | undefined;
  private readonly toSort: Row[] | undefined;
  private countedBytes: number | undefined;

  constructor(readonly call: AggregateCall) {
    this.accumulator = call.aggregate.start();
    this.countedBytes = this.accumulator.heldBytes;
    this.seen = call.distinct && new Set();
    this.toSort = call.order && [];
  }

  add(row: Row, frame: Frame): number {
    let bytes = 0;
    if (this.seen && this.call.distinct) {
      const key = this.call.distinct(row, frame);
      if (this.seen.has(key)) return 0;
      this.seen.add(key);
      bytes = keyBytes(key);
    }
    if (!this.toSort) {
      accumulate(this.accumulator, this.call.aggregate, row, frame);
      return this.countedBytes === undefined ? bytes : bytes + this.growthBytes(this.countedBytes);
    }
    this.toSort.push(row);
    return bytes + rowBytes(row);
  }

  result(frame: Frame): Value {
    const { order, aggregate } = this.call;
    if (this.toSort && order) {
      for (const row of this.toSort.sort((a, b) => order(a, b, frame))) {
        accumulate(this.accumulator, aggregate, row, frame);
      }
    }
    return this.accumulator.result(frame);
  }

  private growthBytes(beforeBytes: number): number {
    return (this.countedBytes = this.accumulator.heldBytes ?? 0) - beforeBytes;
  }
}

class Aggregation implements Group {
  private readonly running: Running[];

  constructor(
    private readonly first: Row,
    calls: readonly AggregateCall[],
  ) {
    this.running = calls.map((call) => new Running(call));
  }

  add(row: Row, frame: Frame): number {
    let bytes = 0;
    for (const running of this.running) bytes += running.add(row, frame);
    return bytes;
  }

  finish(output: Row[], frame: Frame): void {
    for (const running of this.running) this.first[running.call.slot] = running.result(frame);
    output.push(this.first);
  }
}

export function aggregateGroups(input: Rows, keyOf: KeyOf, calls: readonly AggregateCall[], frame: Frame): Rows {
  return groupRows(input, keyOf, (first) => new Aggregation(first, calls), frame);
}

/** For rows that come group by group, so that only one group is held at a time. */
export function* aggregateAdjacent(input: Rows, keyOf: KeyOf, calls: readonly AggregateCall[], frame: Frame): Rows {
  let open: { readonly key: HashKey; readonly group: Aggregation } | undefined;
  const held = new HeldMemory(GROUP_STATE, frame);
  yield* mapBatches(input, (batch) => {
    const output: Row[] = [];
    for (const row of batch) {
      const key = keyOf(row, frame);
      if (open?.key !== key) {
        open?.group.finish(output, frame);
        open = { key, group: new Aggregation(row, calls) };
        held.bytes = 0;
      }
      held.add(open.group.add(row, frame));
    }
    return output;
  });
  const last: Row[] = [];
  open?.group.finish(last, frame);
  yield last;
}

/** Without GROUP BY there is one group, even of no rows; `blank` then stands for its first row. */
export function* aggregateAll(input: Rows, blank: Row, calls: readonly AggregateCall[], frame: Frame): Rows {
  let group: Aggregation | undefined;
  const held = new HeldMemory(GROUP_STATE, frame);
  yield* drain(input, (row) => held.add((group ??= new Aggregation(row, calls)).add(row, frame)));
  const output: Row[] = [];
  (group ?? new Aggregation(blank, calls)).finish(output, frame);
  yield output;
}

export interface Rollup {
  /** For each grouping expression: how rows differ in it, and the slot that shows it, or NULL in a total. */
  readonly keys: readonly { readonly order: RowOrder; readonly from: number; readonly shownSlot: number }[];
  /** Takes the number of leading expressions that the row is grouped by. */
  readonly levelSlot: number;
}

/** WITH ROLLUP, over rows sorted by the grouping expressions. Each total follows the groups that it sums. */
export function* rollUp(input: Rows, { keys, levelSlot }: Rollup, calls: readonly AggregateCall[], frame: Frame): Rows {
  const open: { readonly group: Aggregation; readonly held: HeldMemory }[] = [];
  const start = (row: Row, level: number) => {
    const first = row.slice();
    keys.forEach((key, position) => (first[key.shownSlot] = position < level ? row[key.from] : null));
    first[levelSlot] = level;
    return { group: new Aggregation(first, calls), held: new HeldMemory(GROUP_STATE, frame) };
  };
  const closeFrom = (level: number, output: Row[]) => {
    for (const { group } of open.splice(level).reverse()) group.finish(output, frame);
  };

  let previous: Row | undefined;
  for (const batch of input) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    const output: Row[] = [];
    for (const row of batch) {
      const changed = keys.findIndex(({ order }) => previous && order(previous, row, frame) !== 0);
      if (changed >= 0) closeFrom(changed + 1, output);
      while (open.length <= keys.length) open.push(start(row, open.length));
      for (const { group, held } of open) held.add(group.add(row, frame));
      previous = row;
    }
    yield output;
  }
  const totals: Row[] = [];
  closeFrom(0, totals);
  yield totals;
}
