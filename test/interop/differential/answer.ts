/** Sends a statement to a server, as text or prepared, and puts the answer in a form that can be compared. */
import mysql, { type Connection, type FieldPacket, type QueryError, type ResultSetHeader } from 'mysql2/promise';
import { rowsOf } from '../../support/server.js';

export type Cell = string | null;

export interface Answer {
  readonly error?: number;
  readonly message?: string;
  /** Such as `integer`, `decimal.2` or `datetime.6`. */
  readonly types: readonly string[];
  readonly rows: readonly Cell[][];
  readonly affectedRows?: number;
  /** Their numbers, each once. */
  readonly warnings: readonly number[];
}

const { Types, TypedParameter } = mysql;
const BINARY_CHARSET = 63;
const PARAMETER = /«(.*?)»/g;
const TYPE_CLASSES = new Map<number, string>([
  ...[Types.TINY, Types.SHORT, Types.INT24, Types.LONG, Types.LONGLONG].map((code) => [code, 'integer'] as const),
  [Types.NEWDECIMAL, 'decimal.'],
  [Types.FLOAT, 'float'],
  [Types.DOUBLE, 'double'],
  [Types.DATE, 'date'],
  [Types.TIME, 'time.'],
  [Types.DATETIME, 'datetime.'],
  [Types.TIMESTAMP, 'timestamp.'],
  [Types.YEAR, 'year'],
  [Types.BIT, 'bit'],
  [Types.GEOMETRY, 'geometry'],
  [Types.JSON, 'text'],
  [Types.NULL, 'null'],
]);

export function asText(sql: string): string {
  return sql.replace(PARAMETER, '$1');
}

export function askAsText(connection: Connection, sql: string, warns = false): Promise<Answer> {
  return ask(connection, warns, () => connection.query({ sql: asText(sql), rowsAsArray: true, typeCast: false }));
}

export function askPrepared(connection: Connection, marked: string, warns = false): Promise<Answer> {
  const values: unknown[] = [];
  const sql = marked.replace(PARAMETER, (_, literal: string) => {
    const value = parameterOf(literal);
    if (value === undefined) return literal;
    values.push(value);
    return '?';
  });
  return ask(connection, warns, () => connection.execute({ sql, values, rowsAsArray: true }));
}

/** Undefined for a hex or bit literal, which no parameter behaves like. */
function parameterOf(literal: string): unknown {
  if (literal.startsWith("'")) return literal.slice(1, -1).replaceAll('\\t', '\t');
  if (/^[xb]/.test(literal)) return undefined;
  if (literal.includes('e')) return TypedParameter.DOUBLE(Number(literal));
  if (literal.includes('.')) return TypedParameter.DECIMAL(literal);
  return BigInt(literal) < 2n ** 63n ? TypedParameter.BIGINT(literal) : TypedParameter.BIGINT.unsigned(literal);
}

async function ask(
  connection: Connection,
  warns: boolean,
  send: () => Promise<[unknown, FieldPacket[]]>,
): Promise<Answer> {
  try {
    const [result, fields] = await send();
    const shown = warns ? await rowsOf(connection, 'SHOW WARNINGS') : [];
    const warnings = [...new Set(shown.map(([, code]) => Number(code)))].sort();
    if (!fields) return { types: [], rows: [], affectedRows: (result as ResultSetHeader).affectedRows, warnings };
    const types = fields.map(typeOf);
    return {
      types,
      rows: (result as unknown[][]).map((row) => row.map((cell, i) => cellOf(cell, types[i]))),
      warnings,
    };
  } catch (thrown) {
    const { errno, message, fatal } = thrown as QueryError;
    if (fatal || errno === undefined) throw thrown;
    return { error: errno, message, types: [], rows: [], warnings: [] };
  }
}

function typeOf({ columnType, characterSet, decimals }: FieldPacket): string {
  const name = TYPE_CLASSES.get(columnType!) ?? (characterSet === BINARY_CHARSET ? 'bytes' : 'text');
  return name.endsWith('.') ? name + decimals : name;
}

function cellOf(cell: unknown, type: string): Cell {
  if (cell === null) return null;
  if (!Buffer.isBuffer(cell)) return String(cell);
  return cell.toString(type === 'bytes' || type === 'bit' || type === 'geometry' ? 'hex' : 'utf8');
}
