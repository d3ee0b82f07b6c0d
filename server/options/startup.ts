/** The options that are fixed when the server starts. */
import { DEFAULT_ENGINE_OPTIONS as ENGINE } from '../../engine/index.js';
import { DEFAULT_BUCKET_OPTIONS as BUCKET, DEFAULT_REPAIR_OPTIONS as REPAIR } from '../../replication/index.js';
import { boolean, choice, duration, integer, KIB, MIB, origins, path, scoped, size, text } from './types.js';

const startup = scoped('startup');
const secret = (description: string) => ({ ...startup(text, undefined, description), secret: true });

const logLevel = choice('debug', 'info', 'warn', 'error', 'fatal', 'none');

export const SERVER_OPTIONS = {
  config: startup(path, undefined, 'An option file to read.'),
  data_dir: startup(path, './neapdb-data', 'Where the database is kept; with an object store, its local cache.'),
  host: startup(text, '127.0.0.1', 'The address to listen on. 0.0.0.0 means all.'),
  port: startup(integer(0, 65_535), 3306, 'The MySQL port. 0 picks a free one.'),
  http_port: startup(integer(0, 65_535), 8306, 'The port for health checks, metrics and the API. 0 picks a free one.'),
  http_tls: startup(boolean, false, 'Whether the HTTP port speaks HTTPS, with the certificate of ssl_cert.'),
  socket: startup(path, undefined, 'The Unix socket. By default, neapdb.sock in the data directory.'),
  root_password: secret("Root's password over TCP. Without one, root enters only if the host is loopback."),
  ssl_cert: startup(path, undefined, 'A certificate and its chain, as PEM. With one, clients may use TLS.'),
  ssl_key: startup(path, undefined, "The certificate's private key, if it is not in the same file."),
  tmpdir: startup(path, undefined, 'Where large sorts and joins spill. By default, tmp in the data directory.'),
  secure_file_priv: startup(
    path,
    undefined,
    'The folder from which LOAD DATA may read files on the server. By default, none.',
  ),
  log_level: startup(logLevel, 'info', 'The least severe messages that are logged.'),
};

export const API_OPTIONS = {
  api: startup(boolean, false, 'Serve every table by REST, GraphQL and MCP on the HTTP port.'),
  api_timeout: startup(
    duration('seconds', 0),
    30_000,
    'How long a statement may run, unless it streams. 0 means for ever.',
  ),
  api_token_lifetime: startup(duration('seconds', 1000), 900_000, 'How long an access token lasts.'),
  api_refresh_lifetime: startup(duration('seconds', 1000), 30 * 86_400_000, 'How long a refresh token lasts.'),
  api_rate_limit: startup(integer(), 0, 'Requests a minute for each account, on each node. 0 means no limit.'),
  api_audit: startup(
    choice('none', 'changes', 'all'),
    'changes',
    'Which requests are audited. changes leaves out successful GETs.',
  ),
  api_cors_origins: startup(origins, undefined, 'The origins whose pages may call the API. By default, none.'),
  api_webhook_origins: startup(origins, undefined, 'The origins to which webhooks may be sent. By default, none.'),
  oidc_issuer: startup(text, undefined, 'The URL of an OpenID Connect provider whose tokens are accepted.'),
  oidc_audience: startup(text, undefined, "The audience that the provider's tokens must have."),
  oidc_user_claim: startup(text, 'sub', "The claim of the provider's tokens that names the account."),
  mcp_allow_writes: startup(boolean, false, 'Whether the tools at /mcp may change rows.'),
  mcp_max_rows: startup(integer(1, 100_000), 1000, 'The most rows that a tool at /mcp gives.'),
};

