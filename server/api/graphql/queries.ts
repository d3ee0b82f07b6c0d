/** The fields that read a table. */
import { GraphQLBoolean, GraphQLInt, GraphQLNonNull, GraphQLObjectType, GraphQLString } from 'graphql';
import { invalid } from '../errors.js';
import { type Page, readPage } from '../sql/pages.js';
import { countRows, findRow, listRows } from '../sql/reads.js';
import type { Sql } from '../sql/runner.js';
import type { Context } from './operation.js';
import { listOf } from './scalars.js';
import { countIn, type Field, type ListArguments, type TableTypes } from './table-types.js';

const DEFAULT_CONNECTION_ROWS = 100;

interface ConnectionArguments extends ListArguments {
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
}

export const PAGE_INFO = new GraphQLObjectType<Page>({
  name: 'PageInfo',
  fields: {
    hasNextPage: { type: new GraphQLNonNull(GraphQLBoolean), resolve: (page) => page.hasNext },
    hasPreviousPage: { type: new GraphQLNonNull(GraphQLBoolean), resolve: (page) => page.hasPrevious },
    startCursor: { type: GraphQLString, resolve: (page) => (page.rows.length > 0 ? page.cursorAt(0) : null) },
    endCursor: {
      type: GraphQLString,
      resolve: (page) => (page.rows.length > 0 ? page.cursorAt(page.rows.length - 1) : null),
    },
  },
});

export function listField(table: TableTypes): Field<unknown, ListArguments> {
  return {
    type: new GraphQLNonNull(listOf(table.row)),
    args: table.listArguments,
    async resolve(_root, given, { operation }, info) {
      const rows = await operation.inTurn(() =>
        listRows(operation.caller.runner, table.dataset, table.selectionIn(given)),
      );
      return operation.charge(table.whole(rows), info);
    },
  };
}

export function countField(table: TableTypes): Field<unknown, ListArguments> {
  return {
    type: new GraphQLNonNull(GraphQLInt),
    args: { where: { type: table.where } },
    resolve: (_root, { where }, { operation }) =>
      countRows(operation.caller.runner, table.dataset, table.conditionIn(where)),
  };
}

export function byKeyField(table: TableTypes): Field {
  return {
    type: table.row,
    args: table.keyArguments,
    resolve: (_root, given, { operation }) =>
      operation.inTurn(() => findRow(operation.caller.runner, table.dataset, table.keyIn(given))),
  };
}

/** A Relay connection. */
export function connectionField(table: TableTypes): Field<unknown, ConnectionArguments> {
  const [count, cursor] = [{ type: GraphQLInt }, { type: GraphQLString }];
  const { where, orderBy } = table.listArguments;
  return {
    type: new GraphQLNonNull(connectionType(table)),
    args: { where, orderBy, first: count, after: cursor, last: count, before: cursor },
    async resolve(_root, given, { operation }, info) {
      const isBackward = (given.last ?? given.before ?? null) !== null;
      if (isBackward && (given.first ?? given.after ?? null) !== null)
        throw invalid('Give first and after, or last and before');
      const request = {
        where: table.conditionIn(given.where),
        order: table.orderIn(given.orderBy),
        limit: countIn(given.first, 'first') ?? countIn(given.last, 'last') ?? DEFAULT_CONNECTION_ROWS,
        cursor: given.after ?? given.before ?? undefined,
        isBackward,
      };
      const page = await operation.inTurn(() => readPage(operation.caller.runner, table.dataset, request));
      return { page: { ...page, rows: operation.charge(page.rows, info) }, where: request.where };
    },
  };
}

function connectionType({ name, row, dataset, typeNames }: TableTypes): GraphQLObjectType {
  const edge = new GraphQLObjectType({
    name: typeNames.take(`${name}Edge`),
    fields: { node: { type: new GraphQLNonNull(row) }, cursor: { type: new GraphQLNonNull(GraphQLString) } },
  });
  return new GraphQLObjectType<{ readonly page: Page; readonly where: Sql }, Context>({
    name: typeNames.take(`${name}Connection`),
    fields: {
      edges: {
        type: new GraphQLNonNull(listOf(edge)),
        resolve: ({ page }) => page.rows.map((node, at) => ({ node, cursor: page.cursorAt(at) })),
      },
      nodes: { type: new GraphQLNonNull(listOf(row)), resolve: ({ page }) => page.rows },
      pageInfo: { type: new GraphQLNonNull(PAGE_INFO), resolve: ({ page }) => page },
      totalCount: {
        type: new GraphQLNonNull(GraphQLInt),
        resolve: ({ where }, _given, { operation }) => countRows(operation.caller.runner, dataset, where),
      },
    },
  });
}
