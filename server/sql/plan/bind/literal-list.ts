/** `IN` with thousands of plain integers or strings, as an ORM writes it. One of them is compiled, and stands for all. */
import { hash } from 'node:crypto';
import type { PlanContext } from '../../context.js';
import type { Expression, Literal } from '../../syntax/index.js';
import { COERCIBILITY, comparable, stringType } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT } from '../../values/type.js';
import { type Bound, compose, converted, leaf } from '../bound.js';
import { membership } from './comparison.js';

const MIN_LITERALS = 256;
const LITERALS_PER_TERM = 2;
const MAX_SAFE_DIGITS = 15;

/** Nothing unless the list is of that kind. */
export function amongLiterals(operand: Bound, list: readonly Expression[], context: PlanContext): Bound | undefined {
  if (list.length < MIN_LITERALS || ['date', 'time', 'datetime', 'timestamp'].includes(operand.type.kind))
    return undefined;
  const isText = context.collation !== 'binary' && list.every(isPlainString);
  if (!isText && !list.every(isSafeInteger)) return undefined;
  context.countTerms(list.length / LITERALS_PER_TERM);
  const texts = (list as readonly Literal[]).map(({ text }) => text);
  const type = isText ? stringType(0, context.collation, COERCIBILITY.coercible) : BIGINT;
  // It is evaluated on a row that holds one of the literals.
  const item: Operand = { type, nullable: false, constant: true, evaluate: (row) => row[0] };
  const items = leaf(`${type.kind} ${hash('sha256', JSON.stringify(texts), 'base64')}`, item);

  return compose('in', [operand, items], ([subject]) => {
    const { type: common, operands } = comparable([subject, item, item], ' IN ');
    const { evaluate } = operands[1];
    return membership({ column: subject.column, value: converted(subject, operands[0]) }, common, {
      count: texts.length,
      nullable: operands[1].nullable,
      values: (_, frame) => texts.map((text) => evaluate([isText ? text : Number(text)], frame)),
    });
  });
}

function isPlainString(node: Expression): boolean {
  return node.kind === 'literal' && node.type === 'string' && node.charset === undefined;
}

function isSafeInteger(node: Expression): boolean {
  return node.kind === 'literal' && node.type === 'integer' && node.text.length <= MAX_SAFE_DIGITS;
}
