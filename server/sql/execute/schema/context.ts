/** Contexts in which a schema change plans queries of its own. */
import type { TableDefinition } from '../../catalog/schema.js';
import type { PlanContext } from '../../context.js';
import { openTable } from '../../storage/index.js';
import { sameTable } from './names.js';

export function overriding(context: PlanContext, overrides: Partial<PlanContext>): PlanContext {
  return Object.assign(Object.create(context) as PlanContext, overrides);
}

/** Finds these tables, which need not be committed yet, in the place of any others of their names. */
export function seeing(context: PlanContext, tables: readonly TableDefinition[]): PlanContext {
  return overriding(context, {
    relation(database, name, privilege) {
      const wanted = { database: database ?? context.database ?? '', name };
      const table = tables.find((candidate) => sameTable(candidate, wanted));
      return table ? { kind: 'table', table: openTable(table) } : context.relation(database, name, privilege);
    },
  });
}
