import { setTimeout } from 'node:timers/promises';
import type { Connection } from 'mysql2/promise';
import { onTestFinished } from 'vitest';
import type { ServerOptions } from '../../../server/server.js';
import { rowsOf, startTestServer } from '../../support/server.js';

/** A server that lasts for one test, and root's connection to it. */
export async function serve(options: ServerOptions = {}) {
  const server = await startTestServer(options);
  onTestFinished(() => server.close());
  return { server, root: await server.connect({ multipleStatements: true }) };
}

export async function sequenceOf(connection: Connection): Promise<number> {
  return Number((await rowsOf(connection, "SHOW STATUS LIKE 'Neapdb_sequence'"))[0][1]);
}

/** A time after every commit so far, and before any later one. */
export async function markTime(connection: Connection): Promise<string> {
  await setTimeout(4);
  const [[time]] = await rowsOf(connection, 'SELECT NOW(3)');
  await setTimeout(4);
  return time as string;
}
