import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { holdBucket } from '../../support/held-bucket.js';
import { rowsOf, startTestServer } from '../../support/server.js';

test('no row is written past an index whose commit, under LOCK TABLES, has an unknown outcome', async () => {
  const bucketPath = await mkdtemp(join(tmpdir(), 'neapdb-locks-'));
  const server = await startTestServer({
    object_store_backend: 'fs',
    object_store_path: bucketPath,
    objstore_commit_timeout: 2000,
  });
  onTestFinished(() => server.close().finally(() => rm(bucketPath, { recursive: true })));
  const connection = await server.connect({ multipleStatements: true });
  await connection.query('CREATE DATABASE d; USE d; CREATE TABLE t (id INT PRIMARY KEY, n INT); LOCK TABLES t WRITE');

  const bucket = holdBucket();
  await expect(connection.query('ALTER TABLE t ADD INDEX n (n)')).rejects.toMatchObject({ errno: 1180 });
  await connection.query('UNLOCK TABLES');
  await expect(connection.query('INSERT INTO t VALUES (1, 1)')).rejects.toThrow(/earlier commit/);
  bucket.release();

  await expect.poll(() => rowsOf(connection, 'SHOW INDEX FROM t'), { timeout: 30_000 }).toHaveLength(2);
  await connection.query('INSERT INTO t VALUES (2, 2)');
  expect(await rowsOf(connection, 'SELECT id FROM t FORCE INDEX (n) WHERE n > 0')).toEqual([[2]]);
});
