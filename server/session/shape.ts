/**
 * Most applications send one statement again and again with other literals. Its shape is its text with a placeholder for
 * each literal, and statements of one shape can share a plan, as far as a parameter acts exactly as the literal would.
 */
import { Lexer, type Expression, type Statement } from '../sql/syntax/index.js';
import { collationOf } from '../sql/values/index.js';
import type { TypedValue } from '../sql/values/operand.js';
import { decimalParameter, integerParameter, textParameter } from './parameters.js';
import type { Dialect } from './plan-context.js';

const SHAPED_VERBS = new Set(['SELECT', 'INSERT', 'REPLACE', 'UPDATE', 'DELETE']);
const MAX_LITERALS = 256;
/** Any number of this many digits is a safe integer. */
const MAX_DIGITS = 15;

export interface Shape {
  readonly text: string;
  readonly values: readonly TypedValue[];
  readonly sql: string;
  /** Where each literal starts and ends in `sql`. */
  readonly bounds: readonly number[];
}

/** Nothing, unless `sql` is a single query or write with some literals. */
export function shapeOf(sql: string, dialect: Dialect): Shape | undefined {
  const lexer = new Lexer(sql, dialect.mode, 0);
  if (!SHAPED_VERBS.has(lexer.key)) return undefined;
  const values: TypedValue[] = [];
  const bounds: number[] = [];
  let text = '';
  let copied = 0;
  for (lexer.advance(); lexer.type !== 'end'; lexer.advance()) {
    if (lexer.type === 'invalid' || lexer.key === '?' || (lexer.key === ';' && lexer.end < sql.length))
      return undefined;
    const value = valueOf(lexer, dialect);
    if (!value) continue;
    if (values.push(value) > MAX_LITERALS) return undefined;
    bounds.push(lexer.start, lexer.end);
    text += sql.slice(copied, lexer.start) + '?';
    copied = lexer.end;
  }
  return values.length > 0 ? { text: text + sql.slice(copied), values, sql, bounds } : undefined;
}

/** Puts back the literals that cannot be parameters. */
export function fillShape(
  { sql, values, bounds }: Shape,
  parameters: ReadonlySet<number>,
): Pick<Shape, 'text' | 'values'> {
  let text = '';
  let copied = 0;
  const kept = values.filter((_, index) => {
    if (!parameters.has(index)) return false;
    text += sql.slice(copied, bounds[2 * index]) + '?';
    copied = bounds[2 * index + 1];
    return true;
  });
  return { text: text + sql.slice(copied), values: kept };
}

function valueOf({ type, value }: Lexer, { collation }: Dialect): TypedValue | undefined {
  if (type === 'integer' && value.length <= MAX_DIGITS) return integerParameter(Number(value));
  if (type === 'decimal' && value.length <= MAX_DIGITS) return decimalParameter(value);
  const isText = type === 'string' && collation !== 'binary' && collationOf(collation).charset.findForeign(value) < 0;
  return isText ? textParameter(value, collation) : undefined;
}

/** The parameters that are only compared with a column or stored in one, and so leave no trace in the result's columns. */
export function interchangeableParameters(statement: Statement): Set<number> {
  return new Set(plainOperands(statement).flatMap(parameterIn));
}

function plainOperands(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case 'select':
      return statement.query.kind === 'select' ? comparedWithColumns(statement.query.where) : [];
    case 'delete':
      return comparedWithColumns(statement.where);
    case 'update':
      return [...statement.assignments.map(({ value }) => value), ...comparedWithColumns(statement.where)];
    case 'insert':
      return [
        ...(statement.source.kind === 'rows' ? statement.source.rows.flat() : []),
        ...(statement.onDuplicate ?? []).map(({ value }) => value),
      ];
    default:
      return [];
  }
}

function comparedWithColumns(condition: Expression | undefined): readonly Expression[] {
  switch (condition?.kind) {
    case 'and':
    case 'or':
      return condition.operands.flatMap(comparedWithColumns);
    case 'comparison':
      return condition.left.kind === 'column' ? [condition.right] : [];
    case 'between':
      return condition.operand.kind === 'column' ? [condition.low, condition.high] : [];
    case 'in':
      return condition.operand.kind === 'column' ? condition.list : [];
    default:
      return [];
  }
}

/** Of `?`, `column + ?` and `column - ?`. */
function parameterIn(operand: Expression): number[] {
  const isStep = operand.kind === 'call' && ['+', '-'].includes(operand.name) && operand.args[0].kind === 'column';
  const value = isStep ? operand.args[1] : operand;
  return value.kind === 'parameter' ? [value.index] : [];
}
