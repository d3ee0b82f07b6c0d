/** Comparisons of values and of rows, BETWEEN, and IN with a list. */
import type { Frame } from '../../context.js';
import { operandColumns } from '../../errors/query.js';
import { hashKey } from '../../execute/query/hash-key.js';
import { oncePerStatement } from '../../execute/query/waiting.js';
import type { ComparisonOperator } from '../../syntax/index.js';
import { comparable, comparator, hasher } from '../../values/index.js';
import type { Evaluate } from '../../values/operand.js';
import { BOOLEAN, type SqlType } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';
import { type Bound, type Comparison, compose, converted, type Fact, type Side } from '../bound.js';
import { connect } from './logic.js';

/** An expression, or a row of them. */
export type Tuple = Bound | readonly Tuple[];

const MIN_HASHED_ROWS = 16;

const HOLDS: Record<ComparisonOperator, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<=>': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export function isRow(tuple: Tuple): tuple is readonly Tuple[] {
  return Array.isArray(tuple);
}

export function widthOf(tuple: Tuple): number {
  return isRow(tuple) ? tuple.length : 1;
}

export function compareTuples(operator: ComparisonOperator, left: Tuple, right: Tuple): Bound {
  if (!isRow(left) && !isRow(right)) return compareValues(operator, left, right);
  if (!isRow(left) || !isRow(right) || left.length !== right.length) throw operandColumns(widthOf(left));
  const pair = (position: number, by = operator) => compareTuples(by, left[position], right[position]);
  if (operator === '=' || operator === '<=>' || operator === '<>') {
    return connect(
      operator === '<>' ? 'or' : 'and',
      left.map((_, position) => pair(position)),
    );
  }
  const strictly = operator[0] as '<' | '>';
  let rest = pair(left.length - 1);
  for (let position = left.length - 2; position >= 0; position--) {
    rest = connect('or', [pair(position, strictly), connect('and', [pair(position, '='), rest])]);
  }
  return rest;
}

/** Converts operands to the one type that they are compared in. */
function sidesOf(args: readonly Bound[], operation: string): { type: SqlType; sides: Side[] } {
  const { type, operands } = comparable([...args], operation);
  return { type, sides: args.map((arg, i) => ({ column: arg.column, value: converted(arg, operands[i]) })) };
}

function compareValues(operator: ComparisonOperator, leftOperand: Bound, rightOperand: Bound): Bound {
  return compose(operator, [leftOperand, rightOperand], (args) => {
    const { type, sides } = sidesOf(args, operator);
    const [left, right] = sides;
    const [a, b] = [left.value.evaluate, right.value.evaluate];
    const [leftSlot, rightSlot] = sides.map(({ value }) => value.column?.slot);
    const compare = comparator(type);
    const [ifLess, ifEqual, ifGreater] = [-1, 0, 1].map((order) => Number(HOLDS[operator](order)));
    const nullSafe: Evaluate = (row, frame) => {
      const [x, y] = [a(row, frame), b(row, frame)];
      return Number(x === null || y === null ? x === y : compare(x, y) === 0);
    };
    const plain: Evaluate = (row, frame) => {
      const x = leftSlot === undefined ? a(row, frame) : row[leftSlot];
      if (x === null) return null;
      const y = rightSlot === undefined ? b(row, frame) : row[rightSlot];
      if (y === null) return null;
      const order = compare(x, y);
      return order < 0 ? ifLess : order > 0 ? ifGreater : ifEqual;
    };
    return {
      type: BOOLEAN,
      nullable: operator !== '<=>' && sides.some((side) => side.value.nullable),
      evaluate: operator === '<=>' ? nullSafe : plain,
      implies: { kind: 'comparison', operator, type, left, right },
    };
  });
}

export function between(operand: Bound, lowOperand: Bound, highOperand: Bound): Bound {
  return compose('between', [operand, lowOperand, highOperand], (args) => {
    const { type, sides } = sidesOf(args, 'between');
    const [subject, low, high] = sides.map((side) => side.value.evaluate);
    const compare = comparator(type);
    const evaluate: Evaluate = (row, frame) => {
      const value = subject(row, frame);
      if (value === null) return null;
      const from = low(row, frame);
      const to = high(row, frame);
      if ((from !== null && compare(value, from) < 0) || (to !== null && compare(value, to) > 0)) return 0;
      return from === null || to === null ? null : 1;
    };
    const facts: Comparison[] = [
      { kind: 'comparison', operator: '>=', type, left: sides[0], right: sides[1] },
      { kind: 'comparison', operator: '<=', type, left: sides[0], right: sides[2] },
    ];
    const nullable = sides.some((side) => side.value.nullable);
    return { type: BOOLEAN, nullable, evaluate, implies: { kind: 'all', facts } };
  });
}

