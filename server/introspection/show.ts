/** The SHOW statements about the catalog. Most are a table of `information_schema` under other names. */
import { ANY_PRIVILEGE } from '../accounts/privileges.js';
import type { RoutineDefinition } from '../sql/catalog/schema.js';
import type { Frame, PlanContext } from '../sql/context.js';
import { noSuchRoutine, unknownDatabase } from '../sql/errors/query.js';
import { noSuchTrigger, wrongObject } from '../sql/errors/schema.js';
import { fullName } from '../sql/execute/schema/names.js';
import type { QualifiedName, RoutineType, ShowStatement } from '../sql/syntax/index.js';
import { CHARSETS, COLLATIONS } from '../sql/values/index.js';
import { columnsOf, showColumnsShape } from './columns.js';
import { createDatabase, createRoutine, createTable, createTrigger, createView } from './create-statements.js';
import { INFORMATION_SCHEMA } from './information-schema.js';
import { indexPartsOf, SHOW_INDEX } from './keys.js';
import {
  CREATED,
  SHOW_ROUTINE_STATUS,
  SHOW_TRIGGERS,
  SHOWN_SETTINGS,
  SQL_MODE,
  TRIGGER,
  triggersOf,
} from './programs.js';
import * as server from './server.js';
import { exactName, type Listing, listingOf, text, word, words } from './shape.js';
import { DATABASE, nextAutoIncrement, SHOW_TABLE_STATUS, type Status, statusOf, tableType, VIEW } from './tables.js';
import { maySeeBody, SYSTEM_DATABASES, visibleDatabases, visibleRelations, visibleRoutines } from './visible.js';

const SHOW_EVENTS = {
  ...words('Db Name Definer'),
  'Time zone': word(null),
  ...words('Type'),
  ...Object.fromEntries(['Execute at', 'Interval value', 'Interval field'].map((name) => [name, word(null)])),
  ...words('Starts Ends Status Originator character_set_client collation_connection'),
  'Database Collation': word(null),
};

export function catalogListing(statement: ShowStatement, context: PlanContext): Listing | undefined {
  const pattern = statement.like === undefined ? '' : ` (${statement.like})`;
  switch (statement.what) {
    case 'databases':
      return listingOf({ [`Database${pattern}`]: DATABASE.SCHEMA_NAME }, (frame) => visibleDatabases(frame));
    case 'tables': {
      const { name } = databaseOf(statement.database, context);
      const shape = {
        [`Tables_in_${name}${pattern}`]: exactName((relation: Status['relation']) => relation.name),
        ...(statement.full && { Table_type: word(tableType) }),
      };
      return listingOf(shape, (frame) => relationsIn(name, frame));
    }
    case 'table status': {
      const { name } = databaseOf(statement.database, context);
      return listingOf(SHOW_TABLE_STATUS, (frame) => statusOf(relationsIn(name, frame), frame));
    }
    case 'triggers': {
      const { name } = databaseOf(statement.database, context);
      return { ...listingOf(SHOW_TRIGGERS, (frame) => triggersIn(name, frame)), likeColumn: 'Table' };
    }
    case 'columns': {
      const relation = relationOf(statement.table, context);
      return listingOf(showColumnsShape(statement.full), (frame) => columnsOf(relation, frame));
    }
    case 'indexes': {
      const relation = relationOf(statement.table, context);
      return listingOf(SHOW_INDEX, () => ('primary' in relation ? indexPartsOf(relation) : []));
    }
    case 'procedure status':
    case 'function status': {
      const routines = (frame: Frame) => visibleRoutines(frame).filter(({ type }) => statement.what.startsWith(type));
      return { ...listingOf(SHOW_ROUTINE_STATUS, routines), likeColumn: 'Name' };
    }
    case 'create database': {
      const database = databaseOf(statement.database, context);
      const sql = createDatabase(database, statement.ifNotExists);
      return listingOf({ Database: exactName(database.name), 'Create Database': text(sql) }, () => [database]);
    }
    case 'create table':
    case 'create view':
      return showCreateRelation(statement.name, statement.what === 'create view', context);
    case 'create trigger':
      return showCreateTrigger(statement.name, context);
    case 'create procedure':
    case 'create function':
      return showCreateRoutine(
        statement.name,
        statement.what === 'create function' ? 'function' : 'procedure',
        context,
      );
    case 'charset':
      return listingOf(server.SHOW_CHARSET, () => CHARSETS);
    case 'collation':
      return listingOf(server.SHOW_COLLATION, () => COLLATIONS);
    case 'engines':
      return listingOf(server.SHOW_ENGINES, () => server.ENGINE_NAMES);
    case 'plugins':
      return listingOf(server.SHOW_PLUGINS, () => server.PLUGIN_NAMES);
    case 'processlist':
      return listingOf(server.showProcessShape(statement.full), server.visibleSessions);
    case 'events':
      return listingOf(SHOW_EVENTS, () => []);
    case 'open tables':
      return listingOf(words('Database Table In_use Name_locked'), () => []);
    default:
      return undefined;
  }
}

