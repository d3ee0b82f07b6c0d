/** A database's schema, as one account sees it. It is made anew whenever a table or a privilege has changed. */
import {
  type GraphQLFieldConfigMap,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  GraphQLUnionType,
  printSchema,
} from 'graphql';
import { invalid } from '../errors.js';
import { isObject, type Json, type JsonObject } from '../json.js';
import { type Dataset, datasetsOf } from '../sql/datasets.js';
import { findRow, MAX_PAGE_ROWS } from '../sql/reads.js';
import type { SessionRunner } from '../sql/session-runner.js';
import { mutationFields, subscriptionFields } from './changes.js';
import { lowerFirst, Names, typeNameOf } from './names.js';
import type { Context } from './operation.js';
import { byKeyField, connectionField, countField, listField, PAGE_INFO } from './queries.js';
import { listOf, scalar, SHARED_TYPE_NAMES } from './scalars.js';
import { type Field, SORT_ORDER, TableTypes } from './table-types.js';

type Fields = GraphQLFieldConfigMap<unknown, Context>;

const RESERVED_TYPES = [
  'Query',
  'Mutation',
  'Subscription',
  'Boolean',
  'ID',
  PAGE_INFO.name,
  SORT_ORDER.name,
  ...SHARED_TYPE_NAMES,
];
const FEDERATION =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.0", import: ["@key", "@shareable"])';
const ANY = scalar('_Any', "An entity's __typename and key.");
const SERVICE = new GraphQLObjectType({
  name: '_Service',
  fields: { sdl: { type: new GraphQLNonNull(GraphQLString) } },
});

export async function schemaOf(runner: SessionRunner, database: string): Promise<GraphQLSchema> {
  await runner.use(database);
  return runner.remember(`graphql ${database}`, async () => buildSchema(await datasetsOf(runner, database)));
}

function buildSchema(datasets: readonly Dataset[]): GraphQLSchema {
  const typeNames = new Names(RESERVED_TYPES);
  const byTable = new Map<string, TableTypes>();
  const rowNames = datasets.map(({ name }) => typeNames.take(typeNameOf(name)));
  datasets.forEach((dataset, at) =>
    byTable.set(dataset.name, new TableTypes(dataset, rowNames[at], typeNames, byTable)),
  );
  const tables = [...byTable.values()];
  const keyed = tables.filter(({ key }) => key.length > 0);

  const queries = named([
    ...tables.map((table) => [table.dataset.name, listField(table)] as const),
    ...tables.map((table) => [`${table.dataset.name}Connection`, connectionField(table)] as const),
    ...tables.map((table) => [`${table.dataset.name}Count`, countField(table)] as const),
    ...keyed.map((table) => [`${lowerFirst(table.name)}ById`, byKeyField(table)] as const),
  ]);
  const mutation = rootType('Mutation', named(tables.flatMap(mutationFields)));
  const subscription = rootType('Subscription', named(tables.flatMap(subscriptionFields)));
  const describe = () =>
    subgraphText(new GraphQLSchema({ query: rootType('Query', queries), mutation, subscription }), keyed);
  const federated: Fields = {
    _service: { type: new GraphQLNonNull(SERVICE), resolve: () => ({ sdl: describe }) },
    ...(keyed.length > 0 && { _entities: entitiesField(keyed) }),
  };
  return new GraphQLSchema({ query: rootType('Query', { ...queries, ...federated }), mutation, subscription });
}

function named(fields: readonly (readonly [string, Fields[string]])[]): Fields {
  const names = new Names(['_service', '_entities']);
  return Object.fromEntries(fields.map(([name, field]) => [names.take(name), field]));
}

function rootType(name: string, fields: Fields): GraphQLObjectType | undefined {
  return Object.keys(fields).length > 0 ? new GraphQLObjectType({ name, fields }) : undefined;
}

function subgraphText(schema: GraphQLSchema, entities: readonly TableTypes[]): string {
  const keys = entities.map(
    ({ name, key }) => `extend type ${name} @key(fields: "${key.map(([field]) => field).join(' ')}")`,
  );
  const shared = schema.getType(PAGE_INFO.name) ? [`extend type ${PAGE_INFO.name} @shareable`] : [];
  return [FEDERATION, printSchema(schema), ...keys, ...shared].join('\n\n');
}

function entitiesField(entities: readonly TableTypes[]): Field<unknown, { readonly representations: readonly Json[] }> {
  const typesOfRows = new WeakMap<JsonObject, string>();
  const entity = new GraphQLUnionType({
    name: '_Entity',
    types: entities.map(({ row }) => row),
    resolveType: (row: JsonObject) => typesOfRows.get(row),
  });
  return {
    type: new GraphQLNonNull(new GraphQLList(entity)),
    args: { representations: { type: new GraphQLNonNull(listOf(ANY)) } },
    resolve(_root, { representations }, { operation }, info) {
      if (representations.length > MAX_PAGE_ROWS)
        throw invalid(`_entities takes at most ${MAX_PAGE_ROWS} representations`);
      return operation.charge(representations, info).map(async (given) => {
        const table = isObject(given) && entities.find(({ name }) => name === given.__typename);
        if (!table) throw invalid('A representation needs the __typename of a table that has a primary key');
        const row = await operation.inTurn(() => findRow(operation.caller.runner, table.dataset, table.keyIn(given)));
        if (row) typesOfRows.set(row, table.name);
        return row;
      });
    },
  };
}
