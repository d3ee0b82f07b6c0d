import type { Frame } from '../../context.js';
import { recursionTooDeep } from '../../errors/query.js';
import type { Rows } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { type Group, groupRows } from './group.js';
import type { HashKey, KeyOf } from './hash-key.js';
import { HeldMemory } from './memory.js';
import { RowBuffer } from './row-buffer.js';
import { mapBatches } from './row-operators.js';

/** How many copies of a row the result has, from how many each side has. */
export type Copies = (left: number, right: number) => number;

export const COPIES = {
  intersect: { all: Math.min, distinct: (left, right) => Math.min(left, right, 1) },
  except: { all: (left, right) => left - right, distinct: (left, right) => (right > 0 ? 0 : Math.min(left, 1)) },
} satisfies Record<string, Record<'all' | 'distinct', Copies>>;

class Tally implements Group {
  private readonly counts = [0, 0];

  constructor(
    private readonly row: Row,
    private readonly copies: Copies,
  ) {}

  add(row: Row): number {
    this.counts[row.pop() as number]++;
    return 0;
  }

  finish(output: Row[]): void {
    for (let left = this.copies(this.counts[0], this.counts[1]); left > 0; left--) output.push(this.row.slice());
  }
}

/** INTERSECT and EXCEPT: rows are marked with their side, grouped, and counted. */
export function compareSets(left: Rows, right: Rows, keyOf: KeyOf, copies: Copies, frame: Frame): Rows {
  function* marked(): Rows {
    yield* mapBatches(left, (batch) => batch.map((row) => [...row, 0]));
    yield* mapBatches(right, (batch) => batch.map((row) => [...row, 1]));
  }
  return groupRows(marked(), keyOf, (row) => new Tally(row, copies), frame);
}

export interface Recursion {
  /** Reads the rows that the round before found, which are in the frame's state under this object. */
  step(frame: Frame, outer: Row): Rows;
  readonly distinct: KeyOf | undefined;
}

/** A recursive common table expression: round after round, until one finds nothing new. */
export function* recurse(anchor: Rows, recursion: Recursion, outer: Row, frame: Frame): Rows {
  const maxRounds = Number(frame.session.variable('cte_max_recursion_depth'));
  const seen = new Set<HashKey>();
  const held = new HeldMemory('a recursive UNION DISTINCT', frame);
  const isNew = (row: Row) => !recursion.distinct || seen.size < seen.add(recursion.distinct(row, frame)).size;
  let previous = new RowBuffer(frame);
  let found = new RowBuffer(frame);
  const keepNew = (batch: Row[]) => {
    const fresh = batch.filter(isNew);
    for (const row of fresh) {
      found.add(row.slice());
      if (recursion.distinct) held.add(rowBytes(row));
    }
    return fresh;
  };

  try {
    yield* mapBatches(anchor, keepNew);
    for (let round = 1; !found.empty; round++) {
      if (round > maxRounds) throw recursionTooDeep(round);
      previous.close();
      [previous, found] = [found, new RowBuffer(frame)];
      frame.state.set(recursion, previous);
      yield* mapBatches(recursion.step(frame, outer), keepNew);
      const pause = frame.pause();
      if (pause) yield pause;
    }
  } finally {
    previous.close();
    found.close();
  }
}
