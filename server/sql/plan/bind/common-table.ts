/** WITH. A table that is named once is a derived table; one that is named more often is computed once and kept. */
import { statementTooLarge } from '../../errors/limits.js';
import { duplicateAlias } from '../../errors/query.js';
import type { CommonTable as Definition, QueryClauses } from '../../syntax/index.js';
import type { BoundQuery } from '../node.js';
import { computedOnce } from './computed-once.js';
import { bindDerived, fromQuery } from './derived.js';
import type { From, Place } from './from.js';
import { bindRecursion } from './recursion.js';
import type { Scope } from './scope.js';
import { countReferences, referencesByName } from './search.js';

const MAX_COMMON_TABLES = 1000;

export interface CommonTable {
  readonly definition: Definition;
  /** Where its query's names are looked up. */
  readonly scope: Scope;
  readonly recursive: boolean;
  readonly shared: boolean;
  bound?: BoundQuery;
  /** Within its own recursion, the name stands for the rows of the round before. */
  readonly previousRound?: (alias: string, place: Place) => From;
}

/** The scope, with the tables that the query's WITH defines. Each of them sees those before it. */
export function withCommonTables(query: QueryClauses, outer: Scope): Scope {
  if (!query.with) return outer;
  if (query.with.tables.length > MAX_COMMON_TABLES) throw statementTooLarge(MAX_COMMON_TABLES, 'tables in one WITH');
  let scope = outer;
  const names = new Set<string>();
  const references = referencesByName(query);
  for (const definition of query.with.tables) {
    const { name } = definition;
    if (names.size === names.add(name).size) throw duplicateAlias(name);
    const ownReferences = countReferences(definition.query, name);
    const recursive = query.with.recursive && ownReferences > 0;
    const shared = (references.get(name) ?? 0) - ownReferences > 1;
    scope = { ...scope, commonTables: new Map(scope.commonTables).set(name, { definition, scope, recursive, shared }) };
  }
  return scope;
}

export function bindCommonTable(table: CommonTable, alias: string, place: Place): From {
  const { definition, scope: outer, recursive, shared } = table;
  const { query, columns } = definition;
  if (table.previousRound) return table.previousRound(alias, place);
  if (!recursive && !shared) return bindDerived({ query, alias, columns, outer, mayMerge: true }, place);

  if (!table.bound) {
    const bound = recursive ? bindRecursion(table) : outer.binder.query(query, outer, 'DERIVED');
    table.bound = shared && bound.outerReads.length === 0 ? computedOnce(bound) : bound;
  }
  return fromQuery(table.bound, { alias, columns }, outer.block, place.scope.block);
}
