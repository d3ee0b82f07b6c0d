/** How the commands that talk to a server find it. */
import { createConnection, type Connection, type ConnectionOptions, type QueryError } from 'mysql2/promise';
import type { Argv } from 'yargs';

export interface ClientArguments {
  readonly host: string;
  readonly port: number;
  readonly socket?: string;
  readonly user: string;
  readonly password?: string;
}

export function declareClient(parser: Argv): Argv {
  return parser.options({
    host: { alias: 'h', type: 'string', default: '127.0.0.1', describe: "The server's address" },
    port: { alias: 'P', type: 'number', default: 3306, describe: "The server's MySQL port" },
    socket: { alias: 'S', type: 'string', describe: 'A Unix socket to use instead' },
    user: { alias: 'u', type: 'string', default: 'root', describe: 'The account' },
    password: { type: 'string', describe: 'By default, the environment variable NEAPDB_PASSWORD' },
  });
}

export async function connect(args: ClientArguments, options: ConnectionOptions = {}): Promise<Connection> {
  const { host, port, socket, user, password = process.env.NEAPDB_PASSWORD } = args;
  try {
    const connection = await createConnection({ host, port, socketPath: socket, user, password, ...options });
    // A lost connection also fails the next statement, which is where it is reported.
    connection.on('error', () => {});
    return connection;
  } catch (error) {
    if ((error as QueryError).sqlState) throw error;
    const { code, message } = error as QueryError;
    throw new Error(`Cannot connect to ${socket ?? `${host}:${port}`} (${code || message}). Is neapdb serve running?`, {
      cause: error,
    });
  }
}

/** As the `mysql` client words it. */
export function describeError(error: unknown, line?: number): string {
  const { errno, sqlState, message } = error as QueryError;
  return `ERROR${sqlState ? ` ${errno} (${sqlState})` : ''}${line ? ` at line ${line}` : ''}: ${message}`;
}
