/** Errors of stored programs while they run. */
import { sqlError } from './define.js';

export const wrongArgumentCount = sqlError(
  1318,
  '42000',
  (type: string, name: string, expected: number, given: number) =>
    `Incorrect number of arguments for ${type} ${name}; expected ${expected}, got ${given}`,
);
export const endedWithoutReturn = sqlError(1321, '2F005', (name: string) => `FUNCTION ${name} ended without RETURN`);
export const cursorAlreadyOpen = sqlError(1325, '24000', () => 'Cursor is already open');
export const cursorNotOpen = sqlError(1326, '24000', () => 'Cursor is not open');
export const wrongFetchCount = sqlError(1328, 'HY000', () => 'Incorrect number of FETCH variables');
export const caseNotFound = sqlError(1339, '20000', () => 'Case not found for CASE statement');
export const argumentNotVariable = sqlError(
  1414,
  '42000',
  (position: number, name: string) =>
    `OUT or INOUT argument ${position} for routine ${name} is not a variable or NEW pseudo-variable in BEFORE trigger`,
);
export const recursiveFunction = sqlError(
  1424,
  'HY000',
  () => 'Recursive stored functions and triggers are not allowed.',
);
export const tableInUse = sqlError(
  1442,
  'HY000',
  (table: string) =>
    `Can't update table '${table}' in stored function/trigger because it is already used by statement which invoked this stored function/trigger.`,
);
export const autocommitInFunction = sqlError(
  1445,
  'HY000',
  () => 'Not allowed to set autocommit from a stored function or trigger',
);
export const recursionLimit = sqlError(
  1456,
  'HY000',
  (limit: number, name: string) =>
    `Recursive limit ${limit} (as set by the max_sp_recursion_depth variable) was exceeded for routine ${name}`,
);
export const signalledWarning = sqlError(1642, '01000', () => 'Unhandled user-defined warning condition');
export const signalledNotFound = sqlError(1643, '02000', () => 'Unhandled user-defined not found condition');
export const signalledException = sqlError(1644, '45000', () => 'Unhandled user-defined exception condition');
export const resignalOutsideHandler = sqlError(1645, '0K000', () => 'RESIGNAL when handler not active');
export const conditionItemTooLong = sqlError(
  1648,
  'HY000',
  (item: string) => `Data too long for condition item '${item}'`,
);
export const noSuchCondition = sqlError(1758, '35000', () => 'Invalid condition number');
export const stackedOutsideHandler = sqlError(3004, '0Z002', () => 'GET STACKED DIAGNOSTICS when handler not active');
