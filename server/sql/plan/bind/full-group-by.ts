/** ONLY_FULL_GROUP_BY: what a grouped query shows must have one value in each group. */
import { distinctOrderNotSelected, mixOfGroupAndColumns, notInGroupBy } from '../../errors/query.js';
import { type Block, type Column, type JoinGroup, Source, sourcesOf } from '../block.js';
import type { Bound } from '../bound.js';
import { equalities } from '../optimize/conditions.js';

/** The columns that have one value wherever some expressions do. */
class Dependence {
  private readonly keys: ReadonlySet<string>;
  private readonly columns = new Set<Column>();
  private readonly sources = new Set<Source>();

  constructor(
    given: readonly Bound[],
    private readonly block: Block,
  ) {
    this.keys = new Set(given.map(({ key }) => key));
    for (const { column } of given) if (column) this.columns.add(column);
  }

  /** Follows equalities and unique keys until they lead nowhere new. */
  follow(join: JoinGroup): void {
    for (let known = -1; known < this.columns.size + this.sources.size; this.visit(join)) {
      known = this.columns.size + this.sources.size;
    }
  }

  /** The first column in `bound` that may have several values. */
  loose(bound: Bound): Column | undefined {
    if (this.keys.has(bound.key) || bound.key.startsWith('any_value(')) return undefined;
    if (bound.args.length === 0) return bound.reads.find((column) => !this.isFixed(column));
    return bound.args.map((arg) => this.loose(arg)).find((column) => column !== undefined);
  }

  private isFixed(column: Column): boolean {
    return column.block !== this.block || !column.source || this.columns.has(column) || this.sources.has(column.source);
  }

  private visit(group: JoinGroup): void {
    const own = sourcesOf(group);
    for (const [{ column }, { value }] of group.conditions.flatMap(equalities)) {
      if (column?.source && own.includes(column.source) && !value.varies && !this.loose(value))
        this.columns.add(column);
    }
    for (const item of group.items) {
      if (!(item instanceof Source)) this.visit(item);
      else if (uniqueKeys(item).some((key) => key.every((position) => this.has(item, position))))
        this.sources.add(item);
    }
  }

  private has(source: Source, position: number): boolean {
    return [...this.columns].some((column) => column.source === source && column.position === position);
  }
}

function uniqueKeys({ body, columns }: Source): readonly (readonly number[])[] {
  if (body.kind === 'computed') return body.query?.uniqueKeys ?? [];
  return body.table.indexes
    .filter(({ definition }) => definition.kind !== 'plain' && definition.parts.length > 0)
    .map(({ definition, parts }) => parts.slice(0, definition.parts.length).map(({ column }) => column))
    .filter((key) => key.every((position) => !columns[position].nullable));
}

export function checkGrouping(
  clauses: Readonly<Record<string, readonly Bound[]>>,
  keys: readonly Bound[],
  join: JoinGroup,
  block: Block,
): void {
  const dependence = new Dependence(keys, block);
  dependence.follow(join);
  for (const [clause, expressions] of Object.entries(clauses)) {
    for (const [position, expression] of expressions.entries()) {
      const column = dependence.loose(expression);
      if (column) throw (keys.length > 0 ? notInGroupBy : mixOfGroupAndColumns)(position + 1, clause, fullName(column));
    }
  }
}

/** DISTINCT keeps any one of equal rows, so an order by what it does not show would be arbitrary. */
export function checkDistinctOrder(order: readonly Bound[], items: readonly Bound[], block: Block): void {
  const dependence = new Dependence(items, block);
  for (const [position, expression] of order.entries()) {
    const column = dependence.loose(expression);
    if (column) throw distinctOrderNotSelected(position + 1, fullName(column));
  }
}

function fullName({ source, position = 0 }: Column): string {
  const column = source?.columns[position];
  return [column?.origin?.database, source?.alias, column?.name].filter(Boolean).join('.');
}
