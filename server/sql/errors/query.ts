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
export const cannotSpill = sqlError(
  3,
  'HY000',
  (directory: string, cause: string) => `Error writing a temporary file in '${directory}' (${cause})`,
);
export const invalidView = sqlError(
  1356,
  'HY000',
  (name: string) =>
    `View '${name}' references invalid table(s) or column(s) or function(s) or definer/invoker of view lack rights to use them`,
);
export const recursiveView = sqlError(1462, 'HY000', (name: string) => `${name} contains view recursion`);
export const distinctOrderNotSelected = sqlError(
  3065,
  'HY000',
  (position: number, column: string) =>
    `Expression #${position} of ORDER BY clause is not in SELECT list, references column '${column}' which is not in ` +
    'SELECT list; this is incompatible with DISTINCT',
);
export const noSuchLockedTable = sqlError(
  3568,
  'HY000',
  (name: string) => `Unresolved table name \`${name}\` in locking clause.`,
);
export const recursionNeedsUnion = sqlError(
  3573,
  'HY000',
  (name: string) => `Recursive Common Table Expression '${name}' should contain a UNION`,
);
export const recursionNeedsAnchor = sqlError(
  3574,
  'HY000',
  (name: string) =>
    `Recursive Common Table Expression '${name}' should have one or more non-recursive query blocks followed by one ` +
    'or more recursive ones',
);
export const recursionAggregates = sqlError(
  3575,
  'HY000',
  (name: string) =>
    `Recursive Common Table Expression '${name}' can contain neither aggregation nor window functions in recursive ` +
    'query block',
);
export const recursionMisplaced = sqlError(
  3577,
  'HY000',
  (name: string) =>
    `In recursive query block of Recursive Common Table Expression '${name}', the recursive table must be referenced ` +
    'only once, and not in any subquery',
);
export const windowFunctionMisplaced = sqlError(
  3593,
  'HY000',
  (name: string) => `You cannot use the window function '${name}' in this context.`,
);
export const groupingNotGrouped = sqlError(
  3602,
  'HY000',
  (position: number) => `Argument #${position} of GROUPING function is not in GROUP BY`,
);
export const recursionTooDeep = sqlError(
  3636,
  'HY000',
  (rounds: number) =>
    `Recursive query aborted after ${rounds} iterations. Try increasing @@cte_max_recursion_depth to a larger value.`,
);
export const noRowsFetched = sqlError(1329, '02000', () => 'No data - zero rows fetched, selected, or processed');
export const tooManyRows = sqlError(1172, '42000', () => 'Result consisted of more than one row');
export const undeclaredVariable = sqlError(1327, '42000', (name: string) => `Undeclared variable: ${name}`);
export const noFulltextIndex = sqlError(1191, 'HY000', () => "Can't find FULLTEXT index matching the column list");
export const memoryExceeded = sqlError(
  3170,
  'HY000',
  (bytes: number, what: string) => `Memory capacity of ${bytes} bytes for ${what} exceeded. Raise query_memory_limit`,
);
