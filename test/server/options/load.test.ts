import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { silentLogger } from '../../../engine/index.js';
import { loadOptions } from '../../../server/options/load.js';
import { nodeSettings } from '../../../server/options/node-settings.js';
import { withDefaults } from '../../../server/options/table.js';

const directory = mkdtempSync(join(tmpdir(), 'neapdb-'));
const config = join(directory, 'my.cnf');
afterAll(() => rmSync(directory, { recursive: true }));

function fromFile(contents: string | Buffer, flags = {}, environment = {}) {
  writeFileSync(config, contents);
  return loadOptions({ config, ...flags }, environment);
}

test("a replica's file in the deployment guide's terms", () => {
  const { options, notices } = fromFile(`[mariadb]
    plugin-load-add=ha_tidesdb.so
    # Object store
    tidesdb_object_store_backend=S3
    tidesdb_s3_endpoint=s3.example.test
    tidesdb_s3_bucket=orders
    tidesdb_s3_region=us-east-1
    tidesdb_s3_access_key=key
    tidesdb_s3_secret_key=a+b/c=
    tidesdb_s3_use_ssl=ON
    tidesdb_s3_path_style=OFF
    tidesdb_objstore_local_cache_max=800G
    tidesdb_objstore_wal_sync_threshold=1M
    tidesdb_objstore_wal_sync_on_commit=ON
    tidesdb_replica_mode=ON
    tidesdb_replica_sync_interval=1000000
    tidesdb_unified_memtable=ON
    tidesdb_unified_memtable_write_buffer_size=512M
    tidesdb_block_cache_size=8G
    tidesdb_flush_threads=2
    tidesdb_compaction_threads=2
    tidesdb_log_level=WARN`);
  expect(options.log_level).toBe('warn');
  expect(nodeSettings(withDefaults(options), silentLogger)).toMatchObject({
    store: { backend: 's3', bucket: 'orders', secretKey: 'a+b/c=', useSsl: true, pathStyle: false },
    replicaMode: true,
    replicaSyncIntervalMs: 1000,
    localCacheMaxBytes: 800 * 2 ** 30,
    engine: { blockCacheBytes: 8 * 2 ** 30, memtableBytes: 512 * 2 ** 20 },
  });
  const ignored = notices.map((notice) => /(\w+) has no effect/.exec(notice)?.[1]);
  expect(ignored).toEqual(['plugin_load_add', 'unified_memtable', 'flush_threads', 'compaction_threads']);
});

test('flags win over the environment, and that over the file', () => {
  const file = '[client]\nport=9\n[neapdb]\nport=1\nnode-id=file\nhost=file\nreplica-mode\nloose-other=1';
  const { options } = fromFile(file, { port: '3' }, { NEAPDB_PORT: '2', NEAPDB_NODE_ID: 'environment' });
  expect(options).toMatchObject({ port: 3, node_id: 'environment', host: 'file', replica_mode: true });
});

test('what Kubernetes sets for a Service named neapdb is not an option', () => {
  expect(loadOptions({}, { NEAPDB_PORT: 'tcp://10.0.0.1:3306', NEAPDB_SERVICE_HOST: '10.0.0.1' }).options).toEqual({});
});

const SAVED = '[neapdb]\r\nroot_password = "é;# x" # why\r\ndata_dir = D:\\data;1\r\n';

test.each([
  ['UTF-8', Buffer.from(SAVED)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${SAVED}`)],
  ['UTF-16', Buffer.from(`\ufeff${SAVED}`, 'utf16le')],
  ['UTF-16 without a mark', Buffer.from(SAVED, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${SAVED}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(SAVED, 'latin1')],
])('a file saved as %s', (_, contents) => {
  expect(fromFile(contents).options).toMatchObject({ root_password: 'é;# x', data_dir: 'D:\\data;1' });
});

test.each([
  ['port=1', 'line 1: options must follow a group'],
  ['[neapbd]\nport=1', 'has no options under [neapdb]'],
  ['[neapdb]\ns3_buckt=a', 'line 2: unknown option s3_buckt. Did you mean s3_bucket?'],
  ['[neapdb]\nport=70000', "port must be a whole number from 0 to 65535, not '70000'"],
  ['[neapdb]\nblock_cache_size=1,5G', 'block_cache_size must be a size'],
  ['[neapdb]\nreplica_mode=maybe', 'replica_mode must be ON or OFF'],
  ['[neapdb]\ntime_zone=Nowhere', 'line 2: Unknown or incorrect time zone'],
  ['[neapdb]\nroot_password=a#b', 'line 2: put a value with # in quotes'],
  ['[neapdb]\nroot_password="a', "line 2: the value's quotes do not match"],
  ['[neapdb]\npromote_primary=ON', 'promote_primary cannot be set when the server starts'],
])('%j is refused', (contents, message) => {
  expect(() => fromFile(contents)).toThrow(message);
});

test.each([
  [{ object_store_backend: 's3' as const }, 'needs s3_bucket'],
  [{ s3_bucket: 'b', s3_access_key: 'k' }, 'Set both'],
  [{ replica_mode: true }, 'needs an object store'],
])('%j is incomplete', (given, message) => {
  expect(() => nodeSettings(withDefaults(given), silentLogger)).toThrow(message);
});
