/** Makers of the commonest nodes, which give every node of a kind the same shape in memory. */
import type { CallExpression, Expression, Literal } from '../ast/expression.js';

/** A node while it is being built. */
export type Draft<Node> = { -readonly [Key in keyof Node]: Node[Key] };

export function literal(type: Literal['type'], text: string, charset?: string): Literal {
  return { kind: 'literal', type, text, charset };
}

export function call(name: string, args: readonly Expression[], keyword?: string, database?: string): CallExpression {
  return { kind: 'call', name, args, keyword, database };
}
