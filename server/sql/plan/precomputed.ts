/** Expressions whose value is kept in the row, so that it is computed once however many operators ask for it. */
import { filterRows } from '../execute/query/row-operators.js';
import type { Evaluate } from '../values/operand.js';
import type { Block } from './block.js';
import { type Bound, readSlot } from './bound.js';
import { above, type PlanNode } from './node.js';

function keptIn(slot: number, flagSlot: number, evaluate: Evaluate): Evaluate {
  return (row, frame) => {
    if (row[flagSlot] !== null) return row[slot];
    const value = evaluate(row, frame);
    row[flagSlot] = 1;
    return (row[slot] = value);
  };
}

/** The same expression, computed when a row is first asked for it. */
export function oncePerRow(bound: Bound, block: Block): Bound {
  return { ...bound, evaluate: keptIn(block.newColumn().slot, block.newColumn().slot, bound.evaluate) };
}

/** What has to be in its slots before an operator that cannot wait, or that reads a value many times. */
export class Precomputed {
  private readonly stores: Evaluate[] = [];

  constructor(private readonly block: Block) {}

  /** A plain read of a slot that holds the expression's value. */
  inSlot(bound: Bound): Bound {
    if (bound.column) return bound;
    const column = this.block.newColumn();
    this.stores.push(keptIn(column.slot, this.block.newColumn().slot, bound.evaluate));
    return readSlot(column, bound.type, bound.nullable);
  }

  /** The expression in a form that neither waits nor changes. */
  settled(bound: Bound): Bound {
    return bound.waits || bound.varies ? this.inSlot(bound) : bound;
  }

  after(input: PlanNode): PlanNode {
    const { stores } = this;
    if (stores.length === 0) return input;
    const storeAll = (...args: Parameters<Evaluate>) => {
      for (const store of stores) store(...args);
      return true;
    };
    return above(input, {
      label: 'Compute',
      run: (frame, seed, batchRows) => filterRows(input.run(frame, seed, batchRows), storeAll, frame),
    });
  }
}
