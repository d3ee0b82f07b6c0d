/** AND, OR and CASE, which evaluate only as much as they need. */
import { comparable, comparator, convert, truth, unify } from '../../values/index.js';
import type { CaseExpression } from '../../syntax/index.js';
import type { Frame } from '../../context.js';
import type { Evaluate } from '../../values/operand.js';
import { BOOLEAN } from '../../values/type.js';
import type { Row } from '../../values/value.js';
import { type Bound, compose, converted, NULL_LITERAL } from '../bound.js';
import type { Scope } from './scope.js';

export function connect(connective: 'and' | 'or', operands: readonly Bound[]): Bound {
  if (operands.length === 1) return operands[0];
  const decisive = connective === 'or';
  return compose(connective, operands, (args) => {
    const tests = args.map((arg) => truth(arg));
    const evaluate: Evaluate = (row, frame) => {
      let unknown = false;
      for (const test of tests) {
        const result = test(row, frame);
        if (result === decisive) return Number(decisive);
        unknown ||= result === null;
      }
      return unknown ? null : Number(!decisive);
    };
    const implies = { kind: decisive ? 'any' : 'all', facts: args.map((arg) => arg.implies) } as const;
    return { type: BOOLEAN, nullable: args.some((arg) => arg.nullable), evaluate, connective, implies };
  });
}

export function negate(operand: Bound): Bound {
  return compose('not', [operand], ([arg]) => {
    const test = truth(arg);
    const evaluate: Evaluate = (row, frame) => {
      const result = test(row, frame);
      return result === null ? null : Number(!result);
    };
    return { type: BOOLEAN, nullable: arg.nullable, evaluate };
  });
}

export function bindCase({ operand, branches, otherwise }: CaseExpression, scope: Scope): Bound {
  const bind = scope.binder.expression;
  const subject = operand ? [bind(operand, scope)] : [];
  const pairs = branches.map(({ when, then }) => [bind(when, scope), bind(then, scope)]);
  const results = [...pairs.map(([, then]) => then), otherwise ? bind(otherwise, scope) : NULL_LITERAL];
  const conditions = [...subject, ...pairs.map(([when]) => when)];

  return compose(operand ? 'case of' : 'case', [...conditions, ...results], (args) => {
    const choose = (operand ? firstEqual : firstTrue)(args.slice(0, conditions.length));
    const outcomes = args.slice(conditions.length);
    const type = unify(outcomes.map((outcome) => outcome.type));
    const values = outcomes.map((outcome) => converted(outcome, convert(outcome, type)));
    const nullable = values.some((value) => value.nullable);
    return { type, nullable, evaluate: (row, frame) => values[choose(row, frame)].evaluate(row, frame) };
  });
}

/** Gives the position of a branch; one past the last means ELSE. */
type Choose = (row: Row, frame: Frame) => number;

function firstTrue(conditions: readonly Bound[]): Choose {
  const tests = conditions.map((condition) => truth(condition));
  return (row, frame) => {
    let branch = 0;
    while (branch < tests.length && !tests[branch](row, frame)) branch++;
    return branch;
  };
}

function firstEqual([subject, ...candidates]: readonly Bound[]): Choose {
  // Each candidate is compared with the subject in a type of its own, but the subject is evaluated once.
  const held = { type: subject.type, nullable: false, evaluate: (row: Row) => row[0] };
  const tests = candidates.map((candidate) => {
    const { type, operands } = comparable([held, candidate], 'case');
    return { compare: comparator(type), subject: operands[0], candidate: converted(candidate, operands[1]) };
  });
  return (row, frame) => {
    const value = [subject.evaluate(row, frame)];
    if (value[0] === null) return tests.length;
    const branch = tests.findIndex((test) => {
      const [a, b] = [test.subject.evaluate(value, frame), test.candidate.evaluate(row, frame)];
      return a !== null && b !== null && test.compare(a, b) === 0;
    });
    return branch < 0 ? tests.length : branch;
  };
}
