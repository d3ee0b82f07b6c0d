/** The GraphQL type of each kind of column, and the conditions that can be put on it. */
import {
  GraphQLBoolean,
  GraphQLFloat,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLNullableType,
  GraphQLScalarType,
  GraphQLString,
  Kind,
  type ValueNode,
} from 'graphql';
import { parseJson } from '../json.js';
import type { Column } from '../sql/datasets.js';

/** Values are checked against their column when the SQL is made, as in the other interfaces. */
export function scalar(name: string, description: string, serialize = (value: unknown) => value): GraphQLScalarType {
  return new GraphQLScalarType({
    name,
    description,
    serialize,
    parseValue: (value) => value,
    parseLiteral: (node, variables) => literal(node, variables ?? {}),
  });
}

const BIG_INT = scalar(
  'BigInt',
  'An integer that may not fit 32 bits, as a string. It may be given as a number.',
  String,
);
const SCALARS: Record<Column['kind'], GraphQLScalarType> = {
  integer: GraphQLInt,
  decimal: scalar('Decimal', 'An exact number, as a string. It may be given as a number.'),
  float: GraphQLFloat,
  text: GraphQLString,
  member: GraphQLString,
  bytes: scalar('Bytes', 'Base64.'),
  time: scalar('DateTime', 'A date, a time or both, as SQL prints it.'),
  json: scalar('JSON', 'Any JSON value.'),
  vector: scalar('Vector', 'A list of 32-bit floats.'),
};
const FILTERS = new Map([BIG_INT, ...Object.values(SCALARS)].map((type) => [type, filterType(type)]));

export const SHARED_TYPE_NAMES = [...FILTERS].flat().map(({ name }) => name);

export function scalarOf({ kind, type }: Column): GraphQLScalarType {
  return /^(bigint|bit|int.* unsigned)/.test(type) ? BIG_INT : SCALARS[kind];
}

export function filterOf(column: Column): GraphQLInputObjectType {
  return FILTERS.get(scalarOf(column))!;
}

export function listOf<T extends GraphQLNullableType>(type: T): GraphQLList<GraphQLNonNull<T>> {
  return new GraphQLList(new GraphQLNonNull(type));
}

function filterType(type: GraphQLScalarType): GraphQLInputObjectType {
  const patterns = type === GraphQLString ? ['contains', 'startsWith', 'endsWith', 'like'] : [];
  const single = ['equals', 'not', 'lt', 'lte', 'gt', 'gte', ...patterns].map((name) => [name, { type }] as const);
  const fields = {
    ...Object.fromEntries(single),
    in: { type: listOf(type) },
    notIn: { type: listOf(type) },
    isNull: { type: GraphQLBoolean },
  };
  return new GraphQLInputObjectType({ name: `${type.name}Filter`, fields });
}

/** As `valueFromASTUntyped`, but a number keeps its digits. */
function literal(node: ValueNode, variables: Readonly<Record<string, unknown>>): unknown {
  switch (node.kind) {
    case Kind.INT:
    case Kind.FLOAT:
      return parseJson(node.value);
    case Kind.NULL:
      return null;
    case Kind.VARIABLE:
      return variables[node.name.value] ?? null;
    case Kind.LIST:
      return node.values.map((each) => literal(each, variables));
    case Kind.OBJECT:
      return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, literal(value, variables)]));
    default:
      return node.value;
  }
}
