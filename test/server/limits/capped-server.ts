/** The real server in a child process with a small heap, so that a statement that holds too much ends it and fails the test. */
import type { Connection, ConnectionOptions } from 'mysql2/promise';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { rowsOf, type ServerProcess, spawnServer } from '../../support/server.js';

export const MIB = 2 ** 20;

export function list(count: number, item: (at: number) => string | number, separator = ','): string {
  return Array.from({ length: count }, (_, at) => item(at)).join(separator);
}

export function nest(depth: number, open: string, core: string, close: string): string {
  return open.repeat(depth) + core + close.repeat(depth);
}

export function errorOf(attempt: Promise<unknown>): Promise<number | undefined> {
  return attempt.then(
    () => undefined,
    (error: Error & { errno?: number }) => error.errno ?? Promise.reject(error),
  );
}

/** One server for a file's tests. Its table `d.t` has 1,000 rows, in which `id` and `v` both count from 0. */
export function cappedServer(heapMib: number, options: Parameters<typeof spawnServer>[0] = {}) {
  let server: ServerProcess;
  let admin: Connection;
  beforeAll(async () => {
    server = await spawnServer(options, { NODE_OPTIONS: `--max-old-space-size=${heapMib}` });
    admin = await server.connect({ multipleStatements: true });
    await admin.query(`CREATE DATABASE d; USE d; CREATE TABLE t (id INT PRIMARY KEY, v INT, s VARCHAR(20), KEY (s));
      INSERT INTO t VALUES ${list(1000, (id) => `(${id}, ${id}, 'v${id}')`)}`);
  });
  afterAll(async () => {
    const isAlive = await admin.ping().then(
      () => true,
      () => false,
    );
    await server.close();
    expect(isAlive, server.output()).toBe(true);
    expect(server.output()).not.toContain('because of a bug');
  });
  return {
    server: () => server,
    admin: () => admin,
    /** It ends with the test. */
    async connect(connectionOptions?: ConnectionOptions) {
      const connection = await server.connect({ database: 'd', multipleStatements: true, ...connectionOptions });
      onTestFinished(() => connection.destroy());
      return connection;
    },
    async status(name: string) {
      return Number((await rowsOf(admin, `SHOW STATUS LIKE '${name}'`))[0][1]);
    },
    /** Until the test ends. */
    async setGlobal(name: string, value: number) {
      const [[before]] = await rowsOf(admin, `SELECT @@GLOBAL.${name}`);
      await admin.query(`SET GLOBAL ${name} = ${value}`);
      onTestFinished(async () => void (await admin.query(`SET GLOBAL ${name} = ${before}`)));
    },
  };
}
