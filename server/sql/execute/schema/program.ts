/** The definitions of triggers and routines. A trigger is kept within its table, and so follows it everywhere. */
import { resolveDataType } from '../../catalog/data-type.js';
import { routineKey } from '../../catalog/entries.js';
import type {
  DatabaseDefinition,
  ProgramDefinition,
  RoutineDefinition,
  TableDefinition,
  TriggerDefinition,
} from '../../catalog/schema.js';
import { noSuchRoutine, unknownColumn } from '../../errors/query.js';
import {
  noSuchOrderingTrigger,
  noSuchTrigger,
  routineExists,
  triggerExists,
  triggerInWrongSchema,
  triggerOnTemporaryTable,
  wrongRoutineName,
} from '../../errors/schema.js';
import type {
  CreateRoutineStatement,
  CreateTriggerStatement,
  QualifiedName,
  RoutineType,
  StatementOf,
} from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { SchemaChange } from './change.js';
import { definerOf } from './definer.js';
import { checkName, dotted, findNamed, fullName, sameName, type FullName } from './names.js';

function program(
  change: SchemaChange,
  statement: CreateRoutineStatement | CreateTriggerStatement,
  database: DatabaseDefinition,
): ProgramDefinition {
  const { ansiQuotes, pipesAsConcat, noBackslashEscapes, highNotPrecedence } = change.context.mode;
  checkName(statement.name.name, wrongRoutineName);
  return {
    name: statement.name.name,
    definer: definerOf(change, statement.definer),
    body: statement.bodyText,
    sqlMode: change.frame.session.variable('sql_mode') as string,
    syntax: { ansiQuotes, pipesAsConcat, noBackslashEscapes, highNotPrecedence },
    collation: change.context.collation,
    databaseCollation: database.collation,
    createdAtMs: change.nowMs,
  };
}

export function* createTrigger(change: SchemaChange, statement: CreateTriggerStatement): Task<void> {
  const name = fullName(statement.name, change.context);
  const tableName = { database: statement.table.database ?? name.database, name: statement.table.name };
  if (tableName.database !== name.database) throw triggerInWrongSchema();
  change.context.require('TRIGGER', tableName.database, tableName.name);
  const database = yield* change.useDatabase(name.database);
  const table = yield* change.openTable(tableName);
  if (table.temporary) throw triggerOnTemporaryTable(table.name);
  if (tableOfTrigger(change, name)) return change.failUnless(statement.ifNotExists, triggerExists());
  for (const { row, column, assigned } of statement.rowFields) {
    change.context.require(assigned ? 'UPDATE' : 'SELECT', table.database, table.name);
    if (!findNamed(table.columns, column)) throw unknownColumn(column, row.toUpperCase());
  }
  const trigger = { ...program(change, statement, database), timing: statement.timing, event: statement.event };
  change.putTable({
    ...table,
    triggers: table.triggers.toSpliced(firingPosition(table.triggers, statement), 0, trigger),
  });
}

function firingPosition(
  triggers: readonly TriggerDefinition[],
  { order, timing, event }: CreateTriggerStatement,
): number {
  if (!order) return triggers.length;
  const position = triggers.findIndex(
    (other) => sameName(other.name, order.trigger) && other.timing === timing && other.event === event,
  );
  if (position < 0) throw noSuchOrderingTrigger(order.trigger);
  return order.position === 'follows' ? position + 1 : position;
}

function tableOfTrigger(change: SchemaChange, { database, name }: FullName): TableDefinition | undefined {
  return change.tables(database).find((table) => findNamed(table.triggers, name));
}

export function* dropTrigger(change: SchemaChange, statement: StatementOf<'drop-trigger'>): Task<void> {
  const name = fullName(statement.name, change.context);
  for (let table = tableOfTrigger(change, name); table; table = tableOfTrigger(change, name)) {
    change.context.require('TRIGGER', table.database, table.name);
    yield* change.lockRelation(table);
    // The table may have been changed or renamed during the wait.
    if (table !== tableOfTrigger(change, name)) continue;
    return change.putTable({
      ...table,
      triggers: table.triggers.filter((trigger) => !sameName(trigger.name, name.name)),
    });
  }
  change.failUnless(statement.ifExists, noSuchTrigger());
}

function* lockRoutine(
  change: SchemaChange,
  type: RoutineType,
  written: QualifiedName,
): Task<RoutineDefinition | undefined> {
  const { database, name } = fullName(written, change.context);
  if (change.database(database)) yield* change.useDatabase(database);
  yield* change.lockKey(routineKey(type, database, name), 'exclusive');
  return change.routine(type, database, name);
}

export function* createRoutine(change: SchemaChange, statement: CreateRoutineStatement): Task<void> {
  const { type, parametersText, returns } = statement;
  const name = fullName(statement.name, change.context);
  const database = yield* change.useDatabase(name.database);
  if (yield* lockRoutine(change, type, name)) {
    return change.failUnless(statement.ifNotExists, routineExists(type.toUpperCase(), name.name));
  }
  const definition: RoutineDefinition = {
    ...program(change, statement, database),
    database: name.database,
    type,
    parameters: statement.parameters.map((parameter) => ({
      ...parameter,
      type: resolveDataType(parameter.type, database.collation, parameter.name),
    })),
    parametersText,
    returns: returns && resolveDataType(returns, database.collation, name.name),
    comment: '',
    deterministic: false,
    dataAccess: 'contains sql',
    security: 'definer',
    ...statement.characteristics,
    alteredAtMs: change.nowMs,
  };
  change.put({ kind: 'routine', definition });
}

export function* alterRoutine(change: SchemaChange, statement: StatementOf<'alter-routine'>): Task<void> {
  const routine = yield* lockRoutine(change, statement.type, statement.name);
  if (!routine) throw missing(change, statement);
  // Its callers gain the definer's privileges, which only the definer may grant them.
  if (routine.security === 'invoker' && statement.characteristics.security === 'definer')
    definerOf(change, routine.definer);
  change.put({ kind: 'routine', definition: { ...routine, ...statement.characteristics, alteredAtMs: change.nowMs } });
}

export function* dropRoutine(change: SchemaChange, statement: StatementOf<'drop-routine'>): Task<void> {
  const definition = yield* lockRoutine(change, statement.type, statement.name);
  if (definition) change.remove({ kind: 'routine', definition });
  else change.failUnless(statement.ifExists, missing(change, statement));
}

function missing(change: SchemaChange, { type, name }: { type: RoutineType; name: QualifiedName }) {
  return noSuchRoutine(type.toUpperCase(), dotted(fullName(name, change.context)));
}
