import type { Frame } from '../../context.js';
import { wrongArguments } from '../../errors/query.js';
import { limitCounting, limitRows } from '../../execute/query/row-operators.js';
import type { Expression, Limit } from '../../syntax/index.js';
import { above, type PlanNode } from '../node.js';
import { countOf } from './count.js';
import { NO_NAMES, type Scope } from './scope.js';

export interface BoundLimit {
  readonly offset: (frame: Frame) => number;
  readonly count: (frame: Frame) => number;
  /** SQL_CALC_FOUND_ROWS: the rows beyond it are counted too. */
  readonly countsAll: boolean;
}

export function bindLimit(limit: Limit | undefined, scope: Scope, countsAll = false): BoundLimit | undefined {
  const bind = (expression: Expression) => {
    const bound = scope.binder.expression(expression, { ...scope, ...NO_NAMES, parent: undefined, lookup: undefined });
    return countOf(bound, 0, () => wrongArguments('LIMIT'));
  };
  return limit && { offset: limit.offset ? bind(limit.offset) : () => 0, count: bind(limit.count), countsAll };
}

/** How many rows have to be produced below the limit. */
export function rowsWanted(limit: BoundLimit | undefined, frame: Frame): number {
  return limit && !limit.countsAll ? limit.offset(frame) + limit.count(frame) : Infinity;
}

export function limited(input: PlanNode, limit: BoundLimit | undefined): PlanNode {
  if (!limit) return input;
  return above(input, {
    label: 'Limit',
    run(frame, seed, batchRows) {
      const rows = input.run(frame, seed, Math.max(1, Math.min(batchRows, rowsWanted(limit, frame))));
      const [offset, count] = [limit.offset(frame), limit.count(frame)];
      if (!limit.countsAll) return limitRows(rows, offset, count);
      return limitCounting(rows, offset, count, frame);
    },
  });
}
