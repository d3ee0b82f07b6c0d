/** From a column as it is written to its definition. */
import {
  isLargeObject,
  MAX_CHAR_LENGTH,
  MAX_VARCHAR_BYTES,
  maxBytes,
  resolveDataType,
  textTypeHolding,
} from '../../../catalog/data-type.js';
import type { ColumnDefinition } from '../../../catalog/schema.js';
import { SqlError } from '../../../errors/define.js';
import { duplicateColumn, wrongUsage } from '../../../errors/query.js';
import {
  blobCannotHaveDefault,
  invalidDefault,
  invalidOnUpdate,
  rowTooLarge,
  tableNeedsColumns,
  tableNeedsVisibleColumn,
  tooManyColumns,
  wrongColumnName,
  wrongColumnSpecifier,
} from '../../../errors/schema.js';
import { bindExpression } from '../../../plan/index.js';
import { quoteString, type ColumnDefault, type ColumnSpecification, type Expression } from '../../../syntax/index.js';
import type { Environment } from '../../../values/environment.js';
import { assigner, formatter, isBinary } from '../../../values/index.js';
import type { CollationName, SqlType } from '../../../values/type.js';
import type { Value } from '../../../values/value.js';
import type { SchemaChange } from '../change.js';
import { checkName, repeatedName } from '../names.js';
import type { TableDraft } from './draft.js';
import { storedSql } from './expressions.js';

const MAX_COLUMNS = 1017;
const MAX_ROW_BYTES = 65535;
/** A query's string longer than this becomes a TEXT column. */
const MAX_INFERRED_VARCHAR = 512;
const MAX_INFERRED_INT_DIGITS = 9;
const FLOAT_EXACT_DIGITS = 9;

export function defineColumn(
  change: SchemaChange,
  written: ColumnSpecification,
  id: number,
  collation: CollationName,
): ColumnDefinition {
  const { name, autoIncrement, generated, onUpdateNow, comment, srid } = written;
  const type = resolveDataType(written.type, collation, name);
  if (autoIncrement && type.kind !== 'integer') throw wrongColumnSpecifier(name);
  if (onUpdateNow !== undefined && !holdsNow(type, onUpdateNow)) throw invalidOnUpdate(name);
  if (srid !== undefined && type.kind !== 'geometry') throw wrongUsage('SRID', 'non-geometry column');
  const clash = autoIncrement
    ? 'AUTO_INCREMENT'
    : written.default
      ? 'DEFAULT'
      : onUpdateNow !== undefined && 'ON UPDATE';
  if (generated && clash) throw wrongUsage(clash, 'generated column');
  const column: ColumnDefinition = {
    id,
    name,
    type,
    nullable: !autoIncrement && (written.nullable ?? true),
    autoIncrement,
    onUpdateNow: onUpdateNow === undefined ? undefined : true,
    generated: generated && { sql: storedSql(generated.expression), stored: generated.stored },
    invisible: written.invisible || undefined,
    srid,
    comment: comment || undefined,
  };
  return { ...column, defaultSql: written.default && defaultSql(change, column, written.default) };
}

function holdsNow(type: SqlType, fraction: number): boolean {
  return (type.kind === 'datetime' || type.kind === 'timestamp') && type.fraction === fraction;
}

/** A constant is kept as the value that the column would hold. DEFAULT NULL is kept as no default. */
export function defaultSql(
  change: SchemaChange,
  column: ColumnDefinition,
  { expression, computed }: ColumnDefault,
): string | undefined {
  const { name, type } = column;
  if (!computed && expression.kind === 'literal' && expression.type === 'null') {
    if (!column.nullable && !column.autoIncrement) throw invalidDefault(name);
    return undefined;
  }
  if (column.autoIncrement) throw invalidDefault(name);
  if (computed) return `(${storedSql(expression)})`;
  if (expression.kind === 'call' && expression.name === 'now') {
    const [digits] = expression.args;
    const fraction = digits?.kind === 'literal' ? Number(digits.text) : 0;
    if (!holdsNow(type, fraction)) throw invalidDefault(name);
    return fraction > 0 ? `CURRENT_TIMESTAMP(${fraction})` : 'CURRENT_TIMESTAMP';
  }
  if (!isLargeObject(type)) return literalSql(type, defaultValue(change, column, expression));
  if (change.context.mode.strict || expression.kind !== 'literal' || expression.text !== '')
    throw blobCannotHaveDefault(name);
  change.frame.warn(blobCannotHaveDefault(name));
  return undefined;
}

/** What the column holds when it is given a constant. Whatever the mode, nothing may be lost on the way. */
export function defaultValue(
  { frame, context }: SchemaChange,
  { name, type }: ColumnDefinition,
  constant: Expression,
): Value {
  const exacting: Environment = {
    mode: frame.mode,
    timeZone: frame.timeZone,
    startMicros: frame.startMicros,
    strict: true,
    complain(problem) {
      throw problem;
    },
    warn: (warning, level) => frame.warn(warning, level),
  };
  try {
    const operand = bindExpression(constant, context);
    return assigner(operand.type, type, name)(operand.evaluate([], frame), exacting, 1);
  } catch (error) {
    throw error instanceof SqlError ? invalidDefault(name) : error;
  }
}

function literalSql(type: SqlType, value: Value): string | undefined {
  if (value === null) return undefined;
  if (type.kind === 'bit') return `b'${(value as number | bigint).toString(2)}'`;
  const text = formatter(type)(value);
  // A FLOAT prints with fewer digits than it holds.
  const losesDigits = type.kind === 'float' && type.bytes === 4 && Math.fround(Number(text)) !== value;
  if (losesDigits) return quoteString(String(Number((value as number).toPrecision(FLOAT_EXACT_DIGITS))));
  const needsHex = isBinary(type) && /[^ -~]/.test(text);
  return needsHex ? `0x${Buffer.from(text, 'latin1').toString('hex').toUpperCase()}` : quoteString(text);
}

/** The type of a column that is to hold an expression's values. */
export function storableType(type: SqlType): SqlType {
  if (type.kind === 'null') return { kind: 'string', form: 'varchar', length: 0, collation: 'binary' };
  const fitsInt =
    type.kind === 'integer' &&
    type.bytes === 8 &&
    !type.zerofill &&
    (type.width ?? Infinity) <= MAX_INFERRED_INT_DIGITS;
  if (fitsInt) return { kind: 'integer', bytes: 4, unsigned: type.unsigned };
  if (type.kind !== 'string') return type;
  if (type.isVector) return type;
  const { form, length, collation } = type;
  if (form === 'text') return { ...textTypeHolding(length, 'binary'), collation };
  const isComputed = type.coercibility !== undefined;
  if ((isComputed && length > MAX_INFERRED_VARCHAR) || maxBytes(type) > MAX_VARCHAR_BYTES)
    return textTypeHolding(length, collation);
  return { kind: 'string', form: length > MAX_CHAR_LENGTH ? 'varchar' : form, length, collation };
}

export function checkColumns({ columns }: TableDraft): void {
  if (columns.length === 0) throw tableNeedsColumns();
  if (columns.length > MAX_COLUMNS) throw tooManyColumns();
  if (columns.every(({ invisible }) => invisible)) throw tableNeedsVisibleColumn();
  for (const { name } of columns) checkName(name, wrongColumnName);
  const repeated = repeatedName(columns.map(({ name }) => name));
  if (repeated !== undefined) throw duplicateColumn(repeated);
  if (columns.reduce((sum, { type }) => sum + maxBytes(type), 0) > MAX_ROW_BYTES) throw rowTooLarge(MAX_ROW_BYTES);
}
