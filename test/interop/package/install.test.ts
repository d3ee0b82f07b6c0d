/** The package as its users get it, in a project outside the checkout. npm fetches the dependencies. */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ApiClient } from '../../support/api.js';
import { RunningCommand } from '../../support/command.js';
import { runProgram } from '../../support/programs.js';
import { connect, rowsOf, spawnServer } from '../../support/server.js';

const INSTALL_MS = 600_000;
const CHECKOUT = join(import.meta.dirname, '../../..');
const scratch = mkdtempSync(join(tmpdir(), 'neapdb-package-'));
const repository = join(scratch, 'repository');

const PROGRAM = `
  import { startServer, type Server } from 'neapdb';
  import { open } from 'neapdb/engine';
  import { createConnection } from 'mysql2/promise';

  const db = await open('./embedded');
  const stock = await db.createFamily('stock');
  await stock.put('teapot', 'three');
  await stock.put('enough for a worker', 'x'.repeat(1e6));
  await db.flush();
  // @ts-expect-error A value is bytes or text.
  void (() => stock.put('teapot', {}));
  console.log(String(await stock.get('teapot')));
  await db.close();

  const server: Server = await startServer({ max_connections: 7 });
  const connection = await createConnection({ host: server.host, port: server.port, user: 'root', rowsAsArray: true });
  console.log(String((await connection.query('SELECT @@max_connections'))[0]));
  await connection.end();
  await server.close();
  await startServer({ max_conections: 7 }).catch((error: Error) => console.log(error.message));`;

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await runProgram(command, args, { cwd });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  const paths = (await run(CHECKOUT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split(
    '\0',
  );
  for (const path of paths)
    if (path && existsSync(join(CHECKOUT, path))) cpSync(join(CHECKOUT, path), join(repository, path));
  await run(repository, 'git', 'init', '--quiet');
  await run(repository, 'git', 'add', '.');
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    'commit',
    '--quiet',
    '--message=All',
  );
});
afterAll(() => rmSync(scratch, { recursive: true }));

const SOURCES = {
  async 'npm pack'() {
    symlinkSync(join(CHECKOUT, 'node_modules'), join(repository, 'node_modules'));
    await run(repository, 'npm', 'pack', `--pack-destination=${scratch}`);
    return join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz'))!,
    );
  },
  'a git URL': async () => `git+file://${repository}`,
};

describe.each(Object.entries(SOURCES))('installed from %s', (name, sourceOf) => {
  const project = join(scratch, name);
  const command = [join(project, 'node_modules/.bin/neapdb')];

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    await run(
      project,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      await sourceOf(),
      '@types/node@20',
    );
  }, INSTALL_MS);

  test('neapdb serve flushes in a worker, and serves the API and its pages', async () => {
    expect(await run(project, 'npx', '--no', '--', 'neapdb', '--help')).toContain('neapdb serve');
    const server = await spawnServer({ api: true }, {}, command);
    onTestFinished(() => server.close());
    const root = await server.connect({ multipleStatements: true });
    await root.query(
      "CREATE DATABASE app; CREATE TABLE app.t (n INT) COMPRESSION 'zstd' SELECT 7 AS n; OPTIMIZE TABLE app.t",
    );
    expect(await rowsOf(root, "SELECT n FROM app.t WHERE n REGEXP '7'")).toEqual([[7]]);
    expect(readdirSync(join(server.dataDir, 'tables'))).not.toEqual([]);
    for (const path of ['/swagger-ui', '/graphql/app', '/metrics']) {
      expect((await new ApiClient(server).get(path, { accept: 'text/html' })).status, path).toBe(200);
    }
    expect(await server.kill('SIGTERM')).toBe(0);
  });

  test('neapdb cluster takes a write', async () => {
    const cluster = new RunningCommand(['cluster', `--data-dir=${join(project, 'cluster')}`, '--port=0'], {}, command);
    onTestFinished(async () => void (await cluster.stop('SIGTERM')));
    const root = await connect(Number((await cluster.printed(/"port":(\d+),"msg":"Ready for connections/))[1]));
    await root.query('CREATE DATABASE app');
    expect(await rowsOf(root, "SHOW DATABASES LIKE 'app'")).toEqual([['app']]);
  });

  test('a typed program uses both exports, and ends by itself', async () => {
    writeFileSync(join(project, 'program.ts'), PROGRAM);
    await run(
      project,
      join(CHECKOUT, 'node_modules/.bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--lib',
      'esnext',
      '--types',
      'node',
      'program.ts',
    );
    const expected = /^three\n7\n.*Did you mean max_connections\?\n$/;
    expect(await run(project, process.execPath, 'program.js')).toMatch(expected);
    // Workers inherit Node's flags, and this one is not for files.
    rmSync(join(project, 'embedded'), { recursive: true });
    expect(
      await run(project, process.execPath, '--input-type=module', '--eval', "await import('./program.js')"),
    ).toMatch(expected);
  });
});
