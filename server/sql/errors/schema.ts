/** Errors of definitions, and of changes to them. */
import { sqlError } from './define.js';

export const databaseExists = sqlError(
  1007,
  'HY000',
  (name: string) => `Can't create database '${name}'; database exists`,
);
export const cannotDropDatabase = sqlError(
  1008,
  'HY000',
  (name: string) => `Can't drop database '${name}'; database doesn't exist`,
);
export const tableExists = sqlError(1050, '42S01', (name: string) => `Table '${name}' already exists`);
export const nameTooLong = sqlError(1059, '42000', (name: string) => `Identifier name '${name}' is too long`);
export const duplicateKeyName = sqlError(1061, '42000', (name: string) => `Duplicate key name '${name}'`);
export const wrongColumnSpecifier = sqlError(
  1063,
  '42000',
  (column: string) => `Incorrect column specifier for column '${column}'`,
);
export const invalidDefault = sqlError(1067, '42000', (column: string) => `Invalid default value for '${column}'`);
export const multiplePrimaryKeys = sqlError(1068, '42000', () => 'Multiple primary key defined');
export const tooManyKeys = sqlError(
  1069,
  '42000',
  (limit: number) => `Too many keys specified; max ${limit} keys allowed`,
);
export const tooManyKeyParts = sqlError(
  1070,
  '42000',
  (limit: number) => `Too many key parts specified; max ${limit} parts allowed`,
);
export const keyTooLong = sqlError(
  1071,
  '42000',
  (limitBytes: number) => `Specified key was too long; max key length is ${limitBytes} bytes`,
);
export const noSuchKeyColumn = sqlError(
  1072,
  '42000',
  (column: string) => `Key column '${column}' doesn't exist in table`,
);
export const columnTooLong = sqlError(
  1074,
  '42000',
  (column: string, limit: number) =>
    `Column length too big for column '${column}' (max = ${limit}); use BLOB or TEXT instead`,
);
export const wrongAutoKey = sqlError(
  1075,
  '42000',
  () => 'Incorrect table definition; there can be only one auto column and it must be defined as a key',
);
export const wrongPrefixKey = sqlError(
  1089,
  'HY000',
  () =>
    "Incorrect prefix key; the used key part isn't a string, the used length is longer than the key part, or " +
    "the storage engine doesn't support unique prefix keys",
);
export const cannotDropAllColumns = sqlError(
  1090,
  '42000',
  () => "You can't delete all columns with ALTER TABLE; use DROP TABLE instead",
);
export const cannotDrop = sqlError(
  1091,
  '42000',
  (name: string) => `Can't DROP '${name}'; check that column/key exists`,
);
export const tooManySetMembers = sqlError(
  1097,
  'HY000',
  (column: string) => `Too many strings for column ${column} and SET`,
);
export const blobCannotHaveDefault = sqlError(
  1101,
  '42000',
  (column: string) => `BLOB, TEXT, GEOMETRY or JSON column '${column}' can't have a default value`,
);
export const wrongDatabaseName = sqlError(1102, '42000', (name: string) => `Incorrect database name '${name}'`);
export const wrongTableName = sqlError(1103, '42000', (name: string) => `Incorrect table name '${name}'`);
export const tableNeedsColumns = sqlError(1113, '42000', () => 'A table must have at least 1 column');
export const tooManyColumns = sqlError(1117, 'HY000', () => 'Too many columns');
export const rowTooLarge = sqlError(
  1118,
  '42000',
  (limitBytes: number) =>
    `Row size too large. The maximum row size for the used table type, not counting BLOBs, is ${limitBytes}. ` +
    'This includes storage overhead, check the manual. You have to change some columns to TEXT or BLOBs',
);
export const invalidUseOfNull = sqlError(1138, '22004', () => 'Invalid use of NULL value');
export const wrongColumnName = sqlError(1166, '42000', (name: string) => `Incorrect column name '${name}'`);
export const blobKeyWithoutLength = sqlError(
  1170,
  '42000',
  (column: string) => `BLOB/TEXT column '${column}' used in key specification without a key length`,
);
export const nullInPrimaryKey = sqlError(
  1171,
  '42000',
  () => 'All parts of a PRIMARY KEY must be NOT NULL; if you need NULL in a key, use UNIQUE instead',
);
export const cannotAddForeignKey = sqlError(1215, 'HY000', () => 'Cannot add foreign key constraint');
export const foreignKeyMismatch = sqlError(
  1239,
  '42000',
  (name: string) => `Incorrect foreign key definition for '${name}': Key reference and table reference don't match`,
);
export const nullInSpatialIndex = sqlError(1252, '42000', () => 'All parts of a SPATIAL index must be NOT NULL');
export const wrongIndexName = sqlError(1280, '42000', (name: string) => `Incorrect index name '${name}'`);
export const badFulltextColumn = sqlError(
  1283,
  'HY000',
  (column: string) => `Column '${column}' cannot be part of FULLTEXT index`,
);
export const unknownEngine = sqlError(1286, '42000', (name: string) => `Unknown storage engine '${name}'`);
export const duplicateMember = sqlError(
  1291,
  'HY000',
  (column: string, member: string, type: string) => `Column '${column}' has duplicated value '${member}' in ${type}`,
);
export const invalidOnUpdate = sqlError(
  1294,
  'HY000',
  (column: string) => `Invalid ON UPDATE clause for '${column}' column`,
);
export const routineExists = sqlError(1304, '42000', (type: string, name: string) => `${type} ${name} already exists`);
export const wrongObject = sqlError(1347, 'HY000', (name: string, expected: string) => `'${name}' is not ${expected}`);
export const temporaryTableInView = sqlError(
  1352,
  'HY000',
  (table: string) => `View's SELECT refers to a temporary table '${table}'`,
);
export const triggerExists = sqlError(1359, 'HY000', () => 'Trigger already exists');
export const noSuchTrigger = sqlError(1360, 'HY000', () => 'Trigger does not exist');
export const triggerOnTemporaryTable = sqlError(
  1361,
  'HY000',
  (table: string) => `Trigger's '${table}' is view or temporary table`,
);
export const illegalSetMember = sqlError(
  1367,
  '22007',
  (member: string) => `Illegal set '${member}' value found during parsing`,
);
export const zeroKeyPart = sqlError(1391, 'HY000', (column: string) => `Key part '${column}' length cannot be 0`);
export const scaleTooBig = sqlError(
  1425,
  '42000',
  (scale: number, column: string, limit: number) =>
    `Too big scale ${scale} specified for column '${column}'. Maximum is ${limit}.`,
);
export const precisionTooBig = sqlError(
  1426,
  '42000',
  (precision: number, column: string, limit: number) =>
    `Too-big precision ${precision} specified for '${column}'. Maximum is ${limit}.`,
);
export const scaleOverPrecision = sqlError(
  1427,
  '42000',
  (column: string) => `For float(M,D), double(M,D) or decimal(M,D), M must be >= D (column '${column}').`,
);
export const triggerInWrongSchema = sqlError(1435, 'HY000', () => 'Trigger in wrong schema');
export const widthTooBig = sqlError(
  1439,
  '42000',
  (column: string, limit: number) => `Display width out of range for column '${column}' (max = ${limit})`,
);
export const wrongRoutineName = sqlError(1458, '42000', (name: string) => `Incorrect routine name '${name}'`);
export const indexNeededByForeignKey = sqlError(
  1553,
  'HY000',
  (index: string) => `Cannot drop index '${index}': needed in a foreign key constraint`,
);
export const spatialNeedsGeometry = sqlError(
  1687,
  '42000',
  () => 'A SPATIAL index may only contain a geometrical type column',
);
export const cannotTruncateParent = sqlError(
  1701,
  '42000',
  (constraint: string) => `Cannot truncate a table referenced in a foreign key constraint (${constraint})`,
);
export const wrongYearWidth = sqlError(1818, 'HY000', () => 'Supports only YEAR or YEAR(4) column.');
export const missingParentIndex = sqlError(
  1822,
  'HY000',
  (name: string, table: string) =>
    `Failed to add the foreign key constraint. Missing index for constraint '${name}' in the referenced ` +
    `table '${table}'`,
);
export const missingParentTable = sqlError(
  1824,
  'HY000',
  (table: string) => `Failed to open the referenced table '${table}'`,
);
export const duplicateForeignKeyName = sqlError(
  1826,
  'HY000',
  (name: string) => `Duplicate foreign key constraint name '${name}'`,
);
export const columnNeededByForeignKey = sqlError(
  1828,
  'HY000',
  (column: string, name: string) => `Cannot drop column '${column}': needed in a foreign key constraint '${name}'`,
);
export const columnNeededByChild = sqlError(
  1829,
  'HY000',
  (column: string, name: string, table: string) =>
    `Cannot drop column '${column}': needed in a foreign key constraint '${name}' of table '${table}'`,
);
export const setNullOnNotNull = sqlError(
  1830,
  'HY000',
  (column: string, name: string) =>
    `Column '${column}' cannot be NOT NULL: needed in a foreign key constraint '${name}' SET NULL`,
);
export const algorithmNotSupported = sqlError(
  1845,
  '0A000',
  (algorithm: string) => `ALGORITHM=${algorithm} is not supported for this operation. Try ALGORITHM=COPY/INPLACE.`,
);
export const wrongOptionValue = sqlError(
  1912,
  'HY000',
  (value: string, option: string) => `Incorrect value '${value}' for option '${option}'`,
);
export const noSuchOrderingTrigger = sqlError(
  3011,
  'HY000',
  (name: string) => `Referenced trigger '${name}' for the given action time and event type does not exist.`,
);
export const invalidFieldSize = sqlError(3013, 'HY000', (column: string) => `Invalid size for column '${column}'.`);
export const functionInGeneratedColumn = sqlError(
  3102,
  'HY000',
  (column: string) => `Expression of generated column '${column}' contains a disallowed function.`,
);
export const wrongActionOnGeneratedColumn = sqlError(
  3104,
  'HY000',
  (clause: string) => `Cannot define foreign key with ${clause} clause on a generated column.`,
);
export const unsupportedOnGeneratedColumn = sqlError(
  3106,
  'HY000',
  (action: string) => `'${action}' is not supported for generated columns.`,
);
export const generatedFromLaterColumn = sqlError(
  3107,
  'HY000',
  () => 'Generated column can refer only to generated columns defined prior to it.',
);
export const columnNeededByGenerated = sqlError(
  3108,
  'HY000',
  (column: string) => `Column '${column}' has a generated column dependency.`,
);
export const generatedFromAutoIncrement = sqlError(
  3109,
  'HY000',
  (column: string) => `Generated column '${column}' cannot refer to auto-increment column.`,
);
export const jsonUsedAsKey = sqlError(
  3152,
  '42000',
  (column: string) => `JSON column '${column}' supports indexing only via generated columns on a specified JSON path.`,
);
export const invisiblePrimaryKey = sqlError(3522, 'HY000', () => 'A primary key index cannot be invisible.');
export const cannotDropParent = sqlError(
  3730,
  'HY000',
  (table: string, name: string, child: string) =>
    `Cannot drop table '${table}' referenced by a foreign key constraint '${name}' on table '${child}'.`,
);
export const missingParentColumn = sqlError(
  3734,
  'HY000',
  (column: string, name: string, table: string) =>
    `Failed to add the foreign key constraint. Missing column '${column}' for constraint '${name}' in the ` +
    `referenced table '${table}'`,
);
export const functionalPrimaryKey = sqlError(3756, 'HY000', () => 'The primary key cannot be a functional index');
export const functionalIndexOnLob = sqlError(
  3757,
  'HY000',
  () =>
    'Cannot create a functional index on an expression that returns a BLOB or TEXT. Please consider using ' + 'CAST.',
);
export const functionInIndex = sqlError(
  3758,
  'HY000',
  (index: string) => `Expression of functional index '${index}' contains a disallowed function.`,
);
export const functionalIndexOnColumn = sqlError(
  3762,
  'HY000',
  () => 'Functional index on a column is not allowed. Consider using a regular index instead.',
);
export const defaultFromLaterColumn = sqlError(
  3767,
  'HY000',
  (column: string) =>
    `Default value expression of column '${column}' cannot refer to a column defined after it if that column ` +
    'is a generated column or has an expression as default value.',
);
export const defaultFromAutoIncrement = sqlError(
  3768,
  'HY000',
  (column: string) => `Default value expression of column '${column}' cannot refer to an auto-increment column.`,
);
export const functionInDefault = sqlError(
  3769,
  'HY000',
  (column: string) => `Default value expression of column '${column}' contains a disallowed function.`,
);
export const columnNeededByDefault = sqlError(
  3773,
  'HY000',
  (column: string) => `Column '${column}' has a default value expression dependency and cannot be dropped or renamed.`,
);
export const incompatibleForeignKey = sqlError(
  3780,
  'HY000',
  (column: string, parentColumn: string, name: string) =>
    `Referencing column '${column}' and referenced column '${parentColumn}' in foreign key constraint ` +
    `'${name}' are incompatible.`,
);
export const checkOnOtherColumn = sqlError(
  3813,
  'HY000',
  (name: string) => `Column check constraint '${name}' references other column.`,
);
export const functionInCheck = sqlError(
  3815,
  'HY000',
  (name: string) => `An expression of a check constraint '${name}' contains disallowed function.`,
);
export const checkOnAutoIncrement = sqlError(
  3818,
  'HY000',
  (name: string) => `Check constraint '${name}' cannot refer to an auto-increment column.`,
);
export const checkOnUnknownColumn = sqlError(
  3820,
  'HY000',
  (name: string, column: string) => `Check constraint '${name}' refers to non-existing column '${column}'.`,
);
export const noSuchCheck = sqlError(
  3821,
  'HY000',
  (name: string) => `Check constraint '${name}' is not found in the table.`,
);
export const duplicateCheckName = sqlError(
  3822,
  'HY000',
  (name: string) => `Duplicate check constraint name '${name}'.`,
);
export const columnNeededByIndex = sqlError(
  3837,
  'HY000',
  (column: string) => `Column '${column}' has a functional index dependency and cannot be dropped or renamed.`,
);
export const ambiguousConstraint = sqlError(
  3939,
  'HY000',
  (name: string) => `Table has multiple constraints with the name '${name}'. Use constraint specific 'DROP' clause.`,
);
export const noSuchConstraint = sqlError(3940, 'HY000', (name: string) => `Constraint '${name}' does not exist.`);
export const columnNeededByCheck = sqlError(
  3959,
  'HY000',
  (name: string, column: string) =>
    `Check constraint '${name}' uses column '${column}', hence column cannot be dropped or renamed.`,
);
export const tableNeedsVisibleColumn = sqlError(4028, 'HY000', () => 'A table must have at least one visible column.');
