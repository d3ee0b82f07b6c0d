/** A node with an empty disk joins a large database, and scans it through a cache a tenth of its size. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { createBucket, s3Options } from '../../support/s3.js';
import { rowsOf, type ServerProcess } from '../../support/server.js';
import { Rig, type Site, statusOf } from './rig.js';

/** Of random base64, which the default codec cannot shrink. */
const ROW_BYTES = 1024;
const ROWS_PER_INSERT = 1024;
const DISK_POLL_MS = 100;
/** The test server keeps its objects in memory, so the load's own history has to go soon. */
const SHORT_MEMORY = { history_retention: 0, objstore_collection_grace: '60s' };

export interface NewReplica {
  /** Of the table files. */
  readonly databaseBytes: number;
  /** From the start of the process. */
  readonly firstQueryMs: number;
  readonly downloadedFirstBytes: number;
  readonly scanMs: number;
  /** The most that the replica's data directory held. */
  readonly peakDiskBytes: number;
}

export async function drillNewReplica(
  site: Site,
  dataBytes: number,
  cacheBytes: number,
  settings = {},
): Promise<NewReplica> {
  return Rig.run(
    site,
    { ...s3Options(await createBucket(site.endpoint)), ...SHORT_MEMORY, ...settings },
    async (rig) => {
      const { rows, checksum } = await load(await rig.addNode(), dataBytes);

      const startedMs = performance.now();
      const replica = await rig.addNode({ objstore_local_cache_max: cacheBytes });
      const connection = await replica.connect();
      assert.deepEqual(await rowsOf(connection, 'SELECT LENGTH(body) FROM big.t WHERE id = ?', [rows / 2]), [
        [ROW_BYTES],
      ]);
      const firstQueryMs = performance.now() - startedMs;
      const status = await statusOf(replica);

      let peakDiskBytes = 0;
      const measureDisk = () => (peakDiskBytes = Math.max(peakDiskBytes, bytesUnder(replica.dataDir)));
      const timer = setInterval(measureDisk, DISK_POLL_MS);
      const scannedFromMs = performance.now();
      const scan = await rowsOf(connection, 'SELECT COUNT(*), SUM(CRC32(body)) FROM big.t').finally(() =>
        clearInterval(timer),
      );
      const scanMs = performance.now() - scannedFromMs;
      assert.deepEqual(scan, [[rows, String(checksum)]]);
      return {
        databaseBytes: Number(status.disk_bytes),
        firstQueryMs,
        downloadedFirstBytes: Number(status.bucket_downloaded_bytes),
        scanMs,
        peakDiskBytes: measureDisk(),
      };
    },
  );
}

/** Nothing is flushed at the end, so the replica also has a log to replay. */
async function load(primary: ServerProcess, dataBytes: number): Promise<{ rows: number; checksum: bigint }> {
  const connection = await primary.connect();
  await connection.query('CREATE DATABASE big');
  await connection.query(`CREATE TABLE big.t (id INT PRIMARY KEY, body VARBINARY(${ROW_BYTES}) NOT NULL)`);
  let rows = 0;
  let checksum = 0n;
  while (rows * ROW_BYTES < dataBytes) {
    const values = Array.from({ length: ROWS_PER_INSERT }, () => {
      const body = randomBytes((ROW_BYTES * 3) / 4).toString('base64');
      checksum += BigInt(crc32(body));
      return `(${rows++}, '${body}')`;
    });
    await connection.query(`INSERT INTO big.t VALUES ${values.join()}`);
  }
  return { rows, checksum };
}

function bytesUnder(directory: string): number {
  const sizeOf = (name: string) => statSync(join(directory, name), { throwIfNoEntry: false })?.size ?? 0;
  return readdirSync(directory, { recursive: true, encoding: 'utf8' }).reduce((total, name) => total + sizeOf(name), 0);
}
