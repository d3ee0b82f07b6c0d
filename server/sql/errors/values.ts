/** Errors in reading, converting and storing values. */
import { sqlError } from './define.js';

const at = (column: string, row: number) => `for column '${column}' at row ${row}`;
const excerpt = (text: string) => text.slice(0, 128);

export const unknownCharset = sqlError(1115, '42000', (name: string) => `Unknown character set: '${name}'`);
export const collationMismatch = sqlError(
  1253,
  '42000',
  (collation: string, charset: string) => `COLLATION '${collation}' is not valid for CHARACTER SET '${charset}'`,
);
export const outOfRange = sqlError(
  1264,
  '22003',
  (column: string, row: number) => `Out of range value ${at(column, row)}`,
);
export const dataTruncated = sqlError(
  1265,
  '01000',
  (column: string, row: number) => `Data truncated ${at(column, row)}`,
);
export const mixOfTwoCollations = sqlError(
  1267,
  'HY000',
  ([first, second]: string[], operation: string) =>
    `Illegal mix of collations ${first} and ${second} for operation '${operation}'`,
);
export const mixOfThreeCollations = sqlError(
  1270,
  'HY000',
  (collations: string[], operation: string) =>
    `Illegal mix of collations ${collations.join(', ')} for operation '${operation}'`,
);
export const mixOfCollations = sqlError(
  1271,
  'HY000',
  (operation: string) => `Illegal mix of collations for operation '${operation}'`,
);
export const unknownCollation = sqlError(1273, 'HY000', (name: string) => `Unknown collation: '${name}'`);
export const truncatedValue = sqlError(
  1292,
  '22007',
  (type: string, text: string) => `Truncated incorrect ${type} value: '${excerpt(text)}'`,
);
export const incorrectValue = sqlError(
  1292,
  '22007',
  (type: string, text: string) => `Incorrect ${type} value: '${excerpt(text)}'`,
);
export const incorrectTemporalForColumn = sqlError(
  1292,
  '22007',
  (type: string, text: string, column: string, row: number) =>
    `Incorrect ${type} value: '${excerpt(text)}' ${at(column, row)}`,
);
export const unknownTimeZone = sqlError(1298, 'HY000', (name: string) => `Unknown or incorrect time zone: '${name}'`);
export const skippedTimestamp = sqlError(
  1299,
  'HY000',
  (column: string, row: number) => `Invalid TIMESTAMP value in column '${column}' at row ${row}`,
);
export const invalidCharacters = sqlError(
  1300,
  'HY000',
  (charset: string, hex: string) => `Invalid ${charset} character string: '${hex}'`,
);
export const divisionByZero = sqlError(1365, '22012', () => 'Division by 0');
export const incorrectValueForColumn = sqlError(
  1366,
  'HY000',
  (type: string, text: string, column: string, row: number) =>
    `Incorrect ${type} value: '${excerpt(text)}' ${at(column, row)}`,
);
export const illegalDouble = sqlError(
  1367,
  '22007',
  (text: string) => `Illegal double '${excerpt(text)}' value found during parsing`,
);
export const dataTooLong = sqlError(1406, '22001', (column: string, row: number) => `Data too long ${at(column, row)}`);
export const notGeometry = sqlError(
  1416,
  '22003',
  () => 'Cannot get geometry object from data you send to the GEOMETRY field',
);
export const wrongValue = sqlError(
  1525,
  'HY000',
  (type: string, text: string) => `Incorrect ${type} value: '${excerpt(text)}'`,
);
export const valueOutOfRange = sqlError(
  1690,
  '22003',
  (type: string, expression: string) => `${type} value is out of range in '${expression}'`,
);
export const invalidJsonText = sqlError(
  3140,
  '22032',
  (reason: string, position: number, column: string) =>
    `Invalid JSON text: "${reason}" at position ${position} in value for column '${column}'.`,
);
export const invalidJsonArgument = sqlError(
  3141,
  '22032',
  (argument: number, name: string, reason: string, position: number) =>
    `Invalid JSON text in argument ${argument} to function ${name}: "${reason}" at position ${position}.`,
);
export const binaryJson = sqlError(
  3144,
  '22032',
  () => "Cannot create a JSON value from a string with CHARACTER SET 'binary'.",
);
export const invalidJsonCast = sqlError(3156, '22018', (type: string) => `Invalid JSON value for CAST to ${type}`);
export const jsonTooDeep = sqlError(3157, '22032', () => 'The JSON document exceeds the maximum depth.');
export const notVector = sqlError(
  6136,
  'HY000',
  (type: string, size: number) => `Value of type '${type}, size: ${size}' cannot be converted to 'vector' type.`,
);
export const invalidVector = sqlError(
  6138,
  'HY000',
  (text: string) => `Data cannot be converted to a valid vector: '${excerpt(text)}'`,
);
