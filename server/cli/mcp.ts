/** `neapdb mcp`. Each call of a tool has a connection of its own, so none leaves anything behind, and the server may restart. */
import { once } from 'node:events';
import type { Connection } from 'mysql2';
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { messageOf } from '../../engine/index.js';
import { toApiError, unavailable } from '../api/errors.js';
import { REMOTE_OPTIONS, RemoteRunner } from '../api/mcp/remote-runner.js';
import { createMcpServer } from '../api/mcp/server.js';
import { stdioTransport } from '../api/mcp/stdio.js';
import { named, type Runner, SQL_MODE } from '../api/sql/runner.js';
import { OPTIONS } from '../options/table.js';
import type { OptionType } from '../options/types.js';
import { executionTimeExceeded } from '../sql/errors/session.js';
import { type ClientArguments, connect, declareClient, describeError } from './client.js';

interface McpArguments extends ClientArguments {
  readonly database?: string;
  readonly 'allow-writes': boolean;
  readonly 'max-rows': number;
  readonly timeout: number;
}

export function declare(parser: Argv): Argv {
  const parsed = (name: string, type: OptionType<number>) => (given: unknown) => {
    const value = type.parse(String(given));
    if (value === undefined) throw new Error(`--${name} must be ${type.expects}`);
    return value;
  };
  return declareClient(parser)
    .positional('database', {
      type: 'string',
      describe: 'The database to use. By default, all that the account may see',
    })
    .options({
      'allow-writes': { type: 'boolean', default: false, describe: 'Let the tools change rows' },
      'max-rows': {
        default: OPTIONS.mcp_max_rows.default,
        coerce: parsed('max-rows', OPTIONS.mcp_max_rows.type),
        describe: 'The most rows that a tool gives',
      },
      timeout: {
        default: '30s',
        coerce: parsed('timeout', OPTIONS.api_timeout.type),
        describe: 'How long a tool may run. 0 means for ever',
      },
    });
}

export async function run(given: ArgumentsCamelCase): Promise<number> {
  const args = given as unknown as McpArguments;
  try {
    await withRunner(args, () => Promise.resolve());
  } catch (error) {
    console.error(describeError(error));
    return 1;
  }
  const server = createMcpServer({
    database: args.database,
    allowsWrites: args['allow-writes'],
    maxRows: args['max-rows'],
    withRunner: (work) => withRunner(args, work),
    checkMayQuery() {},
    refusalOf: (error) => toApiError(error) ?? unavailable(messageOf(error)),
  });
  await server.connect(stdioTransport());
  await once(process.stdin, 'end');
  return 0;
}

async function withRunner<T>(args: McpArguments, work: (runner: Runner) => Promise<T>): Promise<T> {
  const wrapper = await connect(args, REMOTE_OPTIONS);
  let timer: NodeJS.Timeout | undefined;
  try {
    await wrapper.query('SET sql_mode = ?', [SQL_MODE]);
    // As over HTTP. A role may be what opens the database.
    await wrapper.query('SET ROLE ALL');
    if (args.database) await wrapper.query(`USE ${named(args.database).text}`);
    const late = new Promise<never>((_, reject) => {
      if (args.timeout > 0) timer = setTimeout(() => reject(executionTimeExceeded()), args.timeout);
    });
    return await Promise.race([
      work(new RemoteRunner((wrapper as unknown as { connection: Connection }).connection)),
      late,
    ]);
  } finally {
    clearTimeout(timer);
    // The server stops the statement of a client that has gone, and rolls back.
    wrapper.destroy();
  }
}
