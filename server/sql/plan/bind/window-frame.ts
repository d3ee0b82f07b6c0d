/** ROWS and RANGE: which rows around the current one a window function sees. */
import * as errors from '../../errors/windows.js';
import {
  type Edge,
  firstPeer,
  firstRow,
  pastLastPeer,
  pastLastRow,
  rowsAway,
  valuesAway,
  type WindowFrame,
} from '../../execute/query/window-functions.js';
import type { FrameBound, WindowFrame as FrameNode } from '../../syntax/index.js';
import { comparable, comparator, convert } from '../../values/index.js';
import { converted } from '../bound.js';
import { applyFunction } from './call.js';
import { countOf } from './count.js';
import type { Scope } from './scope.js';
import type { BoundSortKey } from './windows.js';

const IN_ORDER = ['unbounded preceding', 'preceding', 'current row', 'following', 'unbounded following'];
const NUMERIC = ['integer', 'decimal', 'float', 'year', 'bit'];
const TEMPORAL = ['date', 'time', 'datetime', 'timestamp'];

type Offset = FrameBound & { kind: 'preceding' | 'following' };

export function bindWindowFrame(
  frame: FrameNode | undefined,
  order: readonly BoundSortKey[],
  name: string,
  scope: Scope,
): WindowFrame {
  if (!frame) return { start: firstRow, end: pastLastPeer };
  if (frame.start.kind === 'unbounded following') throw errors.frameStartsAtEnd(name);
  if (frame.end.kind === 'unbounded preceding') throw errors.frameEndsAtStart(name);
  if (IN_ORDER.indexOf(frame.start.kind) > IN_ORDER.indexOf(frame.end.kind)) throw errors.badFrameOffset(name);

  const edge = (bound: FrameBound, side: 'start' | 'end'): Edge => {
    const past = Number(side === 'end');
    if (!('offset' in bound)) {
      if (bound.kind !== 'current row') return side === 'start' ? firstRow : pastLastRow;
      return frame.units === 'rows' ? rowsAway(() => past) : side === 'start' ? firstPeer : pastLastPeer;
    }
    if (frame.units === 'range') return rangeEdge(bound, side, order, name, scope);
    const rows = countOf(scope.binder.expression(bound.offset, scope), 0, () => errors.badFrameOffset(name));
    return rowsAway((statement) => (bound.kind === 'preceding' ? -rows(statement) : rows(statement)) + past);
  };
  return { start: edge(frame.start, 'start'), end: edge(frame.end, 'end') };
}

function rangeEdge(
  bound: Offset,
  side: 'start' | 'end',
  order: readonly BoundSortKey[],
  name: string,
  scope: Scope,
): Edge {
  const kind = order.length === 1 ? order[0].operand.type.kind : 'null';
  if (!NUMERIC.includes(kind) && !TEMPORAL.includes(kind)) throw errors.badRangeOrder(name);
  if (TEMPORAL.includes(kind) && bound.unit === undefined) throw errors.rangeNeedsInterval(name);
  if (NUMERIC.includes(kind) && bound.unit !== undefined) throw errors.rangeNeedsNumber(name);

  const [{ operand, descending }] = order;
  // Near the ends of an integer type the edge lies outside the type.
  const wide =
    kind === 'integer' ? convert(operand, { kind: 'decimal', precision: 20, scale: 0, unsigned: false }) : operand;
  const key = converted(operand, wide);
  const offset = scope.binder.expression(bound.offset, scope);
  if (!offset.constant || offset.waits) throw errors.badFrameOffset(name);
  const adds = (bound.kind === 'following') !== descending;
  const operator = bound.unit === undefined ? (adds ? '+' : '-') : adds ? 'date_add' : 'date_sub';
  const call = { kind: 'call', name: operator, keyword: bound.unit, args: [bound.offset, bound.offset] } as const;
  const { type, operands } = comparable([key, applyFunction(call, [key, offset], scope)], 'range');
  const compare = comparator(type);
  return valuesAway({
    key: operands[0].evaluate,
    limit: operands[1].evaluate,
    compare: descending ? (a, b) => compare(b, a) : compare,
    nullsFirst: !descending,
    side,
  });
}
