/** Errors and warnings of built-in functions. */
import { sqlError } from './define.js';

export const uncompressedTooBig = sqlError(
  1256,
  'HY000',
  (limit: number) =>
    `Uncompressed data size too large; the maximum size is ${limit} (probably, length of uncompressed data was corrupted)`,
);
export const corruptCompressedData = sqlError(1259, 'HY000', () => 'ZLIB: Input data corrupted');
export const cutByGroupConcat = sqlError(1260, 'HY000', (row: number) => `Row ${row} was cut by GROUP_CONCAT()`);
export const resultTooLarge = sqlError(
  1301,
  'HY000',
  (name: string, limit: number) => `Result of ${name}() was larger than max_allowed_packet (${limit}) - truncated`,
);
export const wrongValueForFunction = sqlError(
  1411,
  'HY000',
  (type: string, text: string, name: string) => `Incorrect ${type} value: '${text.slice(0, 128)}' for function ${name}`,
);
export const temporalOverflow = sqlError(1441, '22008', (type: string) => `Datetime function: ${type} field overflow`);
export const wrongParameterCount = sqlError(
  1582,
  '42000',
  (name: string) => `Incorrect parameter count in the call to native function '${name}'`,
);
export const wrongParameters = sqlError(
  1583,
  '42000',
  (name: string) => `Incorrect parameters in the call to native function '${name}'`,
);
export const unknownLocale = sqlError(1649, 'HY000', (name: string) => `Unknown locale: '${name}'`);
export const shortInitializationVector = sqlError(
  1882,
  'HY000',
  (name: string) => `The initialization vector supplied to ${name} is too short. Must be at least 16 bytes long`,
);
export const invalidLogarithm = sqlError(3020, '2201E', () => 'Invalid argument for logarithm');
export const invalidGeometry = sqlError(
  3037,
  '22023',
  (name: string) => `Invalid GIS data provided to function ${name}.`,
);
export const wrongLockName = sqlError(3057, '42000', (name: string) => `Incorrect user-level lock name '${name}'.`);
export const namedLockDeadlock = sqlError(
  3058,
  'HY000',
  () =>
    'Deadlock found when trying to get user-level lock; try rolling back transaction/releasing locks and restarting lock acquisition.',
);
export const invalidJsonPath = sqlError(
  3143,
  '42000',
  (position: number) => `Invalid JSON path expression. The error is around character position ${position}.`,
);
export const notJsonArgument = sqlError(
  3146,
  '22032',
  (argument: number, name: string) =>
    `Invalid data type for JSON data in argument ${argument} to function ${name}; a JSON string or JSON type is required.`,
);
export const wildcardInJsonPath = sqlError(
  3149,
  '42000',
  () => 'In this situation, path expressions may not contain the * and ** tokens or an array range.',
);
export const vacuousJsonPath = sqlError(3153, '42000', () => "The path expression '$' is not allowed in this context.");
export const notOneOrAll = sqlError(
  3154,
  '42000',
  (name: string) => `The oneOrAll argument to ${name} may take these values: 'one' or 'all'.`,
);
export const nullJsonKey = sqlError(3158, '22032', () => 'JSON documents may not contain NULL member names.');
export const notArrayCell = sqlError(3165, '42000', () => 'A path expression is not a path to a cell in an array.');
export const wrongArgumentType = sqlError(
  3064,
  'HY000',
  (argument: number, name: string) => `Incorrect type for argument ${argument} in function ${name}.`,
);
export const unequalBitOperands = sqlError(
  3513,
  'HY000',
  () => 'Binary operands of bitwise operators must be of equal length',
);
export const unexpectedGeometry = sqlError(
  3516,
  '22S01',
  (wanted: string, found: string, name: string) =>
    `${wanted} value is a geometry of unexpected type ${found} in ${name}.`,
);
export const missingJsonTableValue = sqlError(
  3665,
  '22035',
  (column: string) => `Missing value for JSON_TABLE column '${column}'`,
);
export const jsonTableValueNotScalar = sqlError(
  3666,
  '2203F',
  (column: string) => `Can't store an array or an object in the scalar column '${column}' of JSON_TABLE.`,
);
export const emptyPattern = sqlError(3685, 'HY000', () => 'Illegal argument to a regular expression.');
export const patternIndexOutOfBounds = sqlError(
  3686,
  'HY000',
  () => 'Index out of bounds in regular expression search.',
);
export const badPattern = sqlError(3688, 'HY000', (detail: string) => `Syntax error in regular expression: ${detail}`);
export const mismatchedParenthesis = sqlError(3691, 'HY000', () => 'Mismatched parenthesis in regular expression.');
export const unclosedBracket = sqlError(
  3696,
  'HY000',
  () => 'The regular expression contains an unclosed bracket expression.',
);
export const reversedRange = sqlError(
  3697,
  'HY000',
  () => 'The regular expression contains an [x-y] character range where x comes after y.',
);
export const patternTimedOut = sqlError(3699, 'HY000', () => 'Timeout exceeded in regular expression match.');
export const longitudeOutOfRange = sqlError(
  3616,
  '22S02',
  (value: number, name: string) =>
    `Longitude ${value.toFixed(6)} is out of range in function ${name}. It must be within (-180.000000, 180.000000].`,
);
export const latitudeOutOfRange = sqlError(
  3617,
  '22S03',
  (value: number, name: string) =>
    `Latitude ${value.toFixed(6)} is out of range in function ${name}. It must be within [-90.000000, 90.000000].`,
);
export const differentSpatialSystems = sqlError(
  3033,
  'HY000',
  (name: string, a: number, b: number) =>
    `Binary geometry function ${name} given two geometries of different srids: ${a} and ${b}, which should have been identical.`,
);
export const invalidJsonSchema = sqlError(
  3853,
  '22032',
  (name: string) =>
    `Invalid JSON type in argument 1 to function ${name}; an object that is a valid schema is required.`,
);