/** A list of constants of one kind becomes a set. Any other is a chain of `=`, each in a type of its own. */
export function among(operand: Tuple, list: readonly Tuple[]): Bound {
  if (!isRow(operand) && list.length > 1 && areConstantsOfOneKind(list)) return amongConstants(operand, list);
  const chain = connect(
    'or',
    list.map((item) => compareTuples('=', operand, item)),
  );
  if (!isRow(operand) || list.length < MIN_HASHED_ROWS || chain.varies || chain.waits) return chain;
  const columns = operand.map((_, at): readonly Tuple[] => list.map((item) => (item as readonly Tuple[])[at]));
  if (!columns.every(areConstantsOfOneKind)) return chain;
  // A YEAR reads the integer 10 as 2010, but not if it is compared as a decimal.
  if (operand.some((subject) => (subject as Bound).type.kind === 'year')) return chain;
  return amongRows(operand as readonly Bound[], columns, chain);
}

function areConstantsOfOneKind(list: readonly Tuple[]): list is readonly Bound[] {
  if (list.some((item) => isRow(item) || item.constant !== true || item.waits)) return false;
  const kinds = new Set(
    (list as readonly Bound[]).map(({ type }) => (type.kind === 'decimal' ? 'integer' : type.kind)),
  );
  kinds.delete('null');
  return kinds.size === 1;
}

/** The chain still tells the optimizer what it knows, and decides wherever a NULL may make the answer unknown. */
function amongRows(operand: readonly Bound[], columns: readonly (readonly Bound[])[], chain: Bound): Bound {
  const parts = operand.map((subject, at) => sidesOf([subject, ...columns[at]], ' IN '));
  const keyOf = hashKey(
    parts.map(({ type }, at) => ({ type, nullable: true, evaluate: (values: Row) => values[at] })),
    'distinct',
  );
  const keyAt = (position: number, row: Row, frame: Frame) =>
    keyOf(
      parts.map(({ sides }) => sides[position].value.evaluate(row, frame)),
      frame,
    );
  const keys = oncePerStatement((row, frame) => new Set(columns[0].map((_, at) => keyAt(at + 1, row, frame))));
  const evaluate: Evaluate = (row, frame) => {
    const key = keyAt(0, row, frame);
    const set = keys(row, frame);
    if (key !== null && set.has(key)) return 1;
    return key === null || set.has(null) ? chain.evaluate(row, frame) : 0;
  };
  return { ...chain, evaluate };
}

function amongConstants(operand: Bound, list: readonly Bound[]): Bound {
  return compose('in', [operand, ...list], (args) => {
    const { type, sides } = sidesOf(args, ' IN ');
    const [subject, ...items] = sides;
    return membership(subject, type, {
      count: items.length,
      nullable: items.some(({ value }) => value.nullable),
      values: (row, frame) => items.map(({ value }) => value.evaluate(row, frame)),
    });
  });
}

/** Values that hold still throughout a statement, converted to the type that they are compared in. */
interface Constants {
  readonly count: number;
  readonly nullable: boolean;
  readonly values: (row: Row, frame: Frame) => readonly Value[];
}

export function membership({ column, value: subject }: Side, type: SqlType, list: Constants) {
  const hash = hasher(type);
  const values = oncePerStatement(list.values);
  const keys = oncePerStatement((row, frame) => new Set(values(row, frame).map((v) => (v === null ? null : hash(v)))));
  const evaluate: Evaluate = (row, frame) => {
    const value = subject.evaluate(row, frame);
    if (value === null) return null;
    const set = keys(row, frame);
    return set.has(hash(value)) ? 1 : set.has(null) ? null : 0;
  };
  const implies: Fact | undefined = column && { kind: 'among', column, type, count: list.count, values };
  return { type: BOOLEAN, nullable: subject.nullable || list.nullable, evaluate, implies };
}
