/** Errors of names and of the shape of a query. */
import { sqlError } from './define.js';

export const noDatabaseSelected = sqlError(1046, '3D000', () => 'No database selected');
export const unknownDatabase = sqlError(1049, '42000', (name: string) => `Unknown database '${name}'`);
export const unknownTable = sqlError(1051, '42S02', (name: string) => `Unknown table '${name}'`);
export const ambiguousColumn = sqlError(
  1052,
  '23000',
  (name: string, clause: string) => `Column '${name}' in ${clause} is ambiguous`,
);
export const unknownColumn = sqlError(
  1054,
  '42S22',
  (name: string, clause: string) => `Unknown column '${name}' in '${clause}'`,
);
export const notInGroupBy = sqlError(
  1055,
  '42000',
  (position: number, clause: string, column: string) =>
    `Expression #${position} of ${clause} is not in GROUP BY clause and contains nonaggregated column '${column}' ` +
    'which is not functionally dependent on columns in GROUP BY clause; this is incompatible with ' +
    'sql_mode=only_full_group_by',
);
export const cannotGroupOn = sqlError(1056, '42000', (name: string) => `Can't group on '${name}'`);
export const duplicateColumn = sqlError(1060, '42S21', (name: string) => `Duplicate column name '${name}'`);
export const duplicateAlias = sqlError(1066, '42000', (name: string) => `Not unique table/alias: '${name}'`);
export const noTablesUsed = sqlError(1096, 'HY000', () => 'No tables used');
export const invalidGroupFunction = sqlError(1111, 'HY000', () => 'Invalid use of group function');
export const tooManyTables = sqlError(
  1116,
  'HY000',
  (limit: number) => `Too many tables; neapdb can only use ${limit} tables in a join`,
);
export const mixOfGroupAndColumns = sqlError(
  1140,
  '42000',
  (position: number, clause: string, column: string) =>
    `In aggregated query without GROUP BY, expression #${position} of ${clause} contains nonaggregated column ` +
    `'${column}'; this is incompatible with sql_mode=only_full_group_by`,
);
export const noSuchTable = sqlError(1146, '42S02', (name: string) => `Table '${name}' doesn't exist`);
export const noSuchKey = sqlError(
  1176,
  '42000',
  (key: string, table: string) => `Key '${key}' doesn't exist in table '${table}'`,
);
export const wrongArguments = sqlError(1210, 'HY000', (name: string) => `Incorrect arguments to ${name}`);
export const wrongUsage = sqlError(1221, 'HY000', (a: string, b: string) => `Incorrect usage of ${a} and ${b}`);
export const differentColumnCounts = sqlError(
  1222,
  '21000',
  () => 'The used SELECT statements have a different number of columns',
);
export const operandColumns = sqlError(1241, '21000', (count: number) => `Operand should contain ${count} column(s)`);
export const subqueryTooManyRows = sqlError(1242, '21000', () => 'Subquery returns more than 1 row');
export const noSuchRoutine = sqlError(1305, '42000', (kind: string, name: string) => `${kind} ${name} does not exist`);
export const columnListMismatch = sqlError(
  1353,
  'HY000',
  () =>
    'In definition of view, derived table or common table expression, SELECT list and column names list have ' +
    'different column counts',
);
