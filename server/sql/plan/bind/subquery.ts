/** Subqueries in expressions. One that is not correlated runs once in a statement. */
import type { Frame } from '../../context.js';
import { notSupported } from '../../errors/define.js';
import { operandColumns, subqueryTooManyRows } from '../../errors/query.js';
import { BATCH_ROWS } from '../../execute/query/block-row.js';
import { hashKey } from '../../execute/query/hash-key.js';
import { anyRow, collectExtremes, collectMembers, type Members, takeRows } from '../../execute/query/subquery.js';
import { oncePerRun, oncePerStatement, resumable } from '../../execute/query/waiting.js';
import { type ComparisonOperator, printQuery, type Query } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import { comparator } from '../../values/index.js';
import type { Evaluate, Operand } from '../../values/operand.js';
import { BOOLEAN } from '../../values/type.js';
import type { Row } from '../../values/value.js';
import { Block } from '../block.js';
import { type Bound, type Comparison, compose, type Fact, leaf, readSlot } from '../bound.js';
import type { BoundQuery } from '../node.js';
import { compareTuples, isRow, type Tuple } from './comparison.js';
import { negate } from './logic.js';
import type { Scope } from './scope.js';

const OPPOSITE = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

class Subquery {
  readonly query: BoundQuery;
  readonly runsOnce: boolean;
  private readonly key: string;
  /** The slots of the enclosing row that decide its result, if nothing else does. */
  private readonly inputs: readonly number[] | undefined;

  constructor(query: Query, scope: Scope) {
    this.query = scope.binder.query(query, scope, 'SUBQUERY');
    this.runsOnce = this.query.outerReads.length === 0 && !this.query.varies;
    this.key = `(${printQuery(query)})${this.query.outerReads.map(({ slot }) => slot).join()}`;
    const { outerReads, varies } = this.query;
    // A write may change what the subquery reads, by a cascade, between one row and the next.
    const isStable = !varies && !scope.binder.feedsWrite && outerReads.every(({ block }) => block === scope.block);
    this.inputs = isStable ? outerReads.map(({ slot }) => slot) : undefined;
    scope.block.subqueries.push(this.query);
  }

  rows(row: Row, frame: Frame, batchRows: number) {
    return this.query.plan(frame).run(frame, row, batchRows);
  }

  result<T>(task: (row: Row, frame: Frame) => Task<T>): (row: Row, frame: Frame) => T {
    const run = resumable(task);
    if (this.runsOnce) return oncePerStatement(run);
    return this.inputs ? oncePerRun(this.inputs, run) : run;
  }

  bound(role: string, operand: Operand): Bound {
    const { outerReads: reads, varies } = this.query;
    return leaf(role + this.key, { ...operand, constant: this.runsOnce }, { reads, varies, waits: true });
  }
}

export function bindExists(query: Query, scope: Scope): Bound {
  const subquery = new Subquery(query, scope);
  const first = subquery.result((row, frame) => takeRows(subquery.rows(row, frame, 1), 1));
  return subquery.bound('exists', {
    type: BOOLEAN,
    nullable: false,
    evaluate: (row, frame) => first(row, frame).length,
  });
}

/** The columns of the subquery's only row. */
export function bindSingleRow(query: Query, scope: Scope): Bound[] {
  const subquery = new Subquery(query, scope);
  const firstTwo = subquery.result((row, frame) => takeRows(subquery.rows(row, frame, 2), 2));
  return subquery.query.columns.map(({ type }, position) => {
    const evaluate: Evaluate = (row, frame) => {
      const rows = firstTwo(row, frame);
      if (rows.length > 1) throw subqueryTooManyRows();
      return rows.length === 0 ? null : rows[0][position];
    };
    return subquery.bound(`column ${position}`, { type, nullable: true, evaluate });
  });
}

/** `a op ALL (q)` is `NOT (a opposite ANY (q))`. */
export function bindQuantified(
  left: Tuple,
  operator: ComparisonOperator,
  all: boolean,
  query: Query,
  scope: Scope,
): Bound {
  if (operator === '<=>') throw notSupported('<=> with ANY or ALL');
  const subquery = new Subquery(query, scope);
  const operands = isRow(left) ? left : [left];
  const values = operands.filter((operand): operand is Bound => !isRow(operand));
  if (values.length < operands.length) throw operandColumns(1);
  if (values.length !== subquery.query.columns.length) throw operandColumns(values.length);
  const any = all ? OPPOSITE[operator] : operator;
  if (any !== '=' && values.length > 1) throw operandColumns(1);
  return all ? negate(compareToAny(values, any, subquery)) : compareToAny(values, any, subquery);
}

/** Comparisons are compiled over a pair: a row of the subquery, followed by the values on the left. */
function compareToAny(left: readonly Bound[], operator: ComparisonOperator, subquery: Subquery): Bound {
  const width = left.length;
  const block = new Block(undefined);
  const slots = [...subquery.query.columns, ...left].map(({ type, nullable }, slot) =>
    readSlot({ block, slot }, type, nullable),
  );
  const test = compareTuples(operator, slots.slice(width), slots.slice(0, width));
  const comparisons = (width === 1 ? [test] : test.args).map(({ implies }) => implies as Comparison);
  const traits = subquery.bound('any', { type: BOOLEAN, nullable: false, evaluate: () => null });

  return compose(`${operator} any`, [...left, traits], (args) => {
    const leftArgs = args.slice(0, width);
    const leftValues = (row: Row, frame: Frame) => leftArgs.map((arg) => arg.evaluate(row, frame));
    const result = { type: BOOLEAN, nullable: test.nullable };
    if (!subquery.runsOnce) {
      const evaluate = resumable((row, frame) =>
        anyRow(subquery.rows(row, frame, BATCH_ROWS), leftValues(row, frame), test.evaluate, frame),
      );
      return { ...result, evaluate };
    }

    const candidates = operator === '=' ? members(comparisons, subquery) : extremes(comparisons[0], subquery);
    const evaluate: Evaluate = (row, frame) =>
      candidates(row, frame).compare(leftValues(row, frame), test.evaluate, frame);
    const [{ column }] = left;
    const [{ type, right }] = comparisons;
    const values = (row: Row, frame: Frame) =>
      candidates(row, frame).rows.map((member) => right.value.evaluate(member, frame));
    const implies: Fact | undefined =
      operator === '=' && column ? { kind: 'among', column, type, count: undefined, values } : undefined;
    return { ...result, evaluate, implies };
  });
}

function members(comparisons: readonly Comparison[], subquery: Subquery): (row: Row, frame: Frame) => Members {
  const keyOf = (side: 'left' | 'right') =>
    hashKey(
      comparisons.map((comparison) => ({ ...comparison[side].value, type: comparison.type })),
      'distinct',
    );
  const keys = { left: keyOf('left'), right: keyOf('right') };
  return subquery.result((row, frame) => collectMembers(subquery.rows(row, frame, BATCH_ROWS), keys, frame));
}

/** For any operator but `=`, the least value, the greatest and a NULL stand for all. */
function extremes({ type, right }: Comparison, subquery: Subquery): (row: Row, frame: Frame) => Members {
  const compare = comparator(type);
  return subquery.result((row, frame) =>
    collectExtremes(subquery.rows(row, frame, BATCH_ROWS), right.value.evaluate, compare, frame),
  );
}
