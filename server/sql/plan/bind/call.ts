/** Operators and functions, built in or stored. */
import type { WaitingFunction } from '../../context.js';
import { resumable } from '../../execute/query/waiting.js';
import { findFunction, wrongParameterCount } from '../../functions/index.js';
import type { Call } from '../../functions/types.js';
import { type CallExpression, type Expression, printExpression } from '../../syntax/index.js';
import { comparable } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { type Bound, compose, converted, type Fact } from '../bound.js';
import type { Scope } from './scope.js';

export function bindCall(expression: CallExpression, scope: Scope): Bound {
  return applyFunction(
    expression,
    expression.args.map((arg) => scope.binder.expression(arg, scope)),
    scope,
  );
}

/** Calls the function that `expression` names on arguments that are already bound. */
export function applyFunction(expression: CallExpression, operands: readonly Bound[], scope: Scope): Bound {
  const { name, keyword, database } = expression;
  const builtIn = database === undefined ? findFunction(name) : undefined;
  if (!builtIn) {
    return compose(`${database ?? ''}.${name}`, operands, (args) =>
      waiting(scope.context.storedFunction(database, name, args), args),
    );
  }
  if (operands.length < builtIn.minArgs || operands.length > builtIn.maxArgs) throw wrongParameterCount(name);

  return compose(keyword === undefined ? name : `${name} ${keyword}`, operands, (args) => {
    const compiled = builtIn.compile({ ...callOf(expression, args, scope), keyword });
    if ('call' in compiled) return waiting(compiled, args);
    const { type, nullable, evaluate, literal } = compiled;
    return { type, nullable, evaluate, literal, varies: builtIn.varies === 'call', implies: factOf(name, args, scope) };
  });
}

export function callOf(expression: Expression & { name: string }, args: readonly Operand[], { context }: Scope): Call {
  const { mode, collation } = context;
  return { name: expression.name, args, keyword: undefined, mode, collation, text: () => printExpression(expression) };
}

function waiting(called: WaitingFunction, args: readonly Bound[]) {
  const evaluate = resumable((row, frame) =>
    called.call(
      args.map((arg) => arg.evaluate(row, frame)),
      frame,
    ),
  );
  return { type: called.type, nullable: called.nullable, evaluate, varies: true, waits: true };
}

function factOf(name: string, args: readonly Bound[], { context }: Scope): Fact | undefined {
  const column = args[0]?.column;
  if (!column) return undefined;
  if (name === 'is null' || name === 'is not null') return { kind: 'null', column, negated: name === 'is not null' };

  const [subject, pattern] = args;
  if (name !== 'like' || args.length > 2 || context.mode.noBackslashEscapes) return undefined;
  if (subject.type.kind !== 'string' || pattern.type.kind !== 'string') return undefined;
  const { type, operands } = comparable([subject, pattern], name);
  const ordersAsTheIndex = type.kind === 'string' && type.collation === subject.type.collation;
  return ordersAsTheIndex ? { kind: 'like', column, pattern: converted(pattern, operands[1]) } : undefined;
}
