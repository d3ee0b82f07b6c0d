/** What the package exports: a server in the caller's process, as for a test. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadOptions } from './options/load.js';
import { startServer as start } from './server.js';

/** The options of `neapdb serve`, each by its name and in its form in an option file: `{ block_cache_size: '64M' }`. */
export type ServerOptions = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Server {
  readonly host: string;
  /** The MySQL port. */
  readonly port: number;
  readonly httpPort: number | undefined;
  /** Ends every connection, rolls back what is not committed, and closes the database. */
  close(): Promise<void>;
}

/**
 * Resolves when the server takes connections. Without `port` it picks free ports. Without `data_dir` it has a temporary
 * directory, which `close` removes. It reads no `NEAPDB_` variable, and logs nothing.
 */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)] as const],
  );
  const given = loadOptions(Object.fromEntries(flags), {}).options;
  const temporary = given.data_dir === undefined ? await mkdtemp(join(tmpdir(), 'neapdb-')) : undefined;
  const cleanUp = async () => void (temporary && (await rm(temporary, { recursive: true, force: true })));
  try {
    const server = await start({ port: 0, data_dir: temporary, ...given });
    const { host, port, httpPort } = server;
    return { host, port, httpPort, close: () => server.close().finally(cleanUp) };
  } catch (error) {
    await cleanUp();
    throw error;
  }
}