function databaseOf(written: string | undefined, context: PlanContext) {
  const { database: name } = fullName({ database: written, name: '' }, context);
  const database =
    context.catalog.database(name) ?? SYSTEM_DATABASES.find((system) => system.name === name.toLowerCase());
  if (database?.name !== 'information_schema') context.require(ANY_PRIVILEGE, name);
  if (!database) throw unknownDatabase(name);
  return database;
}

function relationOf({ database, name }: QualifiedName, context: PlanContext): Status['relation'] {
  const relation = context.relation(database, name, ANY_PRIVILEGE);
  return relation.kind === 'table'
    ? relation.table.definition
    : relation.kind === 'view'
      ? relation.view
      : relation.table;
}

function relationsIn(database: string, frame: Frame): Status['relation'][] {
  return [...visibleRelations(frame, database), ...INFORMATION_SCHEMA].filter(
    (relation) => relation.database === database,
  );
}

function triggersIn(database: string, frame: Frame) {
  return frame.catalog.tables(database).flatMap((table) => triggersOf(table, frame));
}

function showCreateRelation(name: QualifiedName, mustBeView: boolean, context: PlanContext): Listing {
  const relation = relationOf(name, context);
  if ('sql' in relation) {
    context.require('SHOW VIEW', relation.database, relation.name);
    const settings = {
      character_set_client: VIEW.CHARACTER_SET_CLIENT,
      collation_connection: VIEW.COLLATION_CONNECTION,
    };
    return listingOf({ View: VIEW.TABLE_NAME, 'Create View': text(createView), ...settings }, () => [relation]);
  }
  if (mustBeView || !('primary' in relation)) {
    throw wrongObject(`${relation.database}.${relation.name}`, mustBeView ? 'VIEW' : 'BASE TABLE');
  }
  return listingOf({ Table: exactName(relation.name), 'Create Table': text((sql: string) => sql) }, function* (frame) {
    return [createTable(relation, yield* nextAutoIncrement(relation, frame))];
  });
}

function showCreateTrigger(written: QualifiedName, context: PlanContext): Listing {
  const { database, name } = fullName(written, context);
  const shape = { Trigger: TRIGGER.TRIGGER_NAME, sql_mode: SQL_MODE, 'SQL Original Statement': text(createTrigger) };
  return listingOf({ ...shape, ...SHOWN_SETTINGS, Created: CREATED }, (frame) => {
    const trigger = triggersIn(database, frame).find(
      (candidate) => candidate.name.toLowerCase() === name.toLowerCase(),
    );
    if (!trigger) throw noSuchTrigger();
    return [trigger];
  });
}

function showCreateRoutine(written: QualifiedName, type: RoutineType, context: PlanContext): Listing {
  const { database, name } = fullName(written, context);
  const title = type === 'function' ? 'Function' : 'Procedure';
  const shape = {
    [title]: SHOW_ROUTINE_STATUS.Name,
    sql_mode: SQL_MODE,
    [`Create ${title}`]: text((routine: RoutineDefinition, frame) =>
      maySeeBody(routine, frame) ? createRoutine(routine) : null,
    ),
    ...SHOWN_SETTINGS,
  };
  return listingOf(shape, (frame) => {
    const routine = frame.catalog.routine(type, database, name);
    if (!routine || !visibleRoutines(frame, database).includes(routine)) throw noSuchRoutine(type.toUpperCase(), name);
    return [routine];
  });
}
