/** Servers for tests, on a free port and a temporary directory, and mysql2 connections to them. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createConnection, type Connection, type ConnectionOptions } from 'mysql2/promise';
import { startServer, type ServerOptions } from '../../server/server.js';
import { waitForOutput } from './programs.js';

/** What `node` needs to run the `neapdb` command from source. */
export const NEAPDB_ARGUMENTS = [
  '--import',
  new URL('typescript.js', import.meta.url).href,
  fileURLToPath(new URL('../../server/cli/main.ts', import.meta.url)),
];

/** The same for the command as `npm run build` leaves it, which is what measurements run. */
export const BUILT_ARGUMENTS = [fileURLToPath(new URL('../../dist/neapdb.js', import.meta.url))];

export interface TestServer {
  readonly port: number;
  readonly httpPort: number;
  readonly dataDir: string;
  /** The connection ends with the server, if not before. */
  connect(options?: ConnectionOptions): Promise<Connection>;
  /** Stops the server, and removes the data directory unless the caller chose it. */
  close(): Promise<void>;
}

export interface ServerProcess extends TestServer {
  readonly child: ChildProcess;
  /** All that it has printed. */
  output(): string;
  /** Signals the process and returns its exit status. The data directory stays until `close`. */
  kill(signal?: NodeJS.Signals): Promise<number | null>;
}

/** As root. Dates, and integers too large for a number, come back as text. */
export async function connect(port: number, options: ConnectionOptions = {}): Promise<Connection> {
  const defaults = { host: '127.0.0.1', user: 'root', charset: 'UTF8MB4_0900_AI_CI' };
  const connection = await createConnection({
    ...defaults,
    port,
    dateStrings: true,
    supportBigNumbers: true,
    ...options,
  });
  // Tests stop servers under idle connections. A query that is cut off still rejects.
  connection.on('error', () => {});
  return connection;
}

/** The rows of a query, as arrays. */
export async function rowsOf(connection: Connection, sql: string, values?: unknown[]): Promise<unknown[][]> {
  const [rows] = await connection.query({ sql, values, rowsAsArray: true });
  return rows as unknown[][];
}

/** In this process. */
export async function startTestServer(options: ServerOptions = {}): Promise<TestServer> {
  const { dataDir, remove } = await dataDirectory(options.data_dir);
  const server = await startServer({ port: 0, ...options, data_dir: dataDir });
  return {
    port: server.port,
    httpPort: server.httpPort!,
    dataDir,
    connect: (connectionOptions) => connect(server.port, connectionOptions),
    close: () => server.close().finally(remove),
  };
}

/** As `neapdb serve` in a child process. Options are given by their names in an option file. */
export async function spawnServer(
  options: Readonly<Record<string, string | number | boolean>> = {},
  env: NodeJS.ProcessEnv = {},
  command = NEAPDB_ARGUMENTS,
): Promise<ServerProcess> {
  const { dataDir, remove } = await dataDirectory(options.data_dir?.toString());
  const flags = Object.entries({ port: 0, ...options, data_dir: dataDir }).map(
    ([name, value]) => `--${name.replaceAll('_', '-')}=${value}`,
  );
  const child = spawn(process.execPath, [...command, 'serve', ...flags], { env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const ready = await waitForOutput(child, /"port":(\d+)(?:,"httpPort":(\d+))?.*Ready for connections/).catch(
    async (error) => {
      await remove();
      throw error;
    },
  );
  const port = Number(ready[1]);
  const kill = async (signal: NodeJS.Signals = 'SIGKILL') => {
    if (child.kill(signal)) await once(child, 'close');
    return child.exitCode;
  };
  return {
    port,
    httpPort: Number(ready[2]),
    dataDir,
    child,
    kill,
    output: () => output,
    connect: (connectionOptions) => connect(port, connectionOptions),
    close: () => kill().then(remove),
  };
}

async function dataDirectory(chosen: string | undefined) {
  if (chosen) return { dataDir: chosen, remove: async () => {} };
  const dataDir = await mkdtemp(join(tmpdir(), 'neapdb-'));
  return { dataDir, remove: () => rm(dataDir, { recursive: true, force: true }) };
}
