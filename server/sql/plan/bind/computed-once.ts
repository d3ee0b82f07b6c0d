import type { Frame } from '../../context.js';
import { RowBuffer } from '../../execute/query/row-buffer.js';
import { drain } from '../../execute/query/row-operators.js';
import type { Rows } from '../../task.js';
import type { Row } from '../../values/value.js';
import { above, type BoundQuery } from '../node.js';

/** An uncorrelated query whose rows are all computed when it is first read, and kept for the rest of the statement. */
export function computedOnce(query: BoundQuery): BoundQuery {
  function* run(frame: Frame, outer: Row, batchRows: number): Rows {
    let kept = frame.state.get(query) as RowBuffer | undefined;
    if (!kept) {
      const buffer = new RowBuffer(frame);
      frame.defer(() => buffer.close());
      yield* drain(query.plan(frame).run(frame, outer, batchRows), (row) => buffer.add(row));
      frame.state.set(query, (kept = buffer));
    }
    yield* kept.rows();
  }
  return { ...query, varies: false, plan: (frame) => above(query.plan(frame), { label: 'Materialize', run }) };
}
