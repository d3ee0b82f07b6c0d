/** `CHANGES(after [, up_to])`: the change feed as a table. */
import type { Privileges } from '../accounts/privileges.js';
import { createTable } from '../introspection/create-statements.js';
import { count, exactName, type Shape, word } from '../introspection/shape.js';
import { sessionOf } from '../session/statements/command.js';
import type { Catalog } from '../sql/catalog/catalog.js';
import type { TableDefinition } from '../sql/catalog/schema.js';
import type { Frame, TableFunction } from '../sql/context.js';
import { openTable } from '../sql/storage/index.js';
import type { Account } from '../sql/syntax/index.js';
import { awaited, type Rows } from '../sql/task.js';
import { Json, jsonScalar, stringType } from '../sql/values/index.js';
import { JSON_TYPE } from '../sql/values/type.js';
import type { Row, Value } from '../sql/values/value.js';
import type { TableChange } from './commit-changes.js';
import { type CommitPart, readFeed } from './feed.js';
import { throwInSqlTerms } from './past.js';

type Listed = TableChange & Pick<CommitPart, 'sequence' | 'timeMs'>;

const SHAPE: Shape<Listed> = {
  sequence: count(({ sequence }) => sequence),
  committed_at: {
    type: { kind: 'timestamp', fraction: 3 },
    read: ({ timeMs }, { timeZone }) => timeZone.at(timeMs * 1000),
  },
  table_schema: exactName(({ table }) => table.database),
  table_name: exactName(({ table }) => table.name),
  operation: word(({ operation }) => operation),
  before_row: { type: JSON_TYPE, read: ({ table, before }, frame) => before && asObject(table, before, frame) },
  after_row: { type: JSON_TYPE, read: ({ table, after }, frame) => after && asObject(table, after, frame) },
  definition: {
    type: stringType(2 ** 22, 'utf8mb4_general_ci'),
    read: ({ operation, table }) =>
      operation === 'create' || operation === 'alter' ? createTable(table, undefined) : null,
  },
};
const NAMES = Object.keys(SHAPE);
const ATTRIBUTES = Object.values(SHAPE);
const COLUMNS = ATTRIBUTES.map(({ type }, position) => ({ name: NAMES[position], type, nullable: true }));

/** `definer` is that of the view in which it stands, if that lends its rights. */
export function changesTable(definer: Account | undefined): TableFunction {
  return { columns: COLUMNS, rows: (frame, sequences, wanted) => changeRows(frame, sequences, wanted, definer) };
}

function* changeRows(
  frame: Frame,
  [afterSequence, upTo = Infinity]: readonly number[],
  wanted: ReadonlyMap<number, Value>,
  definer: Account | undefined,
): Rows {
  const { instance, identity } = sessionOf(frame);
  const { replays, catalog } = instance;
  // The feed asks between the statement's steps, when a stored program's definer is not acting.
  const privileges = definer ? identity.privilegesOfDefiner(definer) : identity.privileges;
  const [database, name] = ['table_schema', 'table_name'].map((column) => wanted.get(NAMES.indexOf(column)));
  const mayMatch = (value: unknown, actual: string) => typeof value !== 'string' || value.trimEnd() === actual;
  const isWanted = (table: TableDefinition) =>
    mayMatch(database, table.database) && mayMatch(name, table.name) && mayReadHistory(privileges, catalog, table);

  const ended = new AbortController();
  const wait = <T>(work: Promise<T>) =>
    awaited(frame.interruptible(work.catch((error) => throwInSqlTerms(error, frame))));
  if (upTo > replays.history.lastSequence) yield* wait(replays.history.catchUp());
  const upToSequence = Math.min(upTo, replays.history.lastSequence);
  const feed = readFeed(replays, { afterSequence, upToSequence, isWanted, signal: ended.signal });
  const end = () => {
    ended.abort();
    feed.return(undefined).catch(() => {});
  };
  frame.defer(end);
  try {
    for (let step = yield* wait(feed.next()); !step.done; step = yield* wait(feed.next())) {
      const { sequence, timeMs, changes } = step.value;
      const listed = changes.map((change) => ({ ...change, sequence, timeMs }));
      if (listed.length > 0) yield listed.map((change) => ATTRIBUTES.map(({ read }) => read(change, frame) ?? null));
      const pause = frame.pause();
      if (pause) yield pause;
    }
  } finally {
    end();
  }
}

/** A table that has been renamed since must be readable under both names, or a reused name would give its rows away. */
export function mayReadHistory(privileges: Privileges, catalog: Catalog, table: TableDefinition): boolean {
  const names = [table, catalog.tableById(table.id) ?? table];
  return names.every(({ database, name }) => privileges.has('SELECT', database, name));
}

function asObject(table: TableDefinition, stored: Row, frame: Frame): Json {
  const values = openTable(table).fromStored(stored, frame);
  const shown = table.columns.flatMap(({ name, type, hidden }, position) =>
    hidden ? [] : [[name, jsonScalar(type)(values[position])] as const],
  );
  return new Json(new Map(shown));
}
