import type { Expression, TableReference } from '../../syntax/index.js';

type Node = Expression | TableReference;

/** How many expressions and tables pass `test`, anywhere in a piece of a syntax tree, subqueries included. */
export function countNodes(tree: unknown, test: (node: Node) => boolean): number {
  if (typeof tree !== 'object' || tree === null) return 0;
  let count = 'kind' in tree && test(tree as Node) ? 1 : 0;
  for (const child of Object.values(tree)) count += countNodes(child, test);
  return count;
}

export function countReferences(tree: unknown, name: string): number {
  return countNodes(tree, (node) => node.kind === 'table' && node.database === undefined && node.name === name);
}

export function referencesByName(tree: unknown): Map<string, number> {
  const counts = new Map<string, number>();
  countNodes(tree, (node) => {
    if (node.kind === 'table' && node.database === undefined) counts.set(node.name, (counts.get(node.name) ?? 0) + 1);
    return false;
  });
  return counts;
}

export function readsPast(tree: unknown): boolean {
  return countNodes(tree, (node) => node.kind === 'table' && node.asOf !== undefined) > 0;
}
