/** The whole job, step by step, with the real `mariadb` client and a real S3 server: load, replicate, fail over, recover. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { mariadbClient, startMariaDb } from '../../support/mariadb.js';
import { freePort } from '../../support/network.js';
import { bytes, errorCodeOf, RawClient } from '../../support/raw-client.js';
import { createBucket, s3Options } from '../../support/s3.js';
import { spawnServer, type ServerProcess } from '../../support/server.js';
import { readSharedData } from '../../support/shared-data.js';

const DUMP = readSharedData('dumps/chinook.sql.gz');
const QUERIES = readFileSync(new URL('queries.sql', import.meta.url), 'utf8')
  .trim()
  .split('\n');
const PATIENTLY = { timeout: 60_000 };

const started: ServerProcess[] = [];
const acknowledged: number[] = [];
let bucket: Record<string, string>;
let expected: string[];
let primary: ServerProcess;
let replica: ServerProcess;
let recovered: ServerProcess;

async function start(options: Record<string, string | number>): Promise<ServerProcess> {
  const server = await spawnServer({ ...bucket, ...options });
  started.push(server);
  return server;
}

/** Its rows, or else its error. */
async function ask({ port }: { port: number }, sql: string): Promise<string> {
  const { status, stdout, stderr } = await mariadbClient(port, sql, ['Chinook']);
  return (status === 0 ? stdout : stderr).trimEnd();
}

async function answers(server: { port: number }): Promise<string[]> {
  const all: string[] = [];
  for (const query of QUERIES) all.push(await ask(server, query));
  return all;
}

async function missingNotes(server: ServerProcess): Promise<number[]> {
  const present = new Set((await ask(server, 'SELECT id FROM Note')).split('\n').map(Number));
  return acknowledged.filter((id) => !present.has(id));
}

beforeAll(async () => {
  bucket = s3Options(await createBucket(inject('s3Endpoint')));
  const oracle = await startMariaDb();
  expected = await mariadbClient(oracle.port, DUMP)
    .then(() => answers(oracle))
    .finally(() => oracle.close());
  expect(expected.filter((answer) => answer !== '' && !answer.includes('ERROR'))).toHaveLength(20);
});
afterAll(() => Promise.all(started.map((server) => server.close())));

test("the dump loads unchanged, and twenty queries give MariaDB's answers", async () => {
  primary = await start({ node_id: 'first' });
  expect(await mariadbClient(primary.port, DUMP)).toMatchObject({ status: 0, stderr: '' });
  expect(await answers(primary)).toEqual(expected);
});

test('a replica on an empty directory gives the same answers, follows, and refuses writes', async () => {
  replica = await start({ node_id: 'second', replica_mode: 'ON' });
  expect(await answers(replica)).toEqual(expected);
  await ask(primary, "CREATE TABLE Note (id INT PRIMARY KEY); INSERT INTO MediaType VALUES (99, 'Wax')");
  await expect.poll(() => ask(replica, 'SELECT Name FROM MediaType WHERE MediaTypeId = 99'), PATIENTLY).toBe('Wax');
  await ask(primary, 'INSERT INTO Note VALUES (0)');
  expect(await ask(replica, "SET replica_consistency = 'strong'; SELECT COUNT(*), @@read_only FROM Note")).toBe('1\t1');
  expect(await ask(replica, 'SHOW REPLICA STATUS')).toContain('\treplica\tsecond\tfirst\t');
  expect(await ask(replica, 'DELETE FROM Note')).toContain('ERROR 1290');
  expect(await ask(replica, 'DROP TABLE Note')).toContain('ERROR 1290');
});

test('after kill -9 amid writes, the promoted replica has every acknowledged row', async () => {
  let lastId = 0;
  const writeUntilCut = async () => {
    const connection = await primary.connect({ database: 'Chinook' });
    for (;;) {
      const id = ++lastId;
      await connection.query('INSERT INTO Note VALUES (?)', [id]);
      acknowledged.push(id);
    }
  };
  const writers = Promise.allSettled(Array.from({ length: 8 }, writeUntilCut));
  await expect.poll(() => acknowledged.length, PATIENTLY).toBeGreaterThan(200);
  await primary.kill('SIGKILL');
  await writers;

  expect(
    await ask(replica, 'SET GLOBAL tidesdb_promote_primary = ON; INSERT INTO Note VALUES (-1); SELECT @@read_only'),
  ).toBe('0');
  acknowledged.push(-1);
  expect(await missingNotes(replica)).toEqual([]);
});

test('with every local directory deleted, a node recovers from the bucket', async () => {
  await Promise.all([primary.close(), replica.close()]);
  recovered = await start({ node_id: 'second' });
  expect(await answers(recovered)).toEqual(expected);
  expect(await missingNotes(recovered)).toEqual([]);
});

test('mistakes get clear errors, and nothing is lost', async () => {
  expect(await ask(recovered, 'SELECT * FORM Note')).toMatch(/ERROR 1064 \(42000\).*near 'FORM Note' at line 1/);
  expect(await ask(recovered, 'INSERT INTO Note VALUES (-2), (-1)')).toContain(
    "Duplicate entry '-1' for key 'Note.PRIMARY'",
  );
  const client = await RawClient.loggedIn(recovered.port);
  expect(errorCodeOf((await client.exchange(bytes(0x17, 1)))[0])).toBe(1835);
  await expect(start({ node_id: 'second', port: recovered.port })).rejects.toThrow(
    /status 1:\nneapdb: Cannot listen on .*already in use\n$/,
  );
  const nowhere = `127.0.0.1:${await freePort()}`;
  await expect(start({ s3_endpoint: `http://${nowhere}` })).rejects.toThrow(
    new RegExp(`status 1:[^]*neapdb: .*${nowhere}`),
  );

  expect(await ask(recovered, 'INSERT INTO Note VALUES (-2); SELECT MIN(id) FROM Note')).toBe('-2');
  expect(await missingNotes(recovered)).toEqual([]);
  expect(recovered.output()).not.toContain(bucket.s3_secret_key);
});
