/** `neapdb sql`, a small client. Input is split as bytes, one in each character, and decoded a statement at a time. */
import { createInterface } from 'node:readline';
import type { Connection, FieldPacket, ResultSetHeader } from 'mysql2/promise';
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { connect, declareClient, describeError, type ClientArguments } from './client.js';
import { asRecords, asTable, asTabs, type ResultSet } from './result-text.js';
import { StatementDecoder } from './statement-decoder.js';
import { StatementSplitter, type ScriptStatement } from './statement-splitter.js';

const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;
export const CONNECTION_OPTIONS = {
  charset: 'UTF8MB4_0900_AI_CI',
  multipleStatements: true,
  supportBigNumbers: true,
  flags: ['-FOUND_ROWS'],
};

interface SqlArguments extends ClientArguments {
  readonly database?: string;
  readonly execute?: string;
}

export function declare(parser: Argv): Argv {
  return declareClient(parser)
    .positional('database', { type: 'string', describe: 'The database to use' })
    .option('execute', { alias: 'e', type: 'string', requiresArg: true, describe: 'Statements to run' });
}

export async function run(given: ArgumentsCamelCase): Promise<number> {
  const args = given as unknown as SqlArguments;
  let connection: Connection | undefined;
  // Whoever reads the output, such as `head`, may stop early.
  process.stdout.on('error', () => process.exit(1));
  try {
    connection = await connect(args, { ...CONNECTION_OPTIONS, database: args.database });
    if (args.execute !== undefined) return await runScript(connection, [toBytes(args.execute)]);
    if (!process.stdin.isTTY) return await runScript(connection, process.stdin.setEncoding('latin1'));
    await converse(connection, args);
    return 0;
  } catch (error) {
    console.error(describeError(error));
    return 1;
  } finally {
    connection?.destroy();
  }
}

/** Stops at the first error. */
export async function runScript(
  connection: Connection,
  chunks: AsyncIterable<string> | Iterable<string>,
): Promise<number> {
  const decoder = new StatementDecoder(connection);
  for await (const statement of statementsOf(chunks)) {
    try {
      await send(connection, decoder, statement, false);
    } catch (error) {
      console.error(describeError(error, statement.line));
      return 1;
    }
  }
  return 0;
}

async function* statementsOf(chunks: AsyncIterable<string> | Iterable<string>): AsyncGenerator<ScriptStatement> {
  const splitter = new StatementSplitter();
  let unfinished: string | undefined;
  for await (const chunk of chunks) {
    const lines = (unfinished === undefined ? chunk.replace(BYTE_ORDER_MARK, '') : chunk).split('\n');
    lines[0] = (unfinished ?? '') + lines[0];
    unfinished = lines.pop();
    for (const line of lines) yield* splitter.addLine(`${line}\n`);
  }
  yield* splitter.addLine(unfinished ?? '');
  yield* splitter.finish();
}

async function converse(connection: Connection, args: SqlArguments): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout, prompt: 'neapdb> ' });
  const decoder = new StatementDecoder(connection);
  let splitter = new StatementSplitter();
  let isRunning = false;
  let isClosed = false;
  const prompt = () => {
    terminal.setPrompt(splitter.isMidStatement ? '     -> ' : 'neapdb> ');
    if (!isClosed) terminal.prompt();
  };
  terminal.on('close', () => (isClosed = true));
  terminal.on('SIGINT', () => {
    if (isRunning) return void cancel(connection, args);
    splitter = new StatementSplitter();
    terminal.write(null, { ctrl: true, name: 'u' });
    prompt();
  });
  console.log('End a statement with ; or \\G. Ctrl-C stops one, and exit leaves.');
  prompt();
  for await (const line of terminal) {
    if (!splitter.isMidStatement && /^\s*(exit|quit|\\q)\s*;?\s*$/i.test(line)) break;
    isRunning = true;
    for (const statement of splitter.addLine(toBytes(`${line}\n`))) {
      await send(connection, decoder, statement, true).catch((error: unknown) => console.error(describeError(error)));
    }
    isRunning = false;
    prompt();
  }
  terminal.close();
}

async function cancel({ threadId }: Connection, args: SqlArguments): Promise<void> {
  try {
    const second = await connect(args);
    await second.query(`KILL QUERY ${threadId}`).finally(() => second.destroy());
  } catch (error) {
    console.error(describeError(error));
  }
}

async function send(
  connection: Connection,
  decoder: StatementDecoder,
  { sql, isVertical }: ScriptStatement,
  isInteractive: boolean,
): Promise<void> {
  const startedMs = performance.now();
  const [answer, described] = await connection.query({
    sql: await decoder.decode(sql),
    rowsAsArray: true,
    typeCast: false,
  });
  const took = `(${((performance.now() - startedMs) / 1000).toFixed(3)} s)`;
  const layOut = isVertical ? asRecords : process.stdout.isTTY ? asTable : asTabs;
  for (const result of resultsOf(answer, described)) {
    if ('rows' in result && result.rows.length > 0) process.stdout.write(layOut(result));
    if (isInteractive) console.log(`${summaryOf(result)} ${took}\n`);
  }
}

/** mysql2 gives one result as it is, and several in arrays. */
function resultsOf(
  answer: unknown,
  fields: (FieldPacket | FieldPacket[] | undefined)[] | undefined,
): (ResultSet | ResultSetHeader)[] {
  if (!fields) return [answer as ResultSetHeader];
  if (fields[0] === undefined || Array.isArray(fields[0])) {
    return (answer as unknown[]).flatMap((each, index) => resultsOf(each, fields[index] as FieldPacket[] | undefined));
  }
  const names = (fields as FieldPacket[]).map(({ name }) => name);
  return [{ names, rows: answer as ResultSet['rows'] }];
}

function summaryOf(result: ResultSet | ResultSetHeader): string {
  const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
  if ('rows' in result) return counted(result.rows.length, 'row');
  const warnings = result.warningStatus > 0 ? `, ${counted(result.warningStatus, 'warning')}` : '';
  return `OK, ${counted(result.affectedRows, 'row')} affected${warnings}`;
}

export function toBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}
