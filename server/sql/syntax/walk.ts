import type { Expression, Over } from './ast/expression.js';

/** The expressions directly under one, in the order written. Those inside a subquery are not among them. */
export function childExpressions(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'literal':
    case 'column':
    case 'parameter':
    case 'user-variable':
    case 'system-variable':
    case 'subquery':
    case 'exists':
    case 'default':
    case 'inserted-value':
      return [];
    case 'call':
      return node.args;
    case 'comparison':
      return [node.left, node.right];
    case 'quantified':
      return [node.left];
    case 'and':
    case 'or':
      return node.operands;
    case 'between':
      return [node.operand, node.low, node.high];
    case 'in':
      return [node.operand, ...node.list];
    case 'row':
      return node.items;
    case 'cast':
    case 'convert':
    case 'collate':
      return [node.operand];
    case 'assignment':
      return [node.value];
    case 'match':
      return [...node.columns, node.against];
    case 'case':
      return [node.operand, ...node.branches.flatMap(({ when, then }) => [when, then]), node.otherwise].filter(
        (child) => child !== undefined,
      );
    case 'aggregate':
      return [...node.args, ...(node.orderBy ?? []).map((item) => item.expression), ...windowExpressions(node.over)];
    case 'window':
      return [...node.args, ...windowExpressions(node.over)];
  }
}

function windowExpressions(over: Over | undefined): Expression[] {
  return typeof over === 'object' ? [...over.partitionBy, ...over.orderBy.map((item) => item.expression)] : [];
}
