/** neapdb as it is built, and its peers, with equal caches and every commit synced. */
import type { ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { mariadbClient, startMariaDb } from '../support/mariadb.js';
import { BUILT_ARGUMENTS, type ServerProcess, spawnServer } from '../support/server.js';
import { fileBytes } from './usage.js';

export interface Contestant {
  readonly name: string;
  readonly port: number;
  readonly child: ChildProcess;
  /** For `ENGINE=`. */
  readonly engine: string;
  /** What the tables and their indexes take on disk, without any log. */
  tableBytes(): Promise<number>;
  /** The flushes and compactions so far. Only neapdb tells. */
  upkeep?(): Promise<{ flushes: number; compactions: number }>;
  close(): Promise<void>;
}

/** Who takes part beside neapdb, and the cache that each server gets. */
export interface Field {
  readonly peers: readonly string[];
  readonly cacheMib: number;
}

const MAX_CONNECTIONS = '--max-connections=300';

const STARTS: Record<string, (cache: string) => Promise<Omit<Contestant, 'name'>>> = {
  async neapdb(cache) {
    const server = await spawnBuilt({ block_cache_size: cache });
    return {
      ...server,
      engine: 'innodb',
      // What is not flushed yet counts at its size in memory, which is more than it will take on disk.
      tableBytes: async () => fileBytes(join(server.dataDir, 'tables')) + (await metric(server, 'memtable_bytes')),
      upkeep: async () => ({
        flushes: await metric(server, 'flushes_total'),
        compactions: await metric(server, 'compactions_total'),
      }),
    };
  },

  async InnoDB(cache) {
    const server = await startMariaDb([
      `--innodb-buffer-pool-size=${cache}`,
      '--innodb-log-file-size=512M',
      MAX_CONNECTIONS,
    ]);
    return { ...server, engine: 'innodb', tableBytes: async () => fileBytes(join(server.dataDir, 'sbtest'), '.ibd') };
  },

  async MyRocks(cache) {
    const server = await startMariaDb([
      '--plugin-maturity=experimental',
      '--plugin-load-add=ha_rocksdb',
      `--rocksdb-block-cache-size=${cache}`,
      '--default-storage-engine=rocksdb',
      MAX_CONNECTIONS,
    ]);
    const tableBytes = async () => {
      await execute(server, 'SET GLOBAL rocksdb_force_flush_memtable_now = ON');
      return fileBytes(join(server.dataDir, '#rocksdb'), '.sst');
    };
    return { ...server, engine: 'rocksdb', tableBytes };
  },
};

export const PEERS = Object.keys(STARTS).slice(1);

/** Runs `contest` with neapdb first and then the peers, and stops them all afterwards. */
export async function withContestants<T>(
  { peers, cacheMib }: Field,
  contest: (all: Contestant[]) => Promise<T>,
): Promise<T> {
  const started: Contestant[] = [];
  let closed: Promise<unknown> | undefined;
  const closeAll = () => (closed ??= Promise.all(started.map((contestant) => contestant.close())));
  // A server that is waiting for its turn is stopped, and would not notice the signal by itself.
  const interrupt = () => void closeAll().finally(() => process.exit(1));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    for (const name of ['neapdb', ...peers]) started.push({ ...(await STARTS[name](`${cacheMib}M`)), name });
    return await contest(started);
  } finally {
    await closeAll();
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}

export function spawnBuilt(options: Readonly<Record<string, string>>): Promise<ServerProcess> {
  return spawnServer({ http_port: 0, ...options }, {}, BUILT_ARGUMENTS);
}

/** One of neapdb's Prometheus metrics. */
export async function metric(server: ServerProcess, name: string): Promise<number> {
  const [, httpPort] = /"httpPort":(\d+)/.exec(server.output())!;
  const response = await fetch(`http://127.0.0.1:${httpPort}/metrics`);
  return Number(new RegExp(`^neapdb_${name} (.+)$`, 'm').exec(await response.text())![1]);
}

/** The size at which neapdb flushes its memtable. */
export async function flushBytes(server: { readonly port: number }): Promise<number> {
  return Number(await execute(server, 'SELECT @@unified_memtable_write_buffer_size'));
}

/** Runs SQL through the `mariadb` client, and returns what that prints. */
export async function execute({ port }: { readonly port: number }, sql: string): Promise<string> {
  const { status, stdout, stderr } = await mariadbClient(port, sql, ['--local-infile', '--abort-source-on-error']);
  if (status !== 0) throw new Error(`The mariadb client ended with status ${status}: ${stderr.slice(-500)}`);
  return stdout;
}
