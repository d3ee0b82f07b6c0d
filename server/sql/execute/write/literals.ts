/** A dump's INSERT has thousands of plain literals. They skip the binder, and those of one column share a conversion. */
import type { ColumnDefinition } from '../../catalog/schema.js';
import type { Frame } from '../../context.js';
import type { Expression, Literal } from '../../syntax/index.js';
import { assigner, Decimal, decimalType, literalValue, stringType } from '../../values/index.js';
import type { TypedValue } from '../../values/operand.js';
import { BIGINT, type CollationName, type SqlType } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import type { Writing } from './row-steps.js';
import type { Assign, Setter } from './setters.js';

const MAX_DIGITS = 65;
/** Any number of this many digits is a safe integer. */
const MAX_SAFE_DIGITS = 15;
const LONGEST_TEXT = 2 ** 32 - 1;

/** The literals that a statement gives to one column. */
export class ColumnLiterals {
  private readonly assigners = new Map<string, Assign>();
  private assignInteger: Assign | undefined = undefined;
  private assignText: Assign | undefined = undefined;

  constructor(
    private readonly column: ColumnDefinition,
    readonly slot: number,
    private readonly collation: CollationName,
  ) {}

  /** Nothing unless the expression is a plain literal. */
  setterOf(expression: Expression): Setter | undefined {
    const literal = this.column.generated ? undefined : plainLiteral(expression, this.collation);
    if (!literal) return undefined;
    const { type, value } = literal;
    return { slot: this.slot, evaluate: () => value, assign: this.assignerFrom(type) };
  }

  /** What the column stores for a simple literal. */
  convert(literal: Literal, frame: Frame, rowNumber: number): Value {
    const { collation } = this;
    if (literal.type === 'integer') {
      return (this.assignInteger ??= this.assignerFrom(BIGINT))(Number(literal.text), frame, rowNumber);
    }
    if (literal.type === 'string' && collation !== 'binary') {
      return (this.assignText ??= this.assignerFrom(stringType(0, collation)))(literal.text, frame, rowNumber);
    }
    const { type, value } = literalValue(literal, collation);
    return this.assignerFrom(type)(value, frame, rowNumber);
  }

  private assignerFrom(type: SqlType): Assign {
    const { assigners, column } = this;
    const family = familyOf(type);
    let assign = assigners.get(family);
    if (!assign) assigners.set(family, (assign = assigner(widest(type), column.type, column.name)));
    return assign;
  }
}

/** One list of setters for all the rows of simple literals. It reads the row that `writing` has in hand. */
export function simpleRowSetters(
  columns: readonly ColumnLiterals[],
  rows: readonly (readonly Expression[])[],
  writing: Writing,
): Setter[] {
  return columns.map((column, at) => ({
    slot: column.slot,
    evaluate: (_, frame) => column.convert(rows[writing.rowNumber - 1][at] as Literal, frame, writing.rowNumber),
    assign: (value) => value,
  }));
}

/** Whether it is a literal that nothing can be wrong with until it is stored. */
export function isSimpleLiteral(expression: Expression): boolean {
  if (expression.kind !== 'literal' || expression.charset !== undefined) return false;
  const { type, text } = expression;
  const isNumber = type === 'integer' || type === 'decimal';
  return isNumber ? text.length <= MAX_SAFE_DIGITS : type === 'string' || type === 'null';
}

function plainLiteral(expression: Expression, collation: CollationName): TypedValue | undefined {
  const isNegated = expression.kind === 'call' && expression.name === 'negate' && expression.database === undefined;
  const node = isNegated ? expression.args[0] : expression;
  if (node.kind !== 'literal' || !['integer', 'decimal', 'string', 'hex', 'null'].includes(node.type)) return undefined;
  const { type, value } = literalValue(node, collation);
  if (type.kind === 'integer' && type.unsigned) return undefined;
  if (!isNegated) return { type, value };
  if (typeof value === 'number') return { type, value: 0 - value };
  return value instanceof Decimal ? { type, value: value.negate() } : undefined;
}

function familyOf(type: SqlType): string {
  if (type.kind === 'string') return type.numeric ? 'hex' : type.collation;
  return type.kind === 'decimal' ? `decimal ${type.scale}` : type.kind;
}

/** The type that holds every literal of the same family. */
function widest(type: SqlType): SqlType {
  if (type.kind === 'integer') return BIGINT;
  if (type.kind === 'decimal') return decimalType(MAX_DIGITS, type.scale);
  return type.kind === 'string' ? { ...type, ...stringType(LONGEST_TEXT, type.collation, type.coercibility) } : type;
}
