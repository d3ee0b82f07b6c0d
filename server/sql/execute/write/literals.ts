/** A dump's INSERT has thousands of plain literals. They skip the binder, and those of one column share a conversion. */
import type { ColumnDefinition } from '../../catalog/schema.js';
import type { Expression } from '../../syntax/index.js';
import { assigner, Decimal, decimalType, literalValue, stringType } from '../../values/index.js';
import type { TypedValue } from '../../values/operand.js';
import { BIGINT, type CollationName, type SqlType } from '../../values/type.js';
import type { Assign, Setter } from './setters.js';

const MAX_DIGITS = 65;
const LONGEST_TEXT = 2 ** 32 - 1;

/** Gives a setter for the column, if the expression is such a literal. */
export function literalSetters(
  column: ColumnDefinition,
  slot: number,
  collation: CollationName,
): (expression: Expression) => Setter | undefined {
  const assigners = new Map<string, Assign>();
  return (expression) => {
    const literal = column.generated ? undefined : plainLiteral(expression, collation);
    if (!literal) return undefined;
    const { type, value } = literal;
    const family =
      type.kind === 'decimal' ? `decimal ${type.scale}` : type.kind === 'string' ? type.collation : type.kind;
    let assign = assigners.get(family);
    if (!assign) assigners.set(family, (assign = assigner(widest(type), column.type, column.name)));
    return { slot, evaluate: () => value, assign };
  };
}

function plainLiteral(expression: Expression, collation: CollationName): TypedValue | undefined {
  const isNegated = expression.kind === 'call' && expression.name === 'negate' && expression.database === undefined;
  const node = isNegated ? expression.args[0] : expression;
  if (node.kind !== 'literal' || !['integer', 'decimal', 'string', 'null'].includes(node.type)) return undefined;
  const { type, value } = literalValue(node, collation);
  if (typeof value === 'bigint') return undefined;
  if (!isNegated) return { type, value };
  if (typeof value === 'number') return { type, value: 0 - value };
  return value instanceof Decimal ? { type, value: value.negate() } : undefined;
}

/** The type that holds every literal of the same family. */
function widest(type: SqlType): SqlType {
  if (type.kind === 'integer') return BIGINT;
  if (type.kind === 'decimal') return decimalType(MAX_DIGITS, type.scale);
  return type.kind === 'string' ? stringType(LONGEST_TEXT, type.collation) : type;
}