export const REPLICATION_OPTIONS = {
  object_store_backend: startup(
    choice('none', 'fs', 's3'),
    undefined,
    'Where the durable state is. By default, what the options below name.',
  ),
  object_store_path: startup(path, undefined, 'The folder that stands in for a bucket, with the backend fs.'),
  s3_bucket: startup(text, undefined, 'The bucket.'),
  s3_prefix: startup(text, undefined, 'The folder of the bucket that holds the database.'),
  s3_endpoint: startup(text, undefined, "A URL or a bare host. By default, AWS's own for the region."),
  s3_region: startup(text, undefined, "The bucket's region."),
  s3_use_ssl: startup(boolean, true, 'Whether a bare host is reached by HTTPS.'),
  s3_path_style: startup(
    boolean,
    undefined,
    "Whether the bucket is named in the path. By default, for any endpoint but AWS's.",
  ),
  s3_access_key: secret('The access key. By default, credentials come from the AWS default chain.'),
  s3_secret_key: secret('The secret key.'),
  node_id: startup(text, undefined, "This node's name. It starts as hostname:port, and is kept in the data directory."),
  node_address: startup(
    text,
    undefined,
    'The host:port at which other nodes reach this one. By default, where it listens.',
  ),
  failover_password: secret("With this, a primary creates the failover controller's account if it is missing."),
  replica_mode: startup(boolean, BUCKET.replicaMode, 'Start as a replica even if the bucket is empty.'),
  replica_sync_interval: startup(
    duration('microseconds'),
    BUCKET.replicaSyncIntervalMs,
    'How often a replica that has caught up asks for more.',
  ),
  objstore_wal_sync_on_commit: startup(
    boolean,
    BUCKET.walSyncOnCommit,
    'Whether a commit is acknowledged from the bucket, or else from the local disk.',
  ),
  objstore_wal_sync_threshold: startup(
    size(),
    BUCKET.walSyncThresholdBytes,
    'Commits acknowledged from the local disk are uploaded at this size.',
  ),
  objstore_wal_sync_interval: startup(
    duration('milliseconds'),
    BUCKET.walSyncIntervalMs,
    'Commits acknowledged from the local disk are uploaded at this age.',
  ),
  objstore_commit_timeout: startup(
    duration('seconds'),
    BUCKET.commitTimeoutMs,
    'How long a commit waits for the bucket before its outcome is reported as unknown.',
  ),
  objstore_request_timeout: startup(
    duration('seconds'),
    BUCKET.requestTimeoutMs,
    'How long one request to the bucket may make no progress.',
  ),
  objstore_local_cache_max: startup(
    size(),
    BUCKET.localCacheMaxBytes,
    'The bound on table files kept on the local disk. 0 means none.',
  ),
  objstore_max_transfers: startup(
    integer(1, 256),
    BUCKET.maxTransfers,
    'How many table files move at once, in each direction.',
  ),
  objstore_collection_grace: startup(
    duration('seconds'),
    BUCKET.collectionGraceMs,
    'How long an object stays in the bucket once nothing names it.',
  ),
  history_retention: startup(
    duration('seconds', 0),
    undefined,
    'How far back every state of the database is kept. By default, 24h with an object store and 1h without.',
  ),
};

export const ENGINE_OPTIONS = {
  block_cache_size: startup(size(), ENGINE.blockCacheBytes, 'Memory for blocks of table files.'),
  unified_memtable_write_buffer_size: startup(
    size(KIB, 512 * MIB),
    ENGINE.memtableBytes,
    'Recent writes are flushed to table files at this size.',
  ),
  max_open_sstables: startup(integer(1), ENGINE.maxOpenFiles, 'How many table files are kept open.'),
  sync_mode: startup(
    choice('none', 'interval', 'full'),
    'full',
    'When the local log is synced: never, on a timer, or before each commit is acknowledged.',
  ),
  sync_interval: startup(duration('milliseconds'), 128, 'The timer of the sync mode interval.'),
  scrub_interval: startup(
    duration('seconds', 0),
    REPAIR.scrubIntervalMs,
    'The pause between checks of every table file. 0 turns them off.',
  ),
  scrub_rate: startup(size(KIB), REPAIR.scrubBytesPerSecond, 'How much such a check reads in a second.'),
  memory_limit: startup(
    size(),
    undefined,
    "Caches give way as the process nears this. By default, the container's or the machine's memory.",
  ),
};
