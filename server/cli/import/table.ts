/** Loads a sheet into a table, in one transaction. The file is read twice: to learn what it holds, and to send it. */
import type { Connection, QueryError, RowDataPacket } from 'mysql2/promise';
import { quoteName, quoteString } from '../../sql/syntax/index.js';
import { describeError } from '../client.js';
import { readDate } from './dates.js';
import { readNumber } from './numbers.js';
import type { Sheet } from './sheet.js';
import { ColumnSurvey, type Kind, type Reading, type Spelling, survey } from './survey.js';
import { ImportError } from './text-file.js';

const BATCH_CHARACTERS = 512 * 1024;
const NO_SUCH_TABLE = 1146;
/** A value that does not fit is an error, whatever the server's own mode. */
const SQL_MODE = 'STRICT_ALL_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE';

interface Existing {
  readonly name: string;
  readonly kind: Kind;
  readonly nullable: boolean;
}

interface Column extends Reading {
  readonly position: number;
  readonly name: string;
  /** What an empty cell becomes, as SQL. */
  readonly empty: string;
  readonly surprise: string | undefined;
}

export interface Loaded {
  readonly rows: number;
  /** The statement that made the table, if there was none. */
  readonly created: string | undefined;
  readonly notices: readonly string[];
}

export async function loadSheet(
  sheet: Sheet,
  table: string,
  spelling: Spelling,
  connection: Connection,
): Promise<Loaded> {
  await connection.query(`SET sql_mode = '${SQL_MODE}'`);
  const existing = await describeTable(table, connection);
  const columns = await planColumns(sheet, existing, spelling);
  const definitions = columns.map(({ name, type }) => `  ${quoteName(name)} ${type}`).join(',\n');
  const created = existing ? undefined : `CREATE TABLE ${quoteName(table)} (\n${definitions}\n)`;
  if (created) await connection.query(created);
  try {
    await connection.query('BEGIN');
    const rows = await insertLines(sheet, table, columns, connection);
    await connection.query('COMMIT');
    const notices = columns.flatMap(({ name, surprise }) =>
      surprise ? `The column ${name} is text: ${surprise}` : [],
    );
    return { rows, created, notices };
  } catch (error) {
    if (error instanceof ImportError)
      await connection.query(`ROLLBACK${created ? `; DROP TABLE ${quoteName(table)}` : ''}`);
    throw error;
  }
}

async function describeTable(table: string, connection: Connection): Promise<Existing[] | undefined> {
  try {
    const [rows] = await connection.query<RowDataPacket[]>(`SHOW COLUMNS FROM ${quoteName(table)}`);
    return rows.map((row) => ({
      name: String(row.Field),
      kind: kindOf(String(row.Type)),
      nullable: row.Null === 'YES',
    }));
  } catch (error) {
    if ((error as QueryError).errno === NO_SUCH_TABLE) return undefined;
    throw error;
  }
}

function kindOf(type: string): Kind {
  if (/^((tiny|small|medium|big)?int|decimal|float|double)/.test(type)) return 'number';
  return /^(date|timestamp)/.test(type) ? 'date' : 'text';
}

async function planColumns(
  sheet: Sheet,
  existing: readonly Existing[] | undefined,
  spelling: Spelling,
): Promise<Column[]> {
  const { headings } = sheet;
  const hasHeader = headings.some((heading) => heading !== '');
  const targets = headings.map((heading, position) =>
    hasHeader ? existing?.find(({ name }) => isNamed(name, heading)) : existing?.[position],
  );
  const surveys = targets.map((target) => new ColumnSurvey(target?.kind, spelling));
  const readings = await survey(sheet.lines(), surveys, sheet.delimiter);
  const isData = (heading: string, position: number) =>
    surveys[position].isTyped &&
    (readNumber(heading, '.') ?? readNumber(heading, ',') ?? readDate(heading, 'dmy') ?? readDate(heading, 'mdy')) !==
      undefined;
  if (
    !existing &&
    !sheet.isHeaderCertain &&
    surveys.some(({ isTyped }) => isTyped) &&
    headings.every((heading, at) => !surveys[at].isTyped || isData(heading, at))
  ) {
    throw new ImportError('The first row looks like data. Give --no-header, or if it is the header, --skip 0');
  }

  return headings.flatMap((heading, position) => {
    if (heading === '' && surveys[position].length === 0 && (hasHeader || !targets[position])) return [];
    const target = targets[position];
    if (existing && !target) {
      const known = existing.map(({ name }) => name).join(', ');
      throw new ImportError(
        `The table has no column for "${heading || `field ${position + 1}`}". It has ${known}. For a file with no header, give --no-header`,
      );
    }
    const empty = !target || target.nullable ? 'NULL' : target.kind === 'text' ? "''" : 'DEFAULT';
    return {
      ...readings[position],
      position,
      name: target?.name ?? (heading || `column_${position + 1}`),
      empty,
      surprise: surveys[position].surprise(),
    };
  });
}

/** A heading may differ from a column's name in case, and have spaces for its underscores. */
function isNamed(column: string, heading: string): boolean {
  const plain = (name: string) =>
    name
      .normalize()
      .toLowerCase()
      .replaceAll(/[\s_]+/g, '_');
  return plain(column) === plain(heading);
}

async function insertLines(
  sheet: Sheet,
  table: string,
  columns: readonly Column[],
  connection: Connection,
): Promise<number> {
  const insert = `INSERT INTO ${quoteName(table)} (${columns.map(({ name }) => quoteName(name)).join()}) VALUES `;
  const valueOf = (cell: string, { convert, empty }: Column) =>
    cell === '\\N' ? 'NULL' : cell.trim() === '' ? empty : quoteString(convert(cell));
  let batch: { line: number; values: string }[] = [];
  let [rows, characters] = [0, 0];

  /** A statement that fails changes nothing, so its halves can be tried to find the line. */
  async function send(lines: typeof batch): Promise<void> {
    try {
      if (lines.length > 0) await connection.query(insert + lines.map(({ values }) => values).join());
    } catch (error) {
      if (!isAboutData(error as QueryError)) throw error;
      if (lines.length === 1) throw new ImportError(describeError(error, lines[0].line).replace(/ at row 1$/, ''));
      await send(lines.slice(0, lines.length >> 1));
      await send(lines.slice(lines.length >> 1));
    }
  }

  for await (const { number, cells } of sheet.lines()) {
    const values = `(${columns.map((column) => valueOf(cells[column.position], column)).join()})`;
    batch.push({ line: number, values });
    rows++;
    if ((characters += values.length) < BATCH_CHARACTERS) continue;
    await send(batch);
    [batch, characters] = [[], 0];
  }
  await send(batch);
  return rows;
}

/** Any other error, such as a deadlock, may have ended the transaction. */
function isAboutData({ sqlState = '', errno = 0 }: QueryError): boolean {
  const [noDefault, incorrectValue, checkFailed] = [1364, 1366, 3819];
  return /^(01|22|23|45)/.test(sqlState) || [noDefault, incorrectValue, checkFailed].includes(errno);
}
