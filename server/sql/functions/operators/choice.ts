/** Functions that give one of their arguments, in a type that holds them all. They evaluate no more than they need. */
import {
  comparable,
  comparator,
  convert,
  displayLength,
  isTemporal,
  isText,
  stringType,
  truth,
  unify,
  mergeCollations,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, type SqlType } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { anyNullable, type Chapter, define, type Present } from '../define.js';
import { decimal, double } from '../parameters.js';
import type { Call } from '../types.js';

export const CHOICE: Chapter = {
  if: define(3, 3, ({ args: [condition, ...branches], name }) => {
    const test = truth(condition);
    const {
      type,
      evaluators: [whenTrue, otherwise],
    } = unified(branches, name);
    return {
      type,
      nullable: anyNullable(branches),
      evaluate: (row, frame) => (test(row, frame) ? whenTrue(row, frame) : otherwise(row, frame)),
    };
  }),
  ifnull: define(2, 2, coalesce),
  coalesce: define(1, Infinity, coalesce),
  nullif: define(2, 2, nullIf),
  greatest: define(2, Infinity, (call) => extreme(call, 1)),
  least: define(2, Infinity, (call) => extreme(call, -1)),
  interval: define(2, Infinity, interval),
  any_value: define(1, 1, ({ args }) => args[0]),
  name_const: define(2, 2, ({ args }) => args[1]),
};

function unified(operands: readonly Operand[], name: string) {
  const type = unify(
    operands.map((operand) => operand.type),
    name,
  );
  return { type, evaluators: operands.map((operand) => convert(operand, type).evaluate) };
}

function coalesce({ args, name }: Call): Operand {
  const { type, evaluators } = unified(args, name);
  return {
    type,
    nullable: args.every((argument) => argument.nullable),
    evaluate(row, frame) {
      for (const evaluate of evaluators) {
        const value = evaluate(row, frame);
        if (value !== null) return value;
      }
      return null;
    },
  };
}

function nullIf({ args, name }: Call): Operand {
  const {
    type,
    operands: [left, right],
  } = comparable(args, name);
  const compare = comparator(type);
  const [given] = args;
  return {
    type: given.type,
    nullable: true,
    evaluate(row, frame) {
      const a = left.evaluate(row, frame);
      const b = right.evaluate(row, frame);
      if (a !== null && b !== null && compare(a, b) === 0) return null;
      return left === given ? a : given.evaluate(row, frame);
    },
  };
}

function extreme({ args, name }: Call, sign: 1 | -1): Operand {
  const types = args.map((argument) => argument.type);
  const comparedAs = extremeType(types, name);
  const operands = args.map((argument) => convert(argument, comparedAs));
  const compare = comparator(comparedAs);
  const winner: Operand = {
    type: comparedAs,
    nullable: anyNullable(operands),
    evaluate(row, frame) {
      let best: Value = null;
      for (const operand of operands) {
        const value = operand.evaluate(row, frame);
        if (value === null) return null;
        if (best === null || sign * compare(value, best) > 0) best = value;
      }
      return best;
    },
  };
  return isTemporal(comparedAs) ? convert(winner, unify(types, name)) : winner;
}

/** Beside a date, everything is compared as one. JSON is compared as text. */
function extremeType(types: readonly SqlType[], name: string): SqlType {
  const temporal = types.filter((type) => isTemporal(type));
  if (temporal.some((type) => type.kind !== 'time')) return unify(temporal, name);
  const type = unify(types, name);
  if (type.kind === 'string' || !(isText(type) || type.kind === 'json')) return type;
  return stringType(displayLength(type), mergeCollations(types, name).collation);
}

/** How many of the ascending bounds the first argument reaches. */
function interval({ args }: Call): Operand {
  const exact = args.every(({ type }) => type.kind === 'integer' || type.kind === 'decimal');
  const [subject, ...bounds]: Operand[] = args.map((argument) => (exact ? decimal : double).read(argument));
  const compare: (a: Present, b: Present) => number = comparator(subject.type);
  return {
    type: BIGINT,
    nullable: false,
    evaluate(row, frame) {
      const value = subject.evaluate(row, frame);
      if (value === null) return -1;
      const above = bounds.findIndex(({ evaluate }) => compare(evaluate(row, frame) ?? value, value) > 0);
      return above < 0 ? bounds.length : above;
    },
  };
}
