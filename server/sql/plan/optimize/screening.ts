/** Splits a table's conditions in two, so that a row that fails the first part is never decoded whole. */
import type { Test } from '../../execute/query/block-row.js';
import type { Screen } from '../../storage/types.js';
import { type Bound, readsOf } from '../bound.js';
import { testOf } from './conditions.js';
import type { Read } from './join-method.js';

interface Screening {
  readonly screen: Screen;
  /** Of the row that was last screened. No condition waits, so no other statement can run between the two. */
  readonly test: Test;
}

/** The screen ends with the first condition that the index leaves open, or those after it that need no more columns. */
export function screening({ source, path, conditions }: Read & { kind: 'index' }): Screening | undefined {
  const { body } = source;
  if (body.kind !== 'stored' || body.locking || path.unique || path.covering) return undefined;
  if (conditions.some(({ waits, varies }) => waits || varies)) return undefined;

  const columnsOf = (terms: readonly Bound[]) => readsOf(terms).filter((column) => column.source === source);
  const indexed = new Set<number | undefined>(path.index.parts.slice(0, path.parts.length).map(({ column }) => column));
  let end = 1 + conditions.findIndex((term) => columnsOf([term]).some(({ position }) => !indexed.has(position)));
  const columns = columnsOf(conditions.slice(0, end));
  while (end < conditions.length && columnsOf([conditions[end]]).every((column) => columns.includes(column))) end++;
  const first = testOf(conditions.slice(0, end));
  if (!first || columns.length === 0 || columns.length === source.used.size) return undefined;

  const others = testOf(conditions.slice(end));
  let passed = false;
  return {
    screen: { slots: columns.map(({ slot }) => slot), passes: (row, frame) => (passed = first(row, frame) === true) },
    test: others ? (row, frame) => passed && others(row, frame) : () => passed,
  };
}
