/** The fields that change a table, each in a transaction of its own, and those that follow its changes. */
import { GraphQLInputObjectType, GraphQLInt, GraphQLNonNull } from 'graphql';
import { invalid } from '../errors.js';
import type { JsonObject } from '../json.js';
import type { Events, RowEvent } from '../live.js';
import { type Column, isNumeric } from '../sql/datasets.js';
import { strictConditionOf } from '../sql/filter.js';
import { byKey, findRow } from '../sql/reads.js';
import { inTransaction, type Runner, sql } from '../sql/runner.js';
import { deleteRows, insertRow, patchRows } from '../sql/writes.js';
import { lowerFirst, Names } from './names.js';
import { scalarOf } from './scalars.js';
import type { Field, TableTypes } from './table-types.js';

export function mutationFields(table: TableTypes): [name: string, field: Field][] {
  const { name, dataset, row, key } = table;
  const input = (suffix: string, typeOf: Parameters<TableTypes['inputFields']>[0]) => {
    const fields = table.inputFields((column) => !column.isGenerated && typeOf(column));
    return Object.keys(fields).length > 0
      ? new GraphQLInputObjectType({ name: table.typeNames.take(name + suffix), fields })
      : undefined;
  };
  const values = input('Input', scalarOf);
  if (dataset.isView || !values) return [];
  const amounts = input('Increment', (column: Column) => isNumeric(column) && scalarOf(column));
  const argumentNames = new Names(key.map(([field]) => field));
  const [data, increment] = ['data', 'increment'].map((wanted) => argumentNames.take(wanted));
  const change = { [data]: { type: values }, ...(amounts && { [increment]: { type: amounts } }) };
  const patchIn = (given: JsonObject) => ({
    $set: table.valuesIn(given[data]),
    $inc: table.valuesIn(given[increment]),
  });
  const where = { type: new GraphQLNonNull(table.where) };
  const chosenIn = (given: JsonObject) => strictConditionOf(dataset, table.filterIn(given.where as JsonObject));
  const count = new GraphQLNonNull(GraphQLInt);

  const update = async (runner: Runner, given: JsonObject) => {
    if ((await patchRows(runner, dataset, byKey(dataset, table.keyIn(given)), patchIn(given))) === 0) return null;
    const changed = await findRow(runner, dataset, table.keyIn({ ...given, ...(given[data] as JsonObject) }));
    if (!changed) throw invalid('A new key has to be given as a plain value');
    return changed;
  };
  const remove = async (runner: Runner, given: JsonObject) => {
    const old = await findRow(runner, dataset, table.keyIn(given), sql`FOR UPDATE`);
    await deleteRows(runner, dataset, byKey(dataset, table.keyIn(given)));
    return old;
  };
  const create = async (runner: Runner, given: JsonObject) =>
    (await insertRow(runner, dataset, table.valuesIn(given.data))).row;
  const keyed: [string, Field][] = [
    [`update${name}`, mutation(row, { ...table.keyArguments, ...change }, update)],
    [`delete${name}`, mutation(row, table.keyArguments, remove)],
  ];
  return [
    [`create${name}`, mutation(row, { data: { type: new GraphQLNonNull(values) } }, create)],
    ...(key.length > 0 ? keyed : []),
    [
      `updateMany${name}`,
      mutation(count, { where, ...change }, (runner, given) =>
        patchRows(runner, dataset, chosenIn(given), patchIn(given)),
      ),
    ],
    [`deleteMany${name}`, mutation(count, { where }, (runner, given) => deleteRows(runner, dataset, chosenIn(given)))],
  ];
}

function mutation(
  type: Field['type'],
  args: Field['args'],
  perform: (runner: Runner, given: JsonObject) => Promise<unknown>,
): Field {
  return {
    type,
    args,
    resolve(_root, given, { operation }) {
      const { runner } = operation.caller;
      operation.forgetRows();
      return operation.inTurn(() => inTransaction(runner, () => perform(runner, given)));
    },
  };
}

export function subscriptionFields({ name, row, dataset }: TableTypes): [name: string, field: Field][] {
  if (dataset.isView) return [];
  return Object.entries({ Created: 'insert', Updated: 'update', Deleted: 'delete' }).map(([suffix, wanted]) => [
    lowerFirst(name) + suffix,
    {
      type: new GraphQLNonNull(row),
      async subscribe(_root, _given, { operation: { caller } }) {
        const { changes } = await caller.api.live.subscribe(caller, dataset);
        const rows = rowsOf(changes, wanted);
        // A generator would not end until its next row.
        return {
          next: () => rows.next(),
          return: () => (caller.close(), rows.return(undefined)),
          [Symbol.asyncIterator]() {
            return this;
          },
        };
      },
      resolve(event, _given, { operation }) {
        operation.startOver();
        // The end of the stream is told as its last event.
        if (event instanceof Error) throw event;
        return event;
      },
    },
  ]);
}

async function* rowsOf(changes: AsyncGenerator<Events>, wanted: string): AsyncGenerator<RowEvent['after'] | Error> {
  try {
    for await (const { events } of changes) {
      for (const { operation, before, after } of events) if (operation === wanted) yield after ?? before;
    }
  } catch (error) {
    yield error as Error;
  }
}
