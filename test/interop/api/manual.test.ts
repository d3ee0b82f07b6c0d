/** The examples need curl and jq, and TLS needs openssl. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../../support/api.js';
import { runManual } from '../../support/manual.js';
import { runProgram } from '../../support/programs.js';
import { startTestServer } from '../../support/server.js';

async function start(options = {}) {
  const server = await startTestServer({ api: true, ...options });
  onTestFinished(() => server.close());
  return server;
}

test.each(['api.md', 'mcp.md'])('the examples of %s give what it says', async (page) => {
  const { port, httpPort, dataDir } = await start();
  expect(await runManual(page, { directory: dataDir, port, httpPort })).not.toContain('INTERNAL_ERROR');
});

test('with http_tls, an account that needs TLS logs in, though its client offers HTTP/2', async () => {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-tls-'));
  onTestFinished(() => rm(directory, { recursive: true }));
  const [ssl_key, ssl_cert] = [join(directory, 'key.pem'), join(directory, 'cert.pem')];
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await runProgram('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-keyout',
    ssl_key,
    '-out',
    ssl_cert,
    ...subject,
  ]);
  const server = await start({ http_tls: true, ssl_cert, ssl_key });
  await (await server.connect()).query(`CREATE USER careful IDENTIFIED BY '${PASSWORD}' REQUIRE SSL`);
  const url = `https://127.0.0.1:${server.httpPort}/api/v1/auth/login`;
  const { stdout } = await runProgram('curl', [
    '-s',
    '--cacert',
    ssl_cert,
    url,
    ...['-H', 'Connection: Upgrade', '-H', 'Upgrade: h2c'],
    '-d',
    JSON.stringify({ user: 'careful', password: PASSWORD }),
  ]);
  expect(JSON.parse(stdout)).toHaveProperty('access_token');
  await expect(start({ http_tls: true })).rejects.toThrow('http_tls needs ssl_cert');
});
