/**
 * How a function is declared. Most give NULL if any argument is NULL, and need only their parameters, the type of their
 * result, and a computation over plain values:
 *
 *     strcmp: scalar([text, text], BIGINT, (a, b, _frame, site) => Math.sign(site.shared.compare(a, b)))
 *
 * One whose code depends on its arguments' types is written with `define`, and builds its closure with `apply`.
 */
import type { Frame } from '../context.js';
import { type Collation, collationOf, mergeCollations } from '../values/index.js';
import type { Evaluate, Operand } from '../values/operand.js';
import type { SqlType } from '../values/type.js';
import type { Value } from '../values/value.js';
import type { Call, ScalarFunction } from './types.js';

/** Functions by their lower-case names. */
export type Chapter = Readonly<Record<string, ScalarFunction>>;

export type Present = NonNullable<Value>;

/** An operand whose values are known to be `T`s or NULL. */
export interface Typed<T> extends Operand {
  readonly holds?: [T];
}

export interface Parameter<T> {
  /** Converts an argument to what the function computes with. */
  read(argument: Operand, site: Site): Typed<T>;
  /** Whether it takes part in choosing the call's collation. */
  readonly collates?: boolean;
  /** What stands for an argument that is left out. */
  readonly absent?: Operand;
}

/** A call, with the collation that its text arguments agree on. */
export interface Site extends Call {
  readonly shared: Collation;
  readonly coercibility: number;
}

export type ResultType = SqlType | ((site: Site) => SqlType);

type ValuesOf<List extends readonly unknown[]> = {
  -readonly [I in keyof List]: List[I] extends Parameter<infer T> ? T : List[I] extends Typed<infer T> ? T : never;
};
type Compute<List extends readonly unknown[], Extra extends unknown[], Result> = (
  ...values: [...ValuesOf<List>, ...Extra]
) => Result;
type Untyped = (...values: unknown[]) => Value;

export function define(minArgs: number, maxArgs: number, compile: ScalarFunction['compile']): ScalarFunction {
  return { minArgs, maxArgs, compile };
}

/** Marks a function that reads the session or the clock. */
export function perStatement(definition: ScalarFunction): ScalarFunction {
  return { ...definition, varies: 'statement' };
}

/** Marks a function that has an effect, or gives a new value each time. */
export function perCall(definition: ScalarFunction): ScalarFunction {
  return { ...definition, varies: 'call' };
}

/** A function that is NULL exactly when an argument is. */
export function scalar<const List extends readonly Parameter<unknown>[]>(
  parameters: List,
  result: ResultType,
  compute: Compute<List, [Frame, Site], Present>,
): ScalarFunction {
  return declare(parameters, result, compute as Untyped, false);
}

/** A function that is NULL when an argument is, and for some other arguments too. */
export function scalarOrNull<const List extends readonly Parameter<unknown>[]>(
  parameters: List,
  result: ResultType,
  compute: Compute<List, [Frame, Site], Value>,
): ScalarFunction {
  return declare(parameters, result, compute as Untyped, true);
}

export function apply<const List extends readonly Operand[]>(
  operands: List,
  type: SqlType,
  compute: Compute<List, [Frame], Present>,
): Operand {
  return { type, nullable: anyNullable(operands), evaluate: unlessNull(operands, compute as Untyped) };
}

export function applyOrNull<const List extends readonly Operand[]>(
  operands: List,
  type: SqlType,
  compute: Compute<List, [Frame], Value>,
): Operand {
  return { type, nullable: true, evaluate: unlessNull(operands, compute as Untyped) };
}

export function anyNullable(operands: readonly Operand[]): boolean {
  return operands.some((operand) => operand.nullable);
}

/** `collating` are the arguments that have a say in the collation. */
export function siteOf(call: Call, collating: readonly Operand[]): Site {
  const types = collating.map((argument) => argument.type);
  const { collation, coercibility } = mergeCollations(types, call.name, call.collation);
  return { ...call, shared: collationOf(collation), coercibility };
}

function declare(parameters: readonly Parameter<unknown>[], result: ResultType, compute: Untyped, mayBeNull: boolean) {
  const required = parameters.filter((parameter) => !parameter.absent).length;
  return define(required, parameters.length, (call) => {
    const site = siteOf(
      call,
      call.args.filter((_, position) => parameters[position].collates),
    );
    const operands = parameters.map((parameter, position) =>
      position < call.args.length ? parameter.read(call.args[position], site) : (parameter.absent as Operand),
    );
    return {
      type: typeof result === 'function' ? result(site) : result,
      nullable: mayBeNull || anyNullable(operands),
      evaluate: unlessNull(operands, compute, site),
    };
  });
}

/** The usual counts of arguments have closures of their own, which allocate nothing. */
function unlessNull(operands: readonly Operand[], compute: Untyped, site?: Site): Evaluate {
  const evaluators = operands.map((operand) => operand.evaluate);
  const [first, second, third] = evaluators;
  if (operands.length === 1) {
    return (row, frame) => {
      const value = first(row, frame);
      return value === null ? null : compute(value, frame, site);
    };
  }
  if (operands.length === 2) {
    return (row, frame) => {
      const a = first(row, frame);
      const b = second(row, frame);
      return a === null || b === null ? null : compute(a, b, frame, site);
    };
  }
  if (operands.length === 3) {
    return (row, frame) => {
      const a = first(row, frame);
      const b = second(row, frame);
      const c = third(row, frame);
      return a === null || b === null || c === null ? null : compute(a, b, c, frame, site);
    };
  }
  return (row, frame) => {
    const values = evaluators.map((evaluate) => evaluate(row, frame));
    return values.includes(null) ? null : compute(...values, frame, site);
  };
}
