/** A compiled expression, with what the optimizer may know of it. */
import { hash } from 'node:crypto';
import type { Frame } from '../context.js';
import { statementTooLarge } from '../errors/limits.js';
import type { ListKeys } from '../execute/query/index-scan.js';
import { KeptArguments, oncePerStatement } from '../execute/query/waiting.js';
import type { ComparisonOperator } from '../syntax/index.js';
import type { Decimal } from '../values/index.js';
import type { Operand } from '../values/operand.js';
import { NULL_TYPE, type SqlType } from '../values/type.js';
import type { Row, Value } from '../values/value.js';
import type { Column, Source } from './block.js';

export interface Bound extends Operand {
  /** The same for expressions that are written alike over the same columns. */
  readonly key: string;
  readonly args: readonly Bound[];
  /** How many expressions it is made of. One that is used twice counts twice, as it is evaluated twice. */
  readonly size: number;
  /** Of this block and of enclosing ones. */
  readonly reads: readonly Column[];
  /** It has an effect, or may give another value for the same row. */
  readonly varies: boolean;
  /** It may throw `Pending`. */
  readonly waits: boolean;
  /** Set when it is a column of this block and nothing more. */
  readonly column?: Column;
  /** Set on AND and OR. */
  readonly connective?: 'and' | 'or';
  /** A fact that holds whenever the expression is true. */
  readonly implies?: Fact;
}

/** One side of a comparison, converted to the type that it is compared in. */
export interface Side {
  /** Set if, before conversion, it was a column. */
  readonly column: Column | undefined;
  readonly value: Bound;
}

export interface Comparison {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperator;
  readonly type: SqlType;
  readonly left: Side;
  readonly right: Side;
}

export type Fact =
  | Comparison
  | { readonly kind: 'all' | 'any'; readonly facts: readonly (Fact | undefined)[] }
  | { readonly kind: 'null'; readonly column: Column; readonly negated: boolean }
  | { readonly kind: 'match'; readonly source: Source; readonly index: string; readonly keys: ListKeys }
  | { readonly kind: 'like'; readonly column: Column; readonly pattern: Bound }
  | {
      readonly kind: 'among';
      readonly column: Column;
      readonly type: SqlType;
      /** Absent if a subquery gives the values, which are then unknown while planning. */
      readonly count: number | undefined;
      /** The same throughout a statement; `undefined` if they are too many to list. May throw `Pending`. */
      readonly values: (row: Row, frame: Frame) => readonly Value[] | undefined;
    };

const NONE: readonly never[] = [];
const MAX_SIZE = 1_000_000;
const MAX_KEY_LENGTH = 1024;
let uniqueKeys = 0;

/** The key of an expression that equals no other. */
export function uniqueKey(): string {
  return `#${uniqueKeys++}`;
}

type Traits = Partial<Pick<Bound, 'reads' | 'varies' | 'waits' | 'column'>>;

/** An expression with no arguments. */
export function leaf(key: string, operand: Operand, traits?: Traits): Bound {
  return {
    type: operand.type,
    nullable: operand.nullable,
    evaluate: operand.evaluate,
    literal: operand.literal,
    constant: operand.constant,
    key,
    args: NONE,
    size: 1,
    reads: traits?.reads ?? NONE,
    varies: traits?.varies ?? false,
    waits: traits?.waits ?? false,
    column: traits?.column,
    connective: undefined,
    implies: undefined,
  };
}

export function literal(type: SqlType, value: Value, key: string): Bound {
  return leaf(key, { type, nullable: value === null, evaluate: () => value, literal: { value }, constant: true });
}

export const NULL_LITERAL = literal(NULL_TYPE, null, 'null');

export function readSlot(column: Column, type: SqlType, nullable: boolean): Bound {
  const { block, slot } = column;
  return leaf(`$${block.level}.${slot}`, { type, nullable, evaluate: (row) => row[slot] }, { reads: [column], column });
}

export function readsOf(expressions: readonly { readonly reads: readonly Column[] }[]): readonly Column[] {
  const reading = expressions.filter(({ reads }) => reads.length > 0);
  return reading.length <= 1 ? (reading[0]?.reads ?? NONE) : [...new Set(reading.flatMap(({ reads }) => reads))];
}

type Compiled = Operand & Partial<Pick<Bound, 'varies' | 'waits' | 'reads' | 'implies' | 'connective'>>;

/**
 * Builds an expression over arguments. It inherits what they read and do, is computed once in a statement if they are
 * all constant, and is made safe to evaluate again if one of them waits.
 */
export function compose(name: string, args: readonly Bound[], compile: (args: readonly Bound[]) => Compiled): Bound {
  const size = args.reduce((sum, arg) => sum + arg.size, 1);
  if (size > MAX_SIZE) throw statementTooLarge(MAX_SIZE, 'terms in one expression, with derived columns spelled out');
  const waits = args.some((arg) => arg.waits);
  const kept = waits && !args.every(isRepeatable) ? new KeptArguments() : undefined;
  const keep = (arg: Bound) => (kept && !isRepeatable(arg) ? { ...arg, evaluate: kept.keep(arg.evaluate) } : arg);
  const compiled = compile(kept ? args.map(keep) : args);

  const reads = readsOf(compiled.reads ? [...args, { reads: compiled.reads }] : args);
  const varies = compiled.varies === true || args.some((arg) => arg.varies);
  const constant = !varies && reads.length === 0 && args.every((arg) => arg.constant);
  const evaluate = kept?.releaseAfter(compiled.evaluate) ?? compiled.evaluate;
  // A function may hand back an argument, whose facts are not the call's.
  const own = args.includes(compiled as Bound) ? undefined : compiled;
  return {
    type: compiled.type,
    nullable: compiled.nullable,
    evaluate: constant && !compiled.literal ? oncePerStatement(evaluate) : evaluate,
    literal: compiled.literal,
    constant,
    key: `${name}(${shortened(args.map((arg) => arg.key).join())})`,
    args,
    size,
    reads,
    varies,
    waits: compiled.waits === true || waits,
    column: undefined,
    connective: own?.connective,
    implies: own?.implies,
  };
}

function shortened(key: string): string {
  return key.length <= MAX_KEY_LENGTH ? key : `#${hash('sha256', key, 'base64')}`;
}

/** Evaluating it again gives the same value, without effects. A constant that waits holds a subquery's kept result. */
function isRepeatable({ literal, column, constant, waits }: Bound): boolean {
  return literal !== undefined || column !== undefined || (constant === true && waits);
}

/** `original`, as `operand` converts it. */
export function converted(original: Bound, operand: Operand): Bound {
  if (operand === original) return original;
  const hoist = original.constant && !operand.literal;
  return {
    ...original,
    type: operand.type,
    nullable: operand.nullable,
    evaluate: hoist ? oncePerStatement(operand.evaluate) : operand.evaluate,
    literal: operand.literal,
    column: undefined,
  };
}

/** A DECIMAL carries extra digits while it is computed. They go before it is grouped, or stored in a derived table. */
export function asShown(bound: Bound): Bound {
  const { type, evaluate } = bound;
  if (type.kind !== 'decimal' || bound.column?.source) return bound;
  return converted(bound, {
    type,
    nullable: bound.nullable,
    evaluate: (row, frame) => (evaluate(row, frame) as Decimal | null)?.round(type.scale) ?? null,
  });
}
