/** The types that stand for one table, and the way back from their values to its columns. */
import {
  GraphQLEnumType,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigArgumentMap,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLNonNull,
  GraphQLObjectType,
} from 'graphql';
import { invalid } from '../errors.js';
import type { Json, JsonObject } from '../json.js';
import type { Column, Dataset, Relation } from '../sql/datasets.js';
import { conditionOf, CONNECTIVES } from '../sql/filter.js';
import { MAX_PAGE_ROWS, type Order, type Selection } from '../sql/reads.js';
import type { Sql } from '../sql/runner.js';
import { Names } from './names.js';
import type { Context } from './operation.js';
import { filterOf, listOf, scalarOf } from './scalars.js';

export const SORT_ORDER = new GraphQLEnumType({ name: 'SortOrder', values: { ASC: {}, DESC: {} } });

export interface ListArguments {
  readonly where?: JsonObject | null;
  readonly orderBy?: readonly JsonObject[] | null;
  readonly take?: number | null;
  readonly skip?: number | null;
}

export type Field<Source = unknown, Given = JsonObject> = GraphQLFieldConfig<Source, Context, Given>;

export class TableTypes {
  readonly row: GraphQLObjectType<JsonObject, Context>;
  readonly where: GraphQLInputObjectType;
  readonly orderBy: GraphQLInputObjectType;
  /** By the names of their fields. */
  readonly columns: ReadonlyMap<string, Column>;
  readonly key: readonly (readonly [field: string, column: Column])[];

  constructor(
    readonly dataset: Dataset,
    readonly name: string,
    readonly typeNames: Names,
    private readonly others: ReadonlyMap<string, TableTypes>,
  ) {
    const fieldNames = new Names(CONNECTIVES);
    this.columns = new Map(dataset.columns.map((column) => [fieldNames.take(column.name), column]));
    this.key = dataset.key.map((column) => [...this.columns].find(([, each]) => each === column)!);
    this.row = new GraphQLObjectType({
      name,
      fields: () => ({ ...this.columnFields(), ...this.relationFields(fieldNames) }),
    });
    this.where = new GraphQLInputObjectType({
      name: typeNames.take(`${name}Where`),
      fields: () => ({
        ...this.inputFields(filterOf),
        ...Object.fromEntries(CONNECTIVES.map((word) => [word, { type: listOf(this.where) }])),
      }),
    });
    this.orderBy = new GraphQLInputObjectType({
      name: typeNames.take(`${name}OrderBy`),
      fields: this.inputFields(() => SORT_ORDER),
    });
  }

  get listArguments(): GraphQLFieldConfigArgumentMap {
    return {
      where: { type: this.where },
      orderBy: { type: listOf(this.orderBy) },
      take: { type: GraphQLInt },
      skip: { type: GraphQLInt },
    };
  }

  get keyArguments(): GraphQLFieldConfigArgumentMap {
    return Object.fromEntries(
      this.key.map(([field, column]) => [field, { type: new GraphQLNonNull(scalarOf(column)) }]),
    );
  }

  inputFields(typeOf: (column: Column) => GraphQLInputType | false): Record<string, { type: GraphQLInputType }> {
    return Object.fromEntries(
      [...this.columns].flatMap(([field, column]) => [typeOf(column) || []].flat().map((type) => [field, { type }])),
    );
  }

  keyIn(given: JsonObject): Json[] {
    return this.key.map(([field]) => given[field] ?? null);
  }

  valuesIn(given: Json | undefined): JsonObject {
    return Object.fromEntries(
      Object.entries(given ?? {}).map(([field, value]) => [this.columns.get(field)!.name, value as Json]),
    );
  }

  conditionIn(where: JsonObject | null | undefined): Sql {
    return conditionOf(this.dataset, where && this.filterIn(where));
  }

  orderIn(orderBy: ListArguments['orderBy']): Order[] {
    return (orderBy ?? []).flatMap((item) => {
      // An input object does not keep the order in which its fields were written.
      if (Object.keys(item).length > 1) throw invalid('orderBy takes a list with one field in each item');
      return Object.entries(item).map(([field, order]) => ({
        column: this.columns.get(field)!,
        descending: order === 'DESC',
      }));
    });
  }

  /** Without `take`, it asks for one row too many, by which `whole` knows. */
  selectionIn({ where, orderBy, take, skip }: ListArguments): Selection {
    if ((skip ?? 0) < 0) throw invalid('skip cannot be negative');
    const limit = countIn(take, 'take') ?? MAX_PAGE_ROWS + 1;
    return { where: this.conditionIn(where), order: this.orderIn(orderBy), limit, offset: skip ?? 0 };
  }

  whole(rows: JsonObject[]): JsonObject[] {
    if (rows.length > MAX_PAGE_ROWS)
      throw invalid(`More than ${MAX_PAGE_ROWS} rows of ${this.dataset.name} match. Give take`);
    return rows;
  }

  filterIn(where: JsonObject): JsonObject {
    const entries = Object.entries(where).map(([field, value]): [string, Json] => {
      const name = this.columns.get(field)?.name;
      if (name === undefined) return [field, value && (value as JsonObject[]).map((each) => this.filterIn(each))];
      return [CONNECTIVES.includes(name) ? name.toLowerCase() : name, value];
    });
    return Object.fromEntries(entries.filter(([name, value]) => value !== null || !CONNECTIVES.includes(name)));
  }

  private columnFields(): Record<string, Field<JsonObject>> {
    const fields = [...this.columns].map(([field, column]): [string, Field<JsonObject>] => {
      const type = column.nullable ? scalarOf(column) : new GraphQLNonNull(scalarOf(column));
      const description = column.comment || undefined;
      return [
        field,
        { type, description, resolve: (row, _given, { operation }) => operation.shown(valueIn(row, column)) },
      ];
    });
    return Object.fromEntries(fields);
  }

  private relationFields(names: Names): Record<string, Field<JsonObject, ListArguments>> {
    const fields = this.dataset.relations.flatMap((relation) => {
      const other = relation.other.database === this.dataset.database && this.others.get(relation.other.name);
      return other ? [[names.take(relation.name), relationField(relation, other)] as const] : [];
    });
    return Object.fromEntries(fields);
  }
}

/** A new row is read back only by its key, and with SELECT. NULL for what was not read would be a wrong answer. */
function valueIn(row: JsonObject, { name }: Column): Json {
  if (!Object.hasOwn(row, name)) throw invalid(`The row has been stored, but its ${name} cannot be read back`);
  return row[name];
}

export function countIn(given: number | null | undefined, name: string): number | undefined {
  if (given === undefined || given === null) return undefined;
  if (given < 0 || given > MAX_PAGE_ROWS) throw invalid(`${name} is from 0 to ${MAX_PAGE_ROWS}`);
  return given;
}

function relationField(relation: Relation, other: TableTypes): Field<JsonObject, ListArguments> {
  const { isToMany } = relation;
  return {
    type: isToMany ? new GraphQLNonNull(listOf(other.row)) : other.row,
    args: isToMany ? other.listArguments : {},
    async resolve(row, given, { operation }, info) {
      const rows = await operation.related(
        row,
        relation,
        other.dataset,
        () => other.selectionIn(isToMany ? given : { take: 1 }),
        info,
      );
      operation.charge(other.whole(rows), info);
      // The other rows of the batch are charged before any is worked on.
      await Promise.resolve();
      const shown = operation.isSpent ? [] : rows;
      return isToMany ? shown : shown[0];
    },
  };
}
