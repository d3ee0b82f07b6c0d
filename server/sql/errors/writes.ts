/** Errors of statements that change rows. */
import { sqlError } from './define.js';

export const cannotBeNull = sqlError(1048, '23000', (column: string) => `Column '${column}' cannot be null`);
export const duplicateEntry = sqlError(
  1062,
  '23000',
  (entry: string, key: string) => `Duplicate entry '${entry}' for key '${key}'`,
);
export const targetIsRead = sqlError(
  1093,
  'HY000',
  (table: string) => `You can't specify target table '${table}' for update in FROM clause`,
);
export const unknownDeleteTarget = sqlError(
  1109,
  '42S02',
  (table: string) => `Unknown table '${table}' in MULTI DELETE`,
);
export const columnNamedTwice = sqlError(1110, '42000', (column: string) => `Column '${column}' specified twice`);
export const wrongValueCount = sqlError(
  1136,
  '21S01',
  (row: number) => `Column count doesn't match value count at row ${row}`,
);
export const notUpdatable = sqlError(
  1288,
  'HY000',
  (table: string, verb: string) => `The target table ${table} of the ${verb} is not updatable`,
);
export const columnNotUpdatable = sqlError(1348, 'HY000', (column: string) => `Column '${column}' is not updatable`);
export const noDefault = sqlError(1364, 'HY000', (column: string) => `Field '${column}' doesn't have a default value`);
export const viewCheckFailed = sqlError(1369, 'HY000', (view: string) => `CHECK OPTION failed '${view}'`);
export const rowIsReferenced = sqlError(
  1451,
  '23000',
  (key: string) => `Cannot delete or update a parent row: a foreign key constraint fails (${key})`,
);
export const noParentRow = sqlError(
  1452,
  '23000',
  (key: string) => `Cannot add or update a child row: a foreign key constraint fails (${key})`,
);
export const counterExhausted = sqlError(
  1467,
  'HY000',
  () => 'Failed to read auto-increment value from storage engine',
);
export const notInsertable = sqlError(
  1471,
  'HY000',
  (table: string) => `The target table ${table} of the INSERT is not insertable-into`,
);
export const cascadeTooDeep = sqlError(
  3008,
  'HY000',
  (depth: number) => `Foreign key cascade delete/update exceeds max depth of ${depth}.`,
);
export const valueForGenerated = sqlError(
  3105,
  'HY000',
  (column: string, table: string) =>
    `The value specified for generated column '${column}' in table '${table}' is not allowed.`,
);
export const wrongSrid = sqlError(
  3643,
  'HY000',
  (column: string, given: number, wanted: number) =>
    `The SRID of the geometry does not match the SRID of the column '${column}'. The SRID of the geometry is ${given}, but the SRID of the column is ${wanted}.`,
);
export const checkViolated = sqlError(3819, 'HY000', (name: string) => `Check constraint '${name}' is violated.`);
