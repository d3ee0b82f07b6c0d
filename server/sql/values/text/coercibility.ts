/** Which collation wins when strings meet: the least coercible one, so a column's beats a literal's. */
import type { SqlError } from '../../errors/define.js';
import { mixOfCollations, mixOfThreeCollations, mixOfTwoCollations } from '../../errors/values.js';
import type { CollationName, SqlType } from '../type.js';
import { collationOf, DEFAULT_COLLATION } from './collation.js';

export const COERCIBILITY = { explicit: 0, none: 1, implicit: 2, sysconst: 3, coercible: 4, numeric: 5, ignorable: 6 };

export interface Derivation {
  readonly collation: CollationName;
  readonly coercibility: number;
}

/** Each can hold the text of those before it. Bytes hold anything. */
const CHARSETS_BY_REACH = ['ascii', 'latin1', 'utf8mb3', 'utf8mb4', 'binary'];

export function coercibilityOf(type: SqlType): number {
  return derivationOf(type, DEFAULT_COLLATION).coercibility;
}

/** Numbers and times take the collation `fallback`. Two columns of one character set may tie, and give `none`. */
export function mergeCollations(
  types: readonly SqlType[],
  operation: string,
  fallback = DEFAULT_COLLATION,
): Derivation {
  let merged: Derivation | undefined = { collation: fallback, coercibility: COERCIBILITY.ignorable };
  for (const type of types) {
    merged = mergeTwo(merged, derivationOf(type, fallback));
    if (!merged) throw illegalMix(types, operation);
  }
  return merged;
}

/** As `mergeCollations`, but a tie is an error: there is no order to compare in. */
export function comparisonCollation(types: readonly SqlType[], operation: string): Derivation {
  const merged = mergeCollations(types, operation);
  if (merged.coercibility === COERCIBILITY.none) throw illegalMix(types, operation);
  return merged;
}

function derivationOf(type: SqlType, fallback: CollationName): Derivation {
  switch (type.kind) {
    case 'string':
      return { collation: type.collation, coercibility: type.coercibility ?? COERCIBILITY.implicit };
    case 'enum':
    case 'set':
      return { collation: type.collation, coercibility: COERCIBILITY.implicit };
    case 'json':
      return { collation: 'utf8mb4_bin', coercibility: COERCIBILITY.implicit };
    case 'bit':
    case 'geometry':
      return { collation: 'binary', coercibility: COERCIBILITY.implicit };
    default:
      return {
        collation: fallback,
        coercibility: type.kind === 'null' ? COERCIBILITY.ignorable : COERCIBILITY.numeric,
      };
  }
}

function mergeTwo(a: Derivation, b: Derivation): Derivation | undefined {
  if (a.coercibility !== b.coercibility) return a.coercibility < b.coercibility ? a : b;
  if (a.collation === b.collation) return a;
  const { charset } = collationOf(a.collation);
  const reach =
    CHARSETS_BY_REACH.indexOf(charset.name) - CHARSETS_BY_REACH.indexOf(collationOf(b.collation).charset.name);
  if (reach !== 0) return reach > 0 ? a : b;
  if (a.coercibility === COERCIBILITY.explicit) return undefined;
  const binaries = [a, b].filter(({ collation }) => collation.endsWith('_bin'));
  if (binaries.length === 2) return undefined;
  return binaries[0] ?? { collation: charset.binaryCollation, coercibility: COERCIBILITY.none };
}

function illegalMix(types: readonly SqlType[], operation: string): SqlError {
  const described = types.map((type) => {
    const { collation, coercibility } = derivationOf(type, 'latin1_swedish_ci');
    return `(${collation},${Object.keys(COERCIBILITY)[coercibility].toUpperCase()})`;
  });
  if (types.length === 2) return mixOfTwoCollations(described, operation);
  return types.length === 3 ? mixOfThreeCollations(described, operation) : mixOfCollations(operation);
}
