/** Window functions, over rows sorted by partition and then by the window's order. One partition is held at a time. */
import type { Frame } from '../../context.js';
import type { Rows } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Row, Value } from '../../values/value.js';
import { BATCH_ROWS } from './block-row.js';
import { HeldMemory } from './memory.js';
import { listRows } from './row-operators.js';
import type { RowOrder } from './sort.js';

/** Rows that the window's order does not tell apart. */
export interface Peers {
  /** Counts from 1. */
  readonly rank: number;
  readonly start: number;
  end: number;
}

export interface Partition {
  readonly rows: readonly Row[];
  /** By position. */
  readonly peers: readonly Peers[];
}

/** The result is asked for each position in turn. None of its expressions may wait. */
export type WindowFunction = (partition: Partition, frame: Frame) => (position: number) => Value;

export interface Window {
  readonly partition: RowOrder;
  readonly order: RowOrder;
  readonly functions: readonly { readonly slot: number; readonly start: WindowFunction }[];
}

export function* windowRows(input: Rows, window: Window, frame: Frame): Rows {
  let rows: Row[] = [];
  let finished: Row[] = [];
  const held = new HeldMemory("a window's partition", frame);
  for (const batch of input) {
    if (batch instanceof Promise) {
      yield batch;
      continue;
    }
    for (const row of batch) {
      if (rows.length > 0 && window.partition(rows[0], row, frame) !== 0) {
        yield* compute(rows, window, frame);
        finished = finished.concat(rows);
        rows = [];
        held.bytes = 0;
      }
      rows.push(row);
      held.add(rowBytes(row));
    }
    yield* listRows(finished, frame);
    finished = [];
  }
  yield* compute(rows, window, frame);
  yield* listRows(rows, frame);
}

function* compute(rows: readonly Row[], window: Window, frame: Frame): Rows {
  const partition = { rows, peers: findPeers(rows, window.order, frame) };
  for (const { slot, start } of window.functions) {
    const valueAt = start(partition, frame);
    for (let position = 0; position < rows.length; position++) {
      rows[position][slot] = valueAt(position);
      // A sliding frame may be summed afresh for each row, so one row can be a lot of work.
      const pause = rows.length > BATCH_ROWS && frame.pause();
      if (pause) yield pause;
    }
  }
}

function findPeers(rows: readonly Row[], order: RowOrder, frame: Frame): Peers[] {
  let peers: Peers = { rank: 1, start: 0, end: 0 };
  return rows.map((row, position) => {
    if (order(rows[peers.start], row, frame) !== 0) peers = { rank: peers.rank + 1, start: position, end: position };
    peers.end++;
    return peers;
  });
}
