/** TLS, compression and the password plugins, as MariaDB's C client speaks them. Needs openssl and mariadb-client. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mariadbClient } from '../../support/mariadb.js';
import { runProgram } from '../../support/programs.js';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';

const directory = mkdtempSync(join(tmpdir(), 'neapdb-'));
const [certificate, key] = [join(directory, 'cert.pem'), join(directory, 'key.pem')];
const VERIFIED = [`--ssl-ca=${certificate}`, '--ssl-verify-server-cert'];

let server: TestServer;
const client = (sql: string, ...flags: string[]) => mariadbClient(server.port, sql, flags);

beforeAll(async () => {
  const subject = ['-subj', '/CN=127.0.0.1', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
  const made = await runProgram('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-keyout',
    key,
    '-out',
    certificate,
    ...subject,
  ]);
  expect(made.status, made.stderr).toBe(0);
  server = await startTestServer({ ssl_cert: certificate, ssl_key: key });
});
afterAll(async () => {
  await server.close();
  rmSync(directory, { recursive: true });
});

test.each([
  ['TLS', VERIFIED],
  ['compression', ['--skip-ssl', '--compress']],
  ['both', [...VERIFIED, '--compress']],
])('large packets pass with %s', async (_, flags) => {
  const text = 'abcdefg'.repeat(2_500_000);
  const { stdout, stderr } = await client(
    `SELECT 1; SELECT '${text}' AS echo; SELECT 2`,
    '--max-allowed-packet=64M',
    ...flags,
  );
  expect(stderr).toBe('');
  expect(stdout === `1\n${text}\n2\n`).toBe(true);
});

test('mysql2 verifies the certificate', async () => {
  const connection = await server.connect({ ssl: { ca: readFileSync(certificate) } });
  expect(await rowsOf(connection, "SHOW STATUS LIKE 'Ssl_version'")).toEqual([['Ssl_version', 'TLSv1.3']]);
  await expect(server.connect({ ssl: {} })).rejects.toThrow('self-signed');
});

test.each([
  ['TLS', VERIFIED],
  ['RSA', ['--skip-ssl']],
])('caching_sha2_password, full path and fast, with %s', async (_, flags) => {
  await client("DROP USER IF EXISTS ada; CREATE USER ada IDENTIFIED WITH caching_sha2_password BY 'secret'");
  const logIn = (password: string) => client('SELECT CURRENT_USER()', '-uada', `-p${password}`, ...flags);
  expect((await logIn('wrong')).stderr).toContain('1045');
  expect([(await logIn('secret')).stdout, (await logIn('secret')).stdout]).toEqual(['ada@%\n', 'ada@%\n']);
});

test("a client whose first plugin is not the greeting's gets in, as MySQL 8's own does", async () => {
  await client(
    "CREATE USER bo IDENTIFIED WITH caching_sha2_password BY 'secret', cy IDENTIFIED WITH caching_sha2_password",
  );
  const logIn = (...flags: string[]) =>
    client('SELECT CURRENT_USER()', '--default-auth=caching_sha2_password', ...flags);
  expect(await logIn('-ubo', '-psecret')).toMatchObject({ stdout: 'bo@%\n', stderr: '' });
  expect(await logIn('-ucy')).toMatchObject({ stdout: 'cy@%\n', stderr: '' });
  expect((await logIn('-ucy', '-pwrong')).stderr).toContain('1045');
});

test('an account, or the whole server, can require TLS', async () => {
  await client('CREATE USER careful REQUIRE SSL');
  expect((await client('DO 1', '-ucareful', '--skip-ssl')).stderr).toContain('1045');
  expect((await client('DO 1', '-ucareful', ...VERIFIED)).status).toBe(0);
  await client('SET GLOBAL require_secure_transport = ON');
  expect((await client('DO 1', '--skip-ssl')).stderr).toContain('3159');
  expect((await client('SET GLOBAL require_secure_transport = OFF', ...VERIFIED)).status).toBe(0);
});

test('mariadb-admin pings, and gets a status', async () => {
  const socket = `--socket=${join(server.dataDir, 'neapdb.sock')}`;
  const { stdout } = await runProgram('mariadb-admin', ['--no-defaults', socket, '-uroot', 'ping', 'status']);
  expect(stdout).toMatch(/^mysqld is alive\nUptime: \d+/);
});

test('a certificate that cannot be used stops the start', async () => {
  await expect(startTestServer({ ssl_cert: key })).rejects.toThrow(`Cannot use the certificate ${key}`);
});
