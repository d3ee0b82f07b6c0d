/**
 * From `a = b AND b = c` follows `a = c`, which lets two tables be joined before the one between them. Only integer
 * columns take part: where a comparison converts its operands, equality is not transitive.
 */
import { compareTuples } from '../bind/comparison.js';
import type { Column, JoinGroup } from '../block.js';
import type { Bound } from '../bound.js';
import { equalities } from './conditions.js';

/** The number of equalities grows with the square of this. */
const MAX_EQUAL_COLUMNS = 6;

export class EqualColumns {
  /** The equalities that follow from the written ones. */
  readonly implied: Bound[] = [];
  /** For each equality, written or implied, the columns that it helps to make equal. */
  private readonly classes = new Map<Bound, readonly Bound[]>();

  constructor({ items, conditions }: JoinGroup) {
    if (items.length < 3) return;
    const isJoinKey = ({ column, type }: Bound) =>
      type.kind === 'integer' && items.some((item) => item === column?.source);
    const links = conditions.flatMap((condition) => {
      const [sides] = condition.args.length === 2 ? equalities(condition) : [];
      const ends = sides ? [sides[0].value, sides[1].value] : [];
      return sides && ends.every(isJoinKey) ? { condition, ends } : [];
    });
    for (const members of connected(links.map(({ ends }) => ends))) {
      const tables = new Set(members.map(({ column }) => column?.source));
      if (members.length < 3 || members.length > MAX_EQUAL_COLUMNS || tables.size < members.length) continue;
      for (const pair of members.flatMap((a, position) => members.slice(position + 1).map((b) => [a, b]))) {
        const written = links.find(({ ends }) => pair.every(({ column }) => has(ends, column)));
        const equality = written?.condition ?? compareTuples('=', pair[0], pair[1]);
        if (!written) this.implied.push(equality);
        this.classes.set(equality, members);
      }
    }
  }

  /** Of the conditions that join one more table. The columns joined so far are equal, so it need equal only one. */
  withoutRedundant(conditions: readonly Bound[]): Bound[] {
    return conditions.filter((condition) => {
      const members = this.classes.get(condition);
      return !members || conditions.find((other) => this.classes.get(other) === members) === condition;
    });
  }
}

function has(members: readonly Bound[], column: Column | undefined): boolean {
  return members.some((member) => member.column === column);
}

/** Merges the lists that share a column. */
function connected(pairs: readonly (readonly Bound[])[]): Bound[][] {
  let classes: Bound[][] = [];
  for (const pair of pairs) {
    const touched = classes.filter((members) => pair.some(({ column }) => has(members, column)));
    const merged = touched.flat();
    for (const end of pair) if (!has(merged, end.column)) merged.push(end);
    classes = [...classes.filter((members) => !touched.includes(members)), merged];
  }
  return classes;
}
