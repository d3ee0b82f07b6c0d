/** The tables of `information_schema`, computed from the catalog when they are read. */
import { INCIDENTS } from '../repair/incidents.js';
import type { TableDefinition } from '../sql/catalog/schema.js';
import type { Frame, SystemTable } from '../sql/context.js';
import { RESERVED_WORDS } from '../sql/syntax/index.js';
import { CHARSETS, COLLATIONS } from '../sql/values/index.js';
import { COLUMN, columnsIfValid } from './columns.js';
import { GRANT_TABLES } from './grants.js';
import * as keys from './keys.js';
import { PARAMETER, parametersOf, ROUTINE, TRIGGER, triggersOf } from './programs.js';
import * as server from './server.js';
import { type Listing, listingOf, type Shape, type Wanted, words } from './shape.js';
import { DATABASE, PARTITION, statusOf, TABLE, VIEW } from './tables.js';
import { byName, visibleDatabases, visibleRelations, visibleRoutines, visibleTables } from './visible.js';

const NAME = 'information_schema';

const EVENT = words(`EVENT_CATALOG EVENT_SCHEMA EVENT_NAME DEFINER TIME_ZONE EVENT_BODY EVENT_DEFINITION EVENT_TYPE
  EXECUTE_AT INTERVAL_VALUE INTERVAL_FIELD SQL_MODE STARTS ENDS STATUS ON_COMPLETION CREATED LAST_ALTERED LAST_EXECUTED
  EVENT_COMMENT ORIGINATOR CHARACTER_SET_CLIENT COLLATION_CONNECTION DATABASE_COLLATION`);

const FILE = words(`FILE_ID FILE_NAME FILE_TYPE TABLESPACE_NAME TABLE_CATALOG TABLE_SCHEMA TABLE_NAME LOGFILE_GROUP_NAME
  LOGFILE_GROUP_NUMBER ENGINE FULLTEXT_KEYS DELETED_ROWS UPDATE_COUNT FREE_EXTENTS TOTAL_EXTENTS EXTENT_SIZE INITIAL_SIZE
  MAXIMUM_SIZE AUTOEXTEND_SIZE CREATION_TIME LAST_UPDATE_TIME LAST_ACCESS_TIME RECOVER_TIME TRANSACTION_COUNTER VERSION
  ROW_FORMAT TABLE_ROWS AVG_ROW_LENGTH DATA_LENGTH MAX_DATA_LENGTH INDEX_LENGTH DATA_FREE CREATE_TIME UPDATE_TIME
  CHECK_TIME CHECKSUM STATUS EXTRA`);

function relations(frame: Frame, wanted: Wanted) {
  const own = visibleDatabases(frame, wanted('TABLE_SCHEMA')).some(({ name }) => name === NAME)
    ? INFORMATION_SCHEMA
    : [];
  return [...visibleRelations(frame, wanted('TABLE_SCHEMA'), wanted('TABLE_NAME')), ...own];
}

function perTable<T>(shape: Shape<T>, thingsOf: (table: TableDefinition, frame: Frame) => T[]): Listing {
  return listingOf(shape, (frame, wanted) =>
    visibleTables(frame, wanted('TABLE_SCHEMA') ?? wanted('CONSTRAINT_SCHEMA'), wanted('TABLE_NAME')).flatMap((table) =>
      thingsOf(table, frame),
    ),
  );
}

function constraints(type: keys.Constraint['type']) {
  return (table: TableDefinition) => keys.constraintsOf(table).filter((constraint) => constraint.type === type);
}

const LISTINGS: Record<string, Listing> = {
  ...GRANT_TABLES,
  CHARACTER_SETS: listingOf(server.CHARSET, () => CHARSETS),
  CHECK_CONSTRAINTS: perTable(keys.CHECK_CONSTRAINT, constraints('CHECK')),
  COLLATIONS: listingOf(server.COLLATION, () => COLLATIONS),
  COLLATION_CHARACTER_SET_APPLICABILITY: listingOf(server.COLLATION_CHARSET, () => COLLATIONS),
  COLUMNS: listingOf(COLUMN, (frame, wanted) =>
    relations(frame, wanted).flatMap((relation) => columnsIfValid(relation, frame)),
  ),
  COLUMN_STATISTICS: listingOf(words('SCHEMA_NAME TABLE_NAME COLUMN_NAME HISTOGRAM'), () => []),
  ENGINES: listingOf(server.ENGINE, () => server.ENGINE_NAMES),
  EVENTS: listingOf(EVENT, () => []),
  FILES: listingOf(FILE, () => []),
  KEYWORDS: listingOf(server.KEYWORD, () => [...RESERVED_WORDS]),
  KEY_COLUMN_USAGE: perTable(keys.KEY_COLUMN, (table) => keys.constraintsOf(table).flatMap(keys.keyColumnsOf)),
  NEAPDB_INCIDENTS: INCIDENTS,
  PARAMETERS: listingOf(PARAMETER, (frame) => visibleRoutines(frame).flatMap(parametersOf)),
  PARTITIONS: perTable(PARTITION, (table) => [{ relation: table, table }]),
  PLUGINS: listingOf(server.PLUGIN, () => server.PLUGIN_NAMES),
  PROCESSLIST: listingOf(server.PROCESS, server.visibleSessions),
  REFERENTIAL_CONSTRAINTS: perTable(keys.REFERENTIAL_CONSTRAINT, constraints('FOREIGN KEY')),
  ROUTINES: listingOf(ROUTINE, (frame) => visibleRoutines(frame)),
  SCHEMATA: listingOf(DATABASE, (frame) => visibleDatabases(frame)),
  STATISTICS: perTable(keys.INDEX_PART, keys.indexPartsOf),
  TABLES: listingOf(TABLE, (frame, wanted) => statusOf(relations(frame, wanted), frame)),
  TABLE_CONSTRAINTS: perTable(keys.TABLE_CONSTRAINT, keys.constraintsOf),
  TRIGGERS: perTable(TRIGGER, triggersOf),
  VIEWS: listingOf(VIEW, (frame) => visibleRelations(frame).filter((relation) => 'sql' in relation)),
};

export const INFORMATION_SCHEMA: readonly SystemTable[] = Object.entries(LISTINGS)
  .map(([name, listing]) => ({ ...listing, database: NAME, name }))
  .sort(byName);
