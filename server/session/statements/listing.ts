/** A SHOW statement is a query of a table that is computed for it, so its LIKE and WHERE mean what they do anywhere. */
import type { Listing } from '../../introspection/shape.js';
import type { Executable, Frame, PlanContext, ResultColumn, SystemTable } from '../../sql/context.js';
import { planSelect } from '../../sql/plan/index.js';
import type { Expression, Limit, Select, ShowFilter } from '../../sql/syntax/index.js';
import { UNSIGNED_BIGINT } from '../../sql/values/type.js';
import type { Row } from '../../sql/values/value.js';

/** No table can have this name. */
const LISTING_NAME = '\0listing';

export type { Listing };

export function listing(columns: readonly ResultColumn[], rowsOf: (frame: Frame) => Row[]): Listing {
  return {
    columns,
    *rows(frame) {
      yield rowsOf(frame);
    },
  };
}

export function textColumn(name: string, length = 64, nullable = false): ResultColumn {
  return { name, nullable, type: { kind: 'string', form: 'varchar', length, collation: 'utf8mb4_0900_ai_ci' } };
}

export function numberColumn(name: string, nullable = false): ResultColumn {
  return { name, nullable, type: UNSIGNED_BIGINT };
}

export function planListing(
  rows: Listing,
  filter: ShowFilter & { readonly limit?: Limit },
  context: PlanContext,
): Executable {
  const table: SystemTable = { ...rows, database: '', name: LISTING_NAME };
  const query: Select = {
    kind: 'select',
    distinct: false,
    items: [{ kind: 'star' }],
    from: { kind: 'table', name: LISTING_NAME },
    where: filter.like === undefined ? filter.where : like(rows.likeColumn ?? table.columns[0].name, filter.like),
    limit: filter.limit,
  };
  const withListing = Object.create(context) as PlanContext;
  withListing.relation = (database, name, privilege) =>
    name === LISTING_NAME ? { kind: 'system', table } : context.relation(database, name, privilege);
  return planSelect({ kind: 'select', query }, withListing);
}

function like(name: string, pattern: string): Expression {
  return {
    kind: 'call',
    name: 'like',
    args: [
      { kind: 'column', name },
      { kind: 'literal', type: 'string', text: pattern },
    ],
  };
}
