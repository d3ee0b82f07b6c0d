/** Errors of LOAD DATA. */
import { sqlError } from './define.js';

export const fileNotFound = sqlError(
  29,
  'HY000',
  (path: string, cause: string) => `File '${path}' not found (${cause})`,
);
export const wrongSeparator = sqlError(
  1083,
  '42000',
  () => 'Field separator argument is not what is expected; check the manual',
);
export const tooFewFields = sqlError(1261, '01000', (row: number) => `Row ${row} doesn't contain data for all columns`);
export const tooManyFields = sqlError(
  1262,
  '01000',
  (row: number) => `Row ${row} was truncated; it contained more data than there were input columns`,
);
