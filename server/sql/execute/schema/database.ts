import { databaseKey } from '../../catalog/entries.js';
import type { Summary } from '../../context.js';
import { databaseAccessDenied } from '../../errors/accounts.js';
import { unknownDatabase } from '../../errors/query.js';
import { cannotDropDatabase, databaseExists, wrongDatabaseName } from '../../errors/schema.js';
import type { StatementOf } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import { resolveCollation } from '../../values/index.js';
import type { SchemaChange } from './change.js';
import { currentAccount } from './definer.js';
import { dropTables } from './drop.js';
import { checkName } from './names.js';

export function* createDatabase(change: SchemaChange, statement: StatementOf<'create-database'>): Task<Summary> {
  const { name } = statement;
  checkName(name, wrongDatabaseName);
  refuseComputed(change, name);
  const collation = resolveCollation(
    statement.charset,
    statement.collation,
    change.frame.session.variable('collation_server') as string,
  );
  if (!change.database(name)) yield* change.lockKey(databaseKey(name), 'exclusive');
  if (change.database(name)) change.failUnless(statement.ifNotExists, databaseExists(name));
  else change.put({ kind: 'database', definition: { name, collation } });
  return { affectedRows: 1 };
}

export function* alterDatabase(
  change: SchemaChange,
  name: string,
  statement: StatementOf<'alter-database'>,
): Task<Summary> {
  refuseComputed(change, name);
  yield* change.lockKey(databaseKey(name), 'exclusive');
  const database = change.database(name);
  if (!database) throw unknownDatabase(name);
  change.put({
    kind: 'database',
    definition: { name, collation: resolveCollation(statement.charset, statement.collation, database.collation) },
  });
  return { affectedRows: 1 };
}

export function* dropDatabase(change: SchemaChange, { name, ifExists }: StatementOf<'drop-database'>): Task<Summary> {
  refuseComputed(change, name);
  yield* change.lockKey(databaseKey(name), 'exclusive');
  const database = change.database(name);
  if (!database) {
    change.failUnless(ifExists, cannotDropDatabase(name));
    return { affectedRows: 0 };
  }
  for (const table of change.tables(name)) yield* change.lockRelation(table);
  const tables = change.tables(name);
  const views = change.views(name);
  yield* dropTables(change, tables);
  for (const definition of views) change.remove({ kind: 'view', definition });
  for (const definition of change.routines(name)) change.remove({ kind: 'routine', definition });
  change.remove({ kind: 'database', definition: database });
  return { affectedRows: tables.length + views.length };
}

/** The server computes all that is in these, so no one may define them. */
function refuseComputed(change: SchemaChange, name: string): void {
  if (!/^(information|performance)_schema$/i.test(name)) return;
  const { user, host } = currentAccount(change);
  throw databaseAccessDenied(`'${user}'@'${host}'`, name);
}
