/** `neapdb import`: a script, or a table in CSV or TSV. */
import { basename } from 'node:path';
import { Presets, SingleBar } from 'cli-progress';
import type { Connection } from 'mysql2/promise';
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { quoteName } from '../../sql/syntax/index.js';
import { type ClientArguments, connect, declareClient, describeError } from '../client.js';
import { CONNECTION_OPTIONS, runScript, toBytes } from '../sql.js';
import type { DateOrder } from './dates.js';
import type { DecimalMark } from './numbers.js';
import { Sheet } from './sheet.js';
import { loadSheet } from './table.js';
import { ImportError, TextFile } from './text-file.js';

const PROGRESS_EVERY_MS = 200;
/** A dump says what its bytes mean, and may hold any bytes in its strings. */
const DECLARES_BYTES = /^(\/\*!\d+ )?SET NAMES\b/im;

interface ImportArguments extends ClientArguments {
  readonly file: string;
  readonly database?: string;
  readonly table?: string;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly 'date-order'?: DateOrder;
  readonly skip?: number;
  readonly footer?: number;
  readonly header: boolean;
}

export function declare(parser: Argv): Argv {
  return declareClient(parser)
    .positional('file', {
      type: 'string',
      describe: 'A script if its name ends in .sql or .sql.gz, and otherwise a table',
    })
    .options({
      database: { alias: 'D', type: 'string', describe: 'The database to load into. It is made if there is none' },
      table: { alias: 't', type: 'string', describe: "By default, the file's name. It is made if there is none" },
      encoding: { type: 'string', describe: 'Such as windows-1251. UTF-8, UTF-16 and windows-1252 are detected' },
      delimiter: { type: 'string', describe: 'What parts the fields. A comma, semicolon, tab or bar is detected' },
      decimal: { choices: ['.', ','], describe: 'The decimal mark, where the numbers leave it open' },
      'date-order': { choices: ['dmy', 'mdy'], describe: 'How to read 01/02/2024, where the dates leave it open' },
      skip: { type: 'number', describe: 'How many lines are above the header. A title is detected' },
      footer: { type: 'number', describe: 'How many rows at the end, such as totals, to leave out' },
      header: { type: 'boolean', default: true, describe: 'With --no-header, the fields go to the columns in order' },
    });
}

export async function run(given: ArgumentsCamelCase): Promise<number> {
  const args = given as unknown as ImportArguments;
  let connection: Connection | undefined;
  try {
    const file = await TextFile.open(args.file);
    const isScript = /\.sql(\.gz)?$/i.test(args.file);
    if (!isScript && args.database === undefined) throw new ImportError('Name the database with --database');
    connection = await connect(args, CONNECTION_OPTIONS);
    if (args.database !== undefined) await enter(args.database, connection);
    return await (isScript ? importScript : importTable)(file, args, connection);
  } catch (error) {
    console.error(`${args.file}: ${error instanceof ImportError ? error.message : describeError(error)}`);
    return 1;
  } finally {
    connection?.destroy();
  }
}

async function enter(database: string, connection: Connection): Promise<void> {
  const name = quoteName(database);
  await connection.query(`USE ${name}`).catch(() => connection.query(`CREATE DATABASE ${name}; USE ${name}`));
}

async function importScript(file: TextFile, args: ImportArguments, connection: Connection): Promise<number> {
  const isDump = DECLARES_BYTES.test(await file.head());
  const encoding = args.encoding ?? (isDump ? undefined : await file.detectEncoding(console.error));
  async function* bytes(): AsyncGenerator<string> {
    if (encoding) for await (const text of file.text(encoding)) yield toBytes(text);
    else for await (const chunk of file.chunks()) yield chunk.toString('latin1');
  }
  const status = await withProgress(file, () => runScript(connection, bytes()));
  if (status === 0) console.log(`Ran ${args.file}`);
  return status;
}

async function importTable(file: TextFile, args: ImportArguments, connection: Connection): Promise<number> {
  const { table = basename(args.file).replace(/(\.\w+)?(\.gz)?$/i, ''), decimal, skip, footer, header } = args;
  const encoding = args.encoding ?? (await file.detectEncoding(console.error));
  const delimiter = args.delimiter?.replace(/^(\\t|tab)$/, '\t');
  const sheet = await Sheet.open(() => file.text(encoding), { delimiter, skip, footer, header });
  const spelling = { decimal, dateOrder: args['date-order'] };
  const { rows, created, notices } = await withProgress(file, () => loadSheet(sheet, table, spelling, connection));
  for (const notice of notices) console.error(notice);
  if (created) console.log(`${created};`);
  console.log(`Loaded ${rows} ${rows === 1 ? 'row' : 'rows'} into ${args.database}.${table}`);
  return 0;
}

/** Shows, on a terminal, how far the file has been read. */
async function withProgress<T>(file: TextFile, work: () => Promise<T>): Promise<T> {
  const bar = new SingleBar(
    { format: '{bar} {percentage} %  {duration_formatted}', clearOnComplete: true },
    Presets.shades_classic,
  );
  bar.start(file.bytes, 0);
  const timer = setInterval(() => bar.update(file.bytesRead), PROGRESS_EVERY_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    bar.stop();
  }
}
