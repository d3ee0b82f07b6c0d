/** What an application is given: a database of its own, and an account with a password and no other rights. */
import { afterAll, expect } from 'vitest';
import { runProgram } from '../../support/programs.js';
import { startTestServer } from '../../support/server.js';

/** Values that a careless layer changes on the way. */
export const SAMPLE = {
  name: 'Zoë 🦊',
  bigInteger: '9007199254740993',
  joined: new Date('2024-02-29T12:34:56.789Z'),
  settings: { theme: 'dark', sizes: [1, 2.5], nested: { on: true, none: null } },
};

/** The server stops after the calling file's tests. */
export async function startApplicationDatabase() {
  const server = await startTestServer();
  const root = await server.connect({ multipleStatements: true });
  afterAll(() => server.close());
  await root.query(`CREATE DATABASE app; USE app; SET GLOBAL time_zone = '+00:00';
    CREATE USER app IDENTIFIED BY 'secret'; GRANT ALL ON app.* TO app`);
  const login = { host: '127.0.0.1', port: server.port, user: 'app', password: 'secret', database: 'app' };
  return { login, root, url: `mysql://app:secret@127.0.0.1:${server.port}/app` };
}

/** What a program prints. It has to succeed. */
export async function outputOf(...command: Parameters<typeof runProgram>): Promise<string> {
  const { status, stdout, stderr } = await runProgram(...command);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

export function besideTests(name: string): string {
  return `${import.meta.dirname}/${name}`;
}
