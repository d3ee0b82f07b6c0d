/** The tables whose rows the server computes. Their names match in any case. */
import { MYSQL_USER } from '../introspection/grants.js';
import { INFORMATION_SCHEMA } from '../introspection/information-schema.js';
import type { Listing } from '../introspection/shape.js';
import type { SystemTable } from '../sql/context.js';
import { STATUS_VARIABLES } from './status.js';
import { variableListing } from './variables/reading.js';

const SYSTEM_TABLES: readonly SystemTable[] = [
  ...INFORMATION_SCHEMA,
  MYSQL_USER,
  performanceTable('global_variables', variableListing('global')),
  performanceTable('session_variables', variableListing('session')),
  performanceTable('global_status', STATUS_VARIABLES),
  performanceTable('session_status', STATUS_VARIABLES),
];

export function findSystemTable(database: string, name: string): SystemTable | undefined {
  return SYSTEM_TABLES.find(
    (table) => table.database === database.toLowerCase() && table.name.toLowerCase() === name.toLowerCase(),
  );
}

export function isSystemDatabase(database: string): boolean {
  return SYSTEM_TABLES.some((table) => table.database === database.toLowerCase());
}

/** Anyone may read its tables, which show only what the account may see. */
export function isOpenDatabase(database: string): boolean {
  return isSystemDatabase(database) && database.toLowerCase() !== MYSQL_USER.database;
}

function performanceTable(name: string, listing: Listing): SystemTable {
  const names = ['VARIABLE_NAME', 'VARIABLE_VALUE'];
  const columns = listing.columns.map((column, position) => ({ ...column, name: names[position] }));
  return { ...listing, database: 'performance_schema', name, columns };
}
