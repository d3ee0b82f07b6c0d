/** Runs the API's SQL on a connection to a server's MySQL port, and gives the same JSON as `cells.ts` does. */
import mysql, {
  type Connection,
  type ConnectionOptions,
  type FieldPacket,
  type QueryError,
  type ResultSetHeader,
} from 'mysql2';
import { SqlError } from '../../sql/errors/define.js';
import { type Json, parseJson } from '../json.js';
import { shortestFloat } from '../sql/cells.js';
import type { Parameter, Result, Runner, Sql } from '../sql/runner.js';

const { TypedParameter, Types } = mysql;
const NOT_NULL_FLAG = 1;
const TYPE_NAMES = Types as unknown as Record<number, string>;

export const REMOTE_OPTIONS: ConnectionOptions = {
  charset: 'UTF8MB4_0900_AI_CI',
  rowsAsArray: true,
  supportBigNumbers: true,
  dateStrings: true,
  jsonStrings: true,
  typeCast: (field, next) => (field.type === 'GEOMETRY' ? field.buffer() : next()),
};

export class RemoteRunner implements Runner {
  private readonly remembered = new Map<string, Promise<unknown>>();

  /** The connection lasts for one call of a tool, and has `REMOTE_OPTIONS`. */
  constructor(private readonly connection: Connection) {}

  async run(statement: Sql, maxRows = Infinity): Promise<Result> {
    const limit = maxRows === Infinity ? 'DEFAULT' : maxRows + 1;
    this.connection.query(`SET sql_select_limit = ${limit}`, () => {});
    return this.execute(statement, maxRows);
  }

  remember<T>(key: string, load: () => Promise<T>): Promise<T> {
    if (!this.remembered.has(key)) this.remembered.set(key, load());
    return this.remembered.get(key) as Promise<T>;
  }

  /** Rows beyond `maxRows` are let go as they come. */
  private execute({ text, parameters }: Sql, maxRows: number): Promise<Result> {
    return new Promise((resolve, reject) => {
      const rows: Json[][] = [];
      let fields: FieldPacket[] | undefined;
      let header: ResultSetHeader | undefined;
      let isTruncated = false;
      const fail = ({ errno, sqlState, message }: QueryError) =>
        reject(errno && sqlState ? new SqlError(errno, sqlState, message) : new Error(message));
      const execution = this.connection.once('error', fail).execute(text, parameters.map(typed));
      execution.on('error', fail);
      execution.on('fields', (given: FieldPacket[] | undefined) =>
        fields && given ? (maxRows = rows.length) : (fields ??= given),
      );
      execution.on('result', (row: unknown[] | ResultSetHeader) => {
        if (!Array.isArray(row)) header = row;
        else if (rows.length < maxRows) rows.push(row.map((value, at) => cellOf(value, fields![at])));
        else isTruncated = true;
      });
      execution.on('end', () => {
        this.connection.off('error', fail);
        const described = (fields ?? []).map(({ name, columnType = 0, flags }) => ({
          name,
          type: TYPE_NAMES[columnType].toLowerCase(),
          nullable: !(Number(flags) & NOT_NULL_FLAG),
        }));
        resolve({
          fields: described,
          rows,
          isTruncated,
          affectedRows: header?.affectedRows ?? 0,
          insertId: header?.insertId || undefined,
        });
      });
    });
  }
}

/** mysql2 would send every number as a double. */
function typed(value: Parameter): null | string | Buffer | mysql.TypedParameterValue {
  if (value === null || typeof value === 'string' || Buffer.isBuffer(value)) return value;
  const digits = String(value);
  if (/^-?\d{1,18}$/.test(digits)) return TypedParameter.BIGINT(digits);
  return typeof value === 'number' || /e/i.test(digits)
    ? TypedParameter.DOUBLE(Number(digits))
    : TypedParameter.DECIMAL(digits);
}

function cellOf(value: unknown, { columnType }: FieldPacket): Json {
  if (value === null) return null;
  if (columnType === Types.JSON) return parseJson(value as string);
  if (columnType === Types.FLOAT) return shortestFloat(value as number);
  if (Array.isArray(value)) return (value as number[]).map(shortestFloat);
  if (!Buffer.isBuffer(value)) return value as Json;
  if (columnType !== Types.BIT) return value.toString('base64');
  const bits = BigInt(`0x0${value.toString('hex')}`);
  return Number.isSafeInteger(Number(bits)) ? Number(bits) : String(bits);
}
