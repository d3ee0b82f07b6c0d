/** Turns facts about a column into the intervals of it that an index scan has to visit. */
import type { Restrict } from '../../execute/query/index-scan.js';
import {
  ABOVE_NULL,
  EVERYTHING,
  type Interval,
  IntervalAlgebra,
  type Intervals,
  NOTHING,
  point,
} from '../../execute/query/intervals.js';
import { oncePerStatement } from '../../execute/query/waiting.js';
import { likePrefix } from '../../functions/index.js';
import type { ComparisonOperator } from '../../syntax/index.js';
import { comparator, keyProbe, likeRange } from '../../values/index.js';
import type { SqlType } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import type { Column, Source } from '../block.js';
import type { Bound, Comparison, Fact } from '../bound.js';

/** A guess at how many values a subquery gives. */
const SUBQUERY_VALUES = 20;

const MIRRORED: Partial<Record<ComparisonOperator, ComparisonOperator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export interface Restriction {
  readonly restrict: Restrict;
  /** How many single values it allows; absent if it allows ranges. */
  readonly points: number | undefined;
  /** Set by `=`, which unlike `<=>` and IS NULL finds at most one row in a unique index. */
  readonly neverNull?: boolean;
  /** It needs no row, so it can be evaluated while planning. */
  readonly known: boolean;
}

/** Whether a column has its value by the time the scan begins. */
export type Available = (column: Column) => boolean;

export class ColumnRestrictor {
  private readonly type: SqlType;
  private readonly algebra: IntervalAlgebra;

  constructor(
    private readonly source: Source,
    private readonly position: number,
    private readonly available: Available,
  ) {
    this.type = source.columns[position].type;
    this.algebra = new IntervalAlgebra(comparator(this.type));
  }

  of(fact: Fact | undefined): Restriction | undefined {
    if (!fact) return undefined;
    switch (fact.kind) {
      case 'all':
        return this.all(fact.facts);
      case 'any':
        return this.any(fact.facts);
      case 'comparison':
        return this.comparison(fact);
      case 'match':
        return undefined;
    }
    if (!this.is(fact.column)) return undefined;
    if (fact.kind === 'like') return this.like(fact.pattern);
    if (fact.kind === 'among') return this.among(fact);
    const intervals = [fact.negated ? { low: ABOVE_NULL } : point(null)];
    return { restrict: () => intervals, points: fact.negated ? undefined : 1, known: true };
  }

  all(facts: readonly (Fact | undefined)[]): Restriction | undefined {
    const terms = facts.flatMap((fact) => this.of(fact) ?? []);
    const narrowest = terms.find((term) => term.points === 1);
    if (narrowest || terms.length <= 1) return narrowest ?? terms[0];
    const counts = terms.flatMap((term) => term.points ?? []);
    return {
      restrict: (row, frame) => this.algebra.intersectionOfAll(terms.map((term) => term.restrict(row, frame))),
      points: counts.length > 0 ? counts.reduce((a, b) => Math.min(a, b)) : undefined,
      known: terms.every((term) => term.known),
    };
  }

  private any(facts: readonly (Fact | undefined)[]): Restriction | undefined {
    const terms: Restriction[] = [];
    for (const fact of facts) {
      const term = this.of(fact);
      if (!term) return undefined;
      terms.push(term);
    }
    const allPoints = terms.every((term) => term.points !== undefined);
    return {
      restrict: (row, frame) => this.algebra.union(terms.flatMap((term) => term.restrict(row, frame))),
      points: allPoints ? terms.reduce((sum, term) => sum + (term.points ?? 0), 0) : undefined,
      known: terms.every((term) => term.known),
    };
  }

  private comparison({ operator, type, left, right }: Comparison): Restriction | undefined {
    if (this.is(left.column) && this.usable(right.value)) return this.compared(operator, right.value, type);
    if (this.is(right.column) && this.usable(left.value)) {
      return this.compared(MIRRORED[operator] ?? operator, left.value, type);
    }
    return undefined;
  }

  private compared(operator: ComparisonOperator, operand: Bound, type: SqlType): Restriction | undefined {
    const probe = this.probeFor(type, operator === '=' || operator === '<=>');
    if (!probe) return undefined;
    const { evaluate } = operand;
    const ifNull = operator === '<=>' ? [point(null)] : NOTHING;
    return {
      restrict(row, frame) {
        const value = evaluate(row, frame);
        if (value === null) return ifNull;
        const nearest = probe(value, frame);
        return nearest ? intervalsAround(operator, nearest.value, nearest.side) : EVERYTHING;
      },
      points: operator === '=' || operator === '<=>' ? 1 : undefined,
      neverNull: operator === '=',
      known: isKnown(operand),
    };
  }

  private among({ type, count, values }: Fact & { kind: 'among' }): Restriction | undefined {
    const probe = this.probeFor(type, true);
    if (!probe) return undefined;
    const restrict = oncePerStatement<Intervals>((row, frame) => {
      const listed = values(row, frame);
      if (!listed) return EVERYTHING;
      const points: Interval[] = [];
      for (const value of listed) {
        if (value === null) continue;
        const nearest = probe(value, frame);
        if (!nearest) return EVERYTHING;
        if (nearest.side === 0) points.push(point(nearest.value));
      }
      return this.algebra.union(points);
    });
    return { restrict, points: count ?? SUBQUERY_VALUES, known: count !== undefined };
  }

  private like(pattern: Bound): Restriction | undefined {
    if (!this.usable(pattern)) return undefined;
    const restrict: Restrict = (row, frame) => {
      const text = pattern.evaluate(row, frame);
      if (typeof text !== 'string') return NOTHING;
      const prefix = likePrefix(text, '\\');
      const range = prefix === '' ? undefined : likeRange(this.type, prefix);
      if (!range) return EVERYTHING;
      return [{ low: { value: range.low, inclusive: true }, high: { value: range.high, inclusive: true } }];
    };
    return { restrict, points: undefined, known: isKnown(pattern) };
  }

  /** The comparison's collation is settled, so it must win over the column's. */
  private probeFor(type: SqlType, isEquality: boolean) {
    return keyProbe(this.type, type.kind === 'string' ? { ...type, coercibility: 0 } : type, isEquality);
  }

  private is(column: Column | undefined): boolean {
    return column?.source === this.source && column.position === this.position;
  }

  private usable({ varies, waits, constant, reads }: Bound): boolean {
    return !varies && (!waits || constant === true) && reads.every(this.available);
  }
}

function isKnown({ constant, waits }: Bound): boolean {
  return constant === true && !waits;
}

/** `side` says whether the operand lies just below `value`, at it, or just above. */
function intervalsAround(operator: ComparisonOperator, value: Value, side: number): Intervals {
  const below = (inclusive: boolean) => ({ low: ABOVE_NULL, high: { value, inclusive } });
  const above = (inclusive: boolean) => ({ low: { value, inclusive } });
  switch (operator) {
    case '=':
    case '<=>':
      return side === 0 ? [point(value)] : NOTHING;
    case '<':
      return [below(side > 0)];
    case '<=':
      return [below(side >= 0)];
    case '>':
      return [above(side < 0)];
    case '>=':
      return [above(side <= 0)];
    default:
      return side === 0 ? [below(false), above(false)] : [{ low: ABOVE_NULL }];
  }
}
