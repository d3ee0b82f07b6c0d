/** What can be told about a condition from its form. */
import { Pending } from '../../../../engine/index.js';
import type { Test } from '../../execute/query/block-row.js';
import { truth } from '../../values/index.js';
import { connect } from '../bind/logic.js';
import { type Column, type JoinGroup, Source, sourcesOf } from '../block.js';
import type { Bound, Comparison, Fact, Side } from '../bound.js';

/** The terms of an AND, and what follows from an OR among them. */
export function conjuncts(condition: Bound): Bound[] {
  if (condition.connective === 'and') return condition.args.flatMap(conjuncts);
  return [...consequences(condition), condition];
}

/**
 * An OR over several tables can be tested only once they are all joined. But a term that every branch repeats may join
 * them, and what each branch says of one table narrows that table beforehand.
 */
export function consequences({ args, reads, connective, varies }: Bound): Bound[] {
  if (connective !== 'or' || varies) return [];
  const sources = new Set(reads.map(({ source }) => source));
  if (sources.size < 2) return [];
  const branches = args.map((branch) => conjuncts(branch).filter(({ implies, waits }) => implies && !waits));
  const isRepeated = ({ key }: Bound) => branches.every((terms) => terms.some((term) => term.key === key));
  const narrowings = [...sources].flatMap((source) => {
    const isOwn = (term: Bound) => term.reads.length > 0 && term.reads.every((column) => column.source === source);
    const own = branches.map((terms) => terms.filter((term) => isOwn(term) && !isRepeated(term)));
    return own.every((terms) => terms.length > 0)
      ? connect(
          'or',
          own.map((terms) => connect('and', terms)),
        )
      : [];
  });
  return [...branches[0].filter(isRepeated), ...narrowings];
}

/** Tests the conditions in turn, subqueries last, and stops at the first that is not true. */
export function testOf(conditions: readonly Bound[]): Test | undefined {
  const waiting = conditions.filter((condition) => condition.waits);
  const quick = allOf(conditions.filter((condition) => !condition.waits).map((condition) => truth(condition)));
  if (waiting.length === 0) return quick;
  const slow = truth(connect('and', waiting));
  if (!quick) return slow;

  // After a wait the quick tests are not made again: they might fail now, and leave the slow one half done.
  return function test(row, frame) {
    if (!frame.state.delete(test) && !quick(row, frame)) return false;
    try {
      return slow(row, frame);
    } catch (error) {
      if (error instanceof Pending) frame.state.set(test, true);
      throw error;
    }
  };
}

function allOf(tests: readonly Test[]): Test | undefined {
  if (tests.length <= 1) return tests[0];
  return (row, frame) => {
    for (const test of tests) if (!test(row, frame)) return false;
    return true;
  };
}

/** Both readings of `a = b`, if that is what the condition says. */
export function equalities({ implies }: Bound): (readonly [Side, Side, Comparison])[] {
  if (implies?.kind !== 'comparison' || implies.operator !== '=') return [];
  return [
    [implies.left, implies.right, implies],
    [implies.right, implies.left, implies],
  ];
}

/** Turns an outer join into an inner one where a condition above it discards the rows that it pads with NULL. */
export function simplifyOuterJoins(group: JoinGroup): JoinGroup {
  for (const item of group.items) {
    if (item instanceof Source) continue;
    const padded = new Set(sourcesOf(item));
    const isPadded = (column: Column | undefined) => column?.source !== undefined && padded.has(column.source);
    if (!group.conditions.some(({ implies }) => rejectsNull(implies, isPadded))) continue;
    return simplifyOuterJoins({
      items: group.items.flatMap((other) => (other === item ? item.items : [other])),
      conditions: [...item.conditions, ...group.conditions],
    });
  }
  return { ...group, items: group.items.map((item) => (item instanceof Source ? item : simplifyOuterJoins(item))) };
}

function rejectsNull(fact: Fact | undefined, isNull: (column: Column | undefined) => boolean): boolean {
  if (!fact) return false;
  switch (fact.kind) {
    case 'all':
      return fact.facts.some((term) => rejectsNull(term, isNull));
    case 'any':
      return fact.facts.every((term) => rejectsNull(term, isNull));
    case 'comparison':
      return fact.operator !== '<=>' && (isNull(fact.left.column) || isNull(fact.right.column));
    case 'match':
      return false;
    case 'null':
      return fact.negated && isNull(fact.column);
    default:
      return isNull(fact.column);
  }
}
