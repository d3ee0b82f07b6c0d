/** Sends the blocks of a SQL script to a server, ours or MariaDB, and puts the answers in the script's words. */
import { isUtf8 } from 'node:buffer';
import { relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import {
  createConnection,
  type Connection,
  type FieldPacket,
  type QueryError,
  type ResultSetHeader,
} from 'mysql2/promise';
import type { Block } from './sql-script.js';

export const SCRIPT_DIRECTORY = fileURLToPath(new URL('../sql', import.meta.url));

/** How long a statement has to stay unanswered to count as waiting. */
const WAITING_MS = 100;

type Cells = (Buffer | null)[];

export class ScriptPlayer {
  private readonly connections = new Map<string, Connection>();
  private readonly unanswered = new Map<string, Promise<string>>();
  private readonly database: string;

  /** `greeting` is run on each new connection. */
  constructor(
    path: string,
    private readonly server: { readonly port: number; readonly collation: string; readonly greeting?: string },
  ) {
    this.database = relative(SCRIPT_DIRECTORY, path)
      .replace(/\.sql$/, '')
      .replace(/\W+/g, '_');
  }

  async play(block: Block): Promise<string> {
    if (block.sql === '(resume)') return this.unanswered.get(block.connection) ?? 'nothing was waiting';
    const answer = answerOf(this.connections.get(block.connection) ?? (await this.connect(block.connection)), block);
    if (!block.flags.has('waits')) return answer;
    this.unanswered.set(block.connection, answer);
    return Promise.race([answer, setTimeout(WAITING_MS, '')]);
  }

  close(): void {
    for (const connection of this.connections.values()) connection.destroy();
  }

  private async connect(name: string): Promise<Connection> {
    const { port, collation, greeting } = this.server;
    const connection = await createConnection({
      host: '127.0.0.1',
      port,
      user: 'root',
      multipleStatements: true,
      supportBigNumbers: true,
      flags: ['-FOUND_ROWS', '-IGNORE_SPACE'],
    });
    connection.on('error', () => {});
    const isFirst = this.connections.size === 0;
    this.connections.set(name, connection);
    if (isFirst) await connection.query(`DROP DATABASE IF EXISTS ${this.database}`);
    if (isFirst) await connection.query(`CREATE DATABASE ${this.database} COLLATE ${collation}`);
    await connection.query(`USE ${this.database}; SET NAMES utf8mb4 COLLATE ${collation}, time_zone = '+00:00'`);
    if (greeting) await connection.query(greeting);
    return connection;
  }
}

async function answerOf(connection: Connection, block: Block): Promise<string> {
  try {
    const [results, fields] = await connection.query({ sql: block.sql, rowsAsArray: true, typeCast: false });
    const isSeveral = fields !== undefined && (fields[0] === undefined || Array.isArray(fields[0]));
    const lines = isSeveral
      ? (results as unknown[]).flatMap((result, index) => describe(result, fields[index] as unknown as [], block))
      : describe(results, fields, block);
    if (block.flags.has('warnings')) lines.push(...(await warningsOf(connection, block)));
    return lines.join('\n');
  } catch (thrown) {
    const { errno, sqlState, message } = thrown as QueryError;
    const summary = `error ${errno} (${sqlState})`;
    // An error that the script does not expect is easier to mend with its message.
    const isExpected = block.expected === '' || block.expected === summary;
    return block.flags.has('message') || !isExpected ? `${summary}: ${message}` : summary;
  }
}

function describe(result: unknown, fields: FieldPacket[] | undefined, { flags }: Block): string[] {
  if (!fields) {
    const { affectedRows, insertId } = result as ResultSetHeader;
    if (affectedRows === 0) return ['ok'];
    return [insertId ? `affected ${affectedRows}, id ${insertId}` : `affected ${affectedRows}`];
  }
  const lines = (result as Cells[]).map((cells) => cells.map(describeCell).join(' | '));
  if (flags.has('sorted')) lines.sort();
  if (lines.length === 0) lines.push('(no rows)');
  return flags.has('names') ? [fields.map((field) => field.name).join(' | '), ...lines] : lines;
}

function describeCell(cell: Buffer | null): string {
  if (cell === null) return 'NULL';
  const isText = isUtf8(cell) && cell.every((byte) => byte >= 0x20 || '\n\r\t'.includes(String.fromCharCode(byte)));
  if (!isText) return `0x${cell.toString('hex').toUpperCase()}`;
  const text = cell.toString().replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('\t', '\\t');
  return text === '' || text !== text.trim() ? `'${text}'` : text;
}

async function warningsOf(connection: Connection, { flags }: Block): Promise<string[]> {
  const [rows] = await connection.query({ sql: 'SHOW WARNINGS', rowsAsArray: true });
  return (rows as unknown as string[][]).map(
    ([level, code, message]) => `${level.toLowerCase()} ${code}${flags.has('message') ? `: ${message}` : ''}`,
  );
}
