/**
 * Builds docker/Dockerfile and queries the image, with no container registry and no daemon: `npm run test:image`.
 * The base is a minimal Debian with this machine's Node. Needs root, and the packages buildah and mmdebstrap.
 */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { cp, mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { freePort } from '../support/network.js';
import { runProgram, waitForOutput } from '../support/programs.js';
import { connect, rowsOf } from '../support/server.js';

const directory = await mkdtemp(join(tmpdir(), 'neapdb-image-'));
const STORAGE = ['--storage-driver=vfs', `--root=${directory}/storage`, `--runroot=${directory}/run`];

async function output(command: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await runProgram(command, args);
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout.trim();
}

const buildah = (...args: string[]) => output('buildah', ...STORAGE, ...args);

async function makeBase(name: string): Promise<void> {
  const container = await buildah('from', 'scratch');
  const root = await buildah('mount', container);
  await output('mmdebstrap', '--variant=minbase', '--mode=root', 'bookworm', root, 'http://deb.debian.org/debian');
  const npm = dirname(dirname(realpathSync(await output('which', 'npm'))));
  await cp(process.execPath, `${root}/usr/local/bin/node`);
  await cp(npm, `${root}/usr/local/lib/node_modules/npm`, { recursive: true, verbatimSymlinks: true });
  await symlink('../lib/node_modules/npm/bin/npm-cli.js', `${root}/usr/local/bin/npm`);
  await buildah('config', '--env=PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', container);
  // npm in the build has to trust whatever npm on this machine trusts.
  if (process.env.NODE_EXTRA_CA_CERTS) {
    await cp(process.env.NODE_EXTRA_CA_CERTS, `${root}/usr/local/share/extra-ca.pem`, { dereference: true });
    await buildah('config', '--env=NODE_EXTRA_CA_CERTS=/usr/local/share/extra-ca.pem', container);
  }
  await buildah('commit', '--rm', container, name);
}

async function queryImage(name: string): Promise<void> {
  const { Entrypoint, Cmd } = JSON.parse(await buildah('inspect', '--type=image', name)).OCIv1.config;
  const container = await buildah('from', '--pull-never', name);
  const inside = ['run', '--isolation=chroot', container, '--'];
  const [port, httpPort] = await Promise.all([freePort(), freePort()]);
  const flags = [`--port=${port}`, `--http-port=${httpPort}`, '--root-password=secret'];
  const server = spawn('buildah', [...STORAGE, ...inside, ...Entrypoint, ...Cmd, ...flags]);
  const ended = once(server, 'close');
  try {
    await waitForOutput(server, /Ready for connections/);
    assert.equal(await buildah(...inside, 'id', '-u'), '10001');
    const create =
      'CREATE DATABASE shop; CREATE TABLE shop.t (n INT); INSERT INTO shop.t VALUES (6), (7); OPTIMIZE TABLE shop.t';
    await buildah(...inside, 'mariadb', '-e', create);
    const connection = await connect(port, { password: 'secret' });
    assert.deepEqual(await rowsOf(connection, 'SELECT SUM(n), @@bind_address FROM shop.t'), [['13', '0.0.0.0']]);
    assert.equal((await fetch(`http://127.0.0.1:${httpPort}/readyz`)).status, 200);
    assert.match(await (await fetch(`http://127.0.0.1:${httpPort}/metrics`)).text(), /^neapdb_ready 1$/m);
    console.log(await buildah(...inside, 'du', '-sh', '/opt/neapdb'));
    await connection.query('SHUTDOWN');
    assert.deepEqual(await ended, [0, null]);
  } finally {
    server.kill();
    await ended;
  }
}

try {
  console.log('Making the base image');
  await makeBase('localhost/base');
  console.log('Building docker/Dockerfile');
  const flags = [
    '--isolation=chroot',
    '--pull-never',
    '--build-arg=BASE_IMAGE=localhost/base',
    '--tag=localhost/neapdb',
  ];
  await buildah('build', ...flags, '--file=docker/Dockerfile', '.');
  await queryImage('localhost/neapdb');
  console.log(await buildah('images', '--format={{.Name}} {{.Size}}'));
  console.log('The image answers queries');
} finally {
  await rm(directory, { recursive: true, force: true });
}
