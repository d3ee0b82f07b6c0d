/** Errors that the text of a statement is enough to find. */
import { sqlError, type SqlError } from './define.js';

const NEAR_LENGTH = 80;

export const syntaxError = sqlError(
  1064,
  '42000',
  (near: string, line: number) =>
    'You have an error in your SQL syntax; check the manual that corresponds to your MySQL server version for the ' +
    `right syntax to use near '${near}' at line ${line}`,
);

/** Quotes the text from `offset` on, and counts lines from where the statement starts. */
export function syntaxErrorAt(sql: string, offset: number, statementStart = 0): SqlError {
  let line = 1;
  for (let at = statementStart; at < offset; at++) if (sql[at] === '\n') line++;
  return syntaxError(sql.slice(offset, offset + NEAR_LENGTH).replace(/^\s+|[\s;]+$/g, ''), line);
}

export const emptyQuery = sqlError(1065, '42000', () => 'Query was empty');
export const nestedCreate = sqlError(
  1303,
  '2F003',
  (kind: string) => `Can't create a ${kind} from within another stored routine`,
);
export const noMatchingLabel = sqlError(
  1308,
  '42000',
  (verb: string, label: string) => `${verb} with no matching label: ${label}`,
);
export const labelRedefined = sqlError(1309, '42000', (label: string) => `Redefining label ${label}`);
export const endLabelMismatch = sqlError(1310, '42000', (label: string) => `End-label ${label} without match`);
export const returnOutsideFunction = sqlError(1313, '42000', () => 'RETURN is only allowed in a FUNCTION');
export const notAllowedInProgram = sqlError(
  1314,
  '0A000',
  (what: string) => `${what} is not allowed in stored procedures`,
);
export const undefinedCondition = sqlError(1319, '42000', (name: string) => `Undefined CONDITION: ${name}`);
export const noReturn = sqlError(1320, '42000', (name: string) => `No RETURN found in FUNCTION ${name}`);
export const undefinedCursor = sqlError(1324, '42000', (name: string) => `Undefined CURSOR: ${name}`);
export const duplicateParameter = sqlError(1330, '42000', (name: string) => `Duplicate parameter: ${name}`);
export const duplicateVariable = sqlError(1331, '42000', (name: string) => `Duplicate variable: ${name}`);
export const duplicateCondition = sqlError(1332, '42000', (name: string) => `Duplicate condition: ${name}`);
export const duplicateCursor = sqlError(1333, '42000', (name: string) => `Duplicate cursor: ${name}`);
export const dynamicSqlInFunction = sqlError(
  1336,
  '0A000',
  () => 'Dynamic SQL is not allowed in stored function or trigger',
);
export const variableAfterCursor = sqlError(
  1337,
  '42000',
  () => 'Variable or condition declaration after cursor or handler declaration',
);
export const cursorAfterHandler = sqlError(1338, '42000', () => 'Cursor declaration after handler declaration');
export const variableInView = sqlError(1351, 'HY000', () => "View's SELECT contains a variable or parameter");
export const rowNotUpdatable = sqlError(
  1362,
  'HY000',
  (row: string, when: string) => `Updating of ${row} row is not allowed in ${when}trigger`,
);
export const noSuchTriggerRow = sqlError(
  1363,
  'HY000',
  (row: string, event: string) => `There is no ${row} row in on ${event} trigger`,
);
export const badSqlState = sqlError(1407, '42000', (state: string) => `Bad SQLSTATE: '${state}'`);
export const duplicateHandler = sqlError(1413, '42000', () => 'Duplicate handler declared in the same block');
export const resultSetNotAllowed = sqlError(
  1415,
  '0A000',
  (kind: string) => `Not allowed to return a result set from a ${kind}`,
);
export const commitInFunction = sqlError(
  1422,
  'HY000',
  () => 'Explicit or implicit commit is not allowed in stored function or trigger.',
);
export const nestedTooDeeply = sqlError(
  1436,
  'HY000',
  () => 'Thread stack overrun: the statement is nested too deeply',
);
export const selectNestedTooDeeply = sqlError(1473, 'HY000', () => 'Too high level of nesting for select');
export const duplicateSignalItem = sqlError(
  1641,
  '42000',
  (name: string) => `Duplicate condition information item '${name}'`,
);
export const signalNeedsSqlState = sqlError(
  1646,
  'HY000',
  () => 'SIGNAL/RESIGNAL can only use a CONDITION defined with SQLSTATE',
);
export const derivedNeedsAlias = sqlError(1248, '42000', () => 'Every derived table must have its own alias');
