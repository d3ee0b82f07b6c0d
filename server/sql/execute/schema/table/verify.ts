/** Makes sure that the rows already there obey the checks and foreign keys that ALTER TABLE adds, by asking in SQL. */
import { columnById } from '../../../catalog/keys.js';
import type { CheckDefinition, ForeignKeyDefinition, TableDefinition } from '../../../catalog/schema.js';
import { checkViolated, noParentRow } from '../../../errors/writes.js';
import { planQuery } from '../../../plan/index.js';
import { parseQuery, quoteName } from '../../../syntax/index.js';
import type { Task } from '../../../task.js';
import { describeForeignKey } from '../../write/foreign-keys.js';
import type { SchemaChange } from '../change.js';
import { seeing } from '../context.js';
import { readNewest } from './families.js';

const quoted = ({ database, name }: TableDefinition) => `${quoteName(database)}.${quoteName(name)}`;

export function* verifyConstraints(change: SchemaChange, old: TableDefinition, table: TableDefinition): Task<void> {
  const isCopied = old.primary.family !== table.primary.family;
  for (const check of table.checks) {
    if (check.enforced && (isCopied || !old.checks.includes(check))) yield* verifyCheck(change, table, check);
  }
  for (const key of change.checksForeignKeys ? table.foreignKeys : []) {
    // A key that was there before still has the very same list of columns, whatever has been renamed.
    if (!old.foreignKeys.some(({ columnIds }) => columnIds === key.columnIds))
      yield* verifyForeignKey(change, table, key);
  }
}

function* verifyCheck(change: SchemaChange, table: TableDefinition, { name, sql }: CheckDefinition): Task<void> {
  if (yield* findsRow(change, [table], `FROM ${quoted(table)} WHERE NOT (${sql})`)) throw checkViolated(name);
}

function* verifyForeignKey(change: SchemaChange, table: TableDefinition, key: ForeignKeyDefinition): Task<void> {
  const parent = change.table(key.parent.database, key.parent.table);
  if (!parent) return;
  if (parent !== table) readNewest(change, parent);
  const columns = key.columnIds.map((id) => `c.${quoteName(columnById(table, id).name)}`);
  const isSet = columns.map((column) => `${column} IS NOT NULL`).join(' AND ');
  const matches = columns.map((column, at) => `p.${quoteName(key.parent.columns[at])} = ${column}`).join(' AND ');
  const orphans = `FROM ${quoted(table)} c WHERE ${isSet} AND NOT EXISTS (SELECT 1 FROM ${quoted(parent)} p WHERE ${matches})`;
  if (yield* findsRow(change, [table, parent], orphans)) throw noParentRow(describeForeignKey(table, key));
}

function* findsRow(change: SchemaChange, tables: readonly TableDefinition[], from: string): Task<boolean> {
  const plan = planQuery(parseQuery(`SELECT 1 ${from} LIMIT 1`), seeing(change.context, tables));
  for (const batch of plan.rows(change.frame)) {
    if (batch instanceof Promise) yield batch;
    else if (batch.length > 0) return true;
  }
  return false;
}
