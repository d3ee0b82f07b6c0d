import type { Frame } from '../../context.js';
import type { Aggregate } from '../../functions/types.js';
import type { Evaluate } from '../../values/operand.js';
import type { Value } from '../../values/value.js';
import { accumulate } from './aggregate.js';
import type { Partition, WindowFunction } from './window.js';

/** One end of a row's frame, as a position that may lie outside the partition. */
export type Edge = (partition: Partition, position: number, frame: Frame) => number;

export interface WindowFrame {
  readonly start: Edge;
  /** Exclusive. */
  readonly end: Edge;
}

export type Count = (frame: Frame) => number;

export const firstRow: Edge = () => 0;
export const pastLastRow: Edge = ({ rows }) => rows.length;
export const firstPeer: Edge = ({ peers }, position) => peers[position].start;
export const pastLastPeer: Edge = ({ peers }, position) => peers[position].end;

export function rowsAway(distance: Count): Edge {
  return (_, position, frame) => position + distance(frame);
}

export interface RangeEdge {
  readonly key: Evaluate;
  /** The current row's key moved by the frame's offset. */
  readonly limit: Evaluate;
  /** In the window's order. */
  readonly compare: (a: NonNullable<Value>, b: NonNullable<Value>) => number;
  readonly nullsFirst: boolean;
  readonly side: 'start' | 'end';
}

/** `RANGE n PRECEDING` or `FOLLOWING`. NULL is within range of NULL alone. */
export function valuesAway({ key, limit, compare, nullsFirst, side }: RangeEdge): Edge {
  return ({ rows, peers }, position, frame) => {
    const bound = limit(rows[position], frame);
    if (bound === null) return peers[position][side];
    let low = 0;
    for (let high = rows.length; low < high;) {
      const middle = (low + high) >>> 1;
      const value = key(rows[middle], frame);
      const order = value === null ? (nullsFirst ? -1 : 1) : compare(value, bound);
      if (order < 0 || (order === 0 && side === 'end')) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

function extent({ start, end }: WindowFrame, partition: Partition, position: number, frame: Frame): [number, number] {
  const from = Math.max(0, start(partition, position, frame));
  return [from, Math.max(from, Math.min(partition.rows.length, end(partition, position, frame)))];
}

/** Adds only the new rows while the frame's start stays where it is. */
export function aggregateOver(aggregate: Aggregate, window: WindowFrame): WindowFunction {
  return (partition, frame) => {
    let accumulator = aggregate.start();
    let [start, end] = [0, 0];
    let result: Value | undefined;
    return (position) => {
      const [from, to] = extent(window, partition, position, frame);
      if (result !== undefined && from === start && to === end) return result;
      if (from !== start || to < end) [accumulator, start, end] = [aggregate.start(), from, from];
      while (end < to) accumulate(accumulator, aggregate, partition.rows[end++], frame);
      return (result = accumulator.result(frame));
    };
  };
}

export const rowNumber: WindowFunction = () => (position) => position + 1;

export function rank({ peers }: Partition) {
  return (position: number) => peers[position].start + 1;
}

export function denseRank({ peers }: Partition) {
  return (position: number) => peers[position].rank;
}

export function percentRank({ peers, rows }: Partition) {
  return (position: number) => peers[position].start / Math.max(1, rows.length - 1);
}

export function cumulativeDistribution({ peers, rows }: Partition) {
  return (position: number) => peers[position].end / rows.length;
}

/** The first buckets take the rows that do not divide evenly. */
export function ntile(buckets: Count): WindowFunction {
  return ({ rows }, frame) => {
    const size = Math.floor(rows.length / buckets(frame));
    const larger = rows.length % buckets(frame);
    const inLarger = larger * (size + 1);
    return (position) =>
      1 + Math.floor(position < inLarger ? position / (size + 1) : larger + (position - inLarger) / size);
  };
}

/** LEAD, and with a negative distance LAG. */
export function neighbour(value: Evaluate, distance: Count, otherwise: Evaluate): WindowFunction {
  return ({ rows }, frame) =>
    (position) => {
      const other = position + distance(frame);
      return other >= 0 && other < rows.length ? value(rows[other], frame) : otherwise(rows[position], frame);
    };
}

/** The value at the position that `pick` chooses within the frame. */
export function valueInFrame(
  value: Evaluate,
  window: WindowFrame,
  pick: (from: number, to: number, frame: Frame) => number,
): WindowFunction {
  return (partition, frame) => (position) => {
    const [from, to] = extent(window, partition, position, frame);
    const picked = pick(from, to, frame);
    return picked >= from && picked < to ? value(partition.rows[picked], frame) : null;
  };
}
