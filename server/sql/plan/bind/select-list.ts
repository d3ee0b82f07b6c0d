/** The items of a SELECT, and the rules by which each later clause may name them. */
import type { ResultColumn } from '../../context.js';
import {
  ambiguousColumn,
  cannotGroupOn,
  invalidGroupFunction,
  noTablesUsed,
  unknownColumn,
  unknownTable,
} from '../../errors/query.js';
import { SqlError } from '../../errors/define.js';
import type { ColumnReference, Expression, Literal, SelectItem } from '../../syntax/index.js';
import type { Bound } from '../bound.js';
import { bindField, bindFromFields, type Field, findField, findTables, type Scope } from './scope.js';

const MAX_NAME_LENGTH = 255;

export interface Item {
  readonly name: string;
  readonly origin: ResultColumn['origin'];
  readonly bind: (scope: Scope) => Bound;
}

/** With each `*` spelled out. */
export function expandItems(items: readonly SelectItem[], scope: Scope): Item[] {
  return items.flatMap((item) =>
    item.kind === 'star'
      ? starFields(item, scope)
          .filter(({ definition }) => !definition?.invisible)
          .map(fieldItem)
      : expressionItem(item, scope),
  );
}

function starFields({ database, table }: SelectItem & { kind: 'star' }, scope: Scope): readonly Field[] {
  if (table === undefined && scope.tables.length === 0) throw noTablesUsed();
  if (table === undefined) return scope.fields;
  const [found] = findTables(scope, database, table);
  if (!found) throw unknownTable(database === undefined ? table : `${database}.${table}`);
  return found.fields;
}

function fieldItem(field: Field): Item {
  const { name, origin } = field.description;
  return { name, origin, bind: ({ substitute }) => substitute?.(bindField(field)) ?? bindField(field) };
}

function expressionItem({ expression, alias, text }: SelectItem & { kind: 'expression' }, scope: Scope): Item {
  const isColumn = expression.kind === 'column';
  const isField = isColumn && !scope.context.local(expression.table, expression.name);
  const field = isField ? findField(scope, expression, scope.clause) : undefined;
  const written = isColumn ? expression.name : expression.kind === 'literal' ? literalName(expression, text) : text;
  return {
    name: (alias ?? (field?.keepsSpelling ? field.description.name : written)).slice(0, MAX_NAME_LENGTH),
    origin: field?.description.origin,
    bind: (itemScope) => scope.binder.expression(expression, itemScope),
  };
}

function literalName({ type, text }: Literal, written: string): string {
  if (type === 'string') return text.trimStart();
  return type === 'null' ? 'NULL' : type === 'integer' || type === 'decimal' ? text : written;
}

/** What an integer in ORDER BY or GROUP BY stands for. */
export function pickByPosition<T>(expression: Expression, items: readonly T[], clause: string): T | undefined {
  if (expression.kind !== 'literal' || expression.type !== 'integer') return undefined;
  const item = items[Number(expression.text) - 1];
  if (!item) throw unknownColumn(expression.text, clause);
  return item;
}

export class SelectList {
  /** Grows as the items are bound, in order. */
  readonly values: Bound[] = [];
  private readonly grouped = new Map<Item, Bound>();

  constructor(
    readonly items: readonly Item[],
    /** The scope of a row before grouping. */
    private readonly rows: Scope,
    /** Applied to each item as it is bound. */
    private readonly finish: (value: Bound) => Bound,
  ) {}

  /** A subquery among the items may name the items before it. */
  bindItems(scope: Scope): void {
    const lookup = (reference: ColumnReference, fromSubquery: boolean) =>
      bindFromFields(scope, reference) ?? (fromSubquery ? this.named(reference, scope.clause) : undefined);
    for (const item of this.items) {
      const grouped = scope.substitute ? undefined : this.grouped.get(item);
      this.values.push(grouped ?? this.finish(item.bind({ ...scope, lookup })));
    }
  }

  /** GROUP BY prefers a table's column to an item of the same name. It is bound before the items are. */
  bindGroupKey(expression: Expression): Bound {
    const scope = { ...this.rows, clause: 'group statement' };
    const lookup = (reference: ColumnReference) => {
      const named = this.items.filter((item) => isNamed(item, reference));
      const isAmbiguous = scope.fields.filter(({ name }) => name === reference.name.toLowerCase()).length > 1;
      const column = named.length > 0 && isAmbiguous ? undefined : bindFromFields(scope, reference);
      return (
        column ??
        theOnly(
          named.map((item) => this.groupOn(item)),
          reference,
          scope.clause,
        )
      );
    };
    const item = pickByPosition(expression, this.items, scope.clause);
    return item ? this.groupOn(item) : scope.binder.expression(expression, { ...scope, lookup });
  }

  /** HAVING sees grouped columns first, then items, and no other column outside an aggregate. */
  bindHaving(expression: Expression, scope: Scope, groupKeys: readonly Bound[]): Bound {
    const isAmong = (values: readonly Bound[]) => (column: Bound) => values.some(({ key }) => key === column.key);
    const lookup = (reference: ColumnReference) => {
      const fields = reference.table === undefined ? scope.tables.flatMap((table) => table.fields) : [];
      const columns =
        reference.table === undefined
          ? fields.filter(({ name }) => name === reference.name.toLowerCase()).map(bindField)
          : [bindFromFields(scope, reference)].filter((column) => column !== undefined);
      return (
        theOnly(columns.filter(isAmong(groupKeys)), reference, scope.clause) ??
        this.named(reference, scope.clause) ??
        theOnly(columns.filter(isAmong(this.values)), reference, scope.clause)
      );
    };
    return scope.binder.expression(expression, { ...scope, lookup });
  }

  /** A bare name in ORDER BY prefers an item; within an expression it prefers a table's column. */
  bindOrderKey(expression: Expression, scope: Scope): Bound {
    const named = expression.kind === 'column' ? this.named(expression, scope.clause) : undefined;
    const item = named ?? pickByPosition(expression, this.values, scope.clause);
    return item ?? scope.binder.expression(expression, this.withItems(scope));
  }

  /** The scope, with the items bound so far as a last resort. */
  withItems(scope: Scope): Scope {
    return { ...scope, lookup: (reference) => bindFromFields(scope, reference) ?? this.named(reference, scope.clause) };
  }

  private named(reference: ColumnReference, clause: string): Bound | undefined {
    return theOnly(
      this.values.filter((_, position) => isNamed(this.items[position], reference)),
      reference,
      clause,
    );
  }

  private groupOn(item: Item): Bound {
    try {
      const value = this.grouped.get(item) ?? this.finish(item.bind(this.rows));
      this.grouped.set(item, value);
      return value;
    } catch (error) {
      throw error instanceof SqlError && error.code === invalidGroupFunction.code ? cannotGroupOn(item.name) : error;
    }
  }
}

function isNamed({ name }: Item, reference: ColumnReference): boolean {
  return reference.table === undefined && name.toLowerCase() === reference.name.toLowerCase();
}

/** Several candidates are no ambiguity if they are all the same, and the first that is no plain column wins. */
function theOnly(candidates: readonly Bound[], reference: ColumnReference, clause: string): Bound | undefined {
  const [first] = candidates;
  if (first?.column?.source && candidates.some(({ column }) => column?.source && column !== first.column)) {
    throw ambiguousColumn(reference.name, clause);
  }
  return candidates.find(({ column }) => !column?.source) ?? first;
}
