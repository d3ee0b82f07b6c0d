import type { Frame, ResultColumn } from '../context.js';
import type { Rows } from '../task.js';
import type { Row } from '../values/value.js';
import type { Column } from './block.js';

/** How a table is read, as EXPLAIN's table shows it. */
export interface TableAccess {
  readonly table: string;
  readonly type: 'const' | 'eq_ref' | 'ref' | 'range' | 'index' | 'fulltext' | 'ALL';
  readonly possibleKeys: readonly string[];
  readonly key: string | undefined;
  readonly rows: number;
  readonly extra: readonly string[];
}

/** A step of a plan: an operator with its arguments, and what EXPLAIN says of it. */
export interface PlanNode {
  readonly label: string;
  readonly inputs: readonly PlanNode[];
  /** An estimate. */
  readonly rows: number;
  /** Known, not estimated. */
  readonly hasOneRowAtMost?: boolean;
  readonly access?: TableAccess;
  /** What the step adds to EXPLAIN's `Extra`. */
  readonly note?: string;
  /** Set on the last step of a SELECT. */
  readonly select?: { readonly id: number; readonly type: string };
  readonly subqueries?: readonly BoundQuery[];
  /** `seed` is the row to build on: within a SELECT, the slots filled so far; for a whole query, the enclosing row. */
  run(frame: Frame, seed: Row, batchRows: number): Rows;
}

/** A query whose names and types are settled. Its rows hold just its columns. */
export interface BoundQuery {
  readonly columns: readonly ResultColumn[];
  /** What it reads of enclosing queries. */
  readonly outerReads: readonly Column[];
  /** Running it again may give other rows, even for the same enclosing row. */
  readonly varies: boolean;
  /** Lists of columns that tell its rows apart. */
  readonly uniqueKeys?: readonly (readonly number[])[];
  /** Chosen at first use, when parameters and table sizes are known, and kept while those sizes hold. */
  plan(frame: Frame): PlanNode;
}

/** A step with one input. */
export function above(
  input: PlanNode,
  step: Pick<PlanNode, 'label' | 'note' | 'access' | 'select' | 'run'> & { readonly rows?: number },
): PlanNode {
  return { inputs: [input], rows: input.rows, ...step };
}
