/** Three-valued logic, but for AND and OR, which the planner takes apart. */
import { truth } from '../../values/index.js';
import { BOOLEAN } from '../../values/type.js';
import { anyNullable, type Chapter, define } from '../define.js';

export const LOGIC: Chapter = {
  not: define(1, 1, ({ args: [operand] }) => {
    const test = truth(operand);
    return {
      type: BOOLEAN,
      nullable: operand.nullable,
      evaluate(row, frame) {
        const holds = test(row, frame);
        return holds === null ? null : Number(!holds);
      },
    };
  }),
  xor: define(2, 2, ({ args }) => {
    const [left, right] = args.map((operand) => truth(operand));
    return {
      type: BOOLEAN,
      nullable: anyNullable(args),
      evaluate(row, frame) {
        const a = left(row, frame);
        const b = a === null ? null : right(row, frame);
        return b === null ? null : Number(a !== b);
      },
    };
  }),
  isnull: nullTest(1, 0),
  'is null': nullTest(1, 0),
  'is not null': nullTest(0, 1),
  'is true': truthTest((holds) => holds === true),
  'is not true': truthTest((holds) => holds !== true),
  'is false': truthTest((holds) => holds === false),
  'is not false': truthTest((holds) => holds !== false),
};

function nullTest(ifNull: number, otherwise: number) {
  return define(1, 1, ({ args: [{ evaluate }] }) => ({
    type: BOOLEAN,
    nullable: false,
    evaluate: (row, frame) => (evaluate(row, frame) === null ? ifNull : otherwise),
  }));
}

function truthTest(accepts: (holds: boolean | null) => boolean) {
  return define(1, 1, ({ args: [operand] }) => {
    const test = truth(operand);
    return { type: BOOLEAN, nullable: false, evaluate: (row, frame) => Number(accepts(test(row, frame))) };
  });
}
