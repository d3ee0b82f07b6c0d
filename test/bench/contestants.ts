/** neapdb as it is built, and its peers, with equal caches and every commit synced. */
import { startMariaDb } from '../support/mariadb.js';
import { BUILT_ARGUMENTS, spawnServer } from '../support/server.js';

const CACHE = '1G';

export interface Contestant {
  readonly name: string;
  readonly port: number;
  /** For `ENGINE=`. */
  readonly engine: string;
  close(): Promise<void>;
}

const STARTS: Record<string, () => Promise<Omit<Contestant, 'name'>>> = {
  neapdb: async () => ({
    ...(await spawnServer({ block_cache_size: CACHE }, {}, BUILT_ARGUMENTS)),
    engine: 'innodb',
  }),
  InnoDB: async () => ({
    ...(await startMariaDb([
      `--innodb-buffer-pool-size=${CACHE}`,
      '--innodb-log-file-size=512M',
      '--max-connections=300',
    ])),
    engine: 'innodb',
  }),
  MyRocks: async () => ({
    ...(await startMariaDb([
      '--plugin-maturity=experimental',
      '--plugin-load-add=ha_rocksdb',
      `--rocksdb-block-cache-size=${CACHE}`,
      '--default-storage-engine=rocksdb',
      '--max-connections=300',
    ])),
    engine: 'rocksdb',
  }),
};

/** Runs `contest` with neapdb first and then the named peers, and stops them all afterwards. */
export async function withContestants(
  peers: readonly string[],
  contest: (all: Contestant[]) => Promise<void>,
): Promise<void> {
  const started: Contestant[] = [];
  try {
    for (const name of ['neapdb', ...peers]) started.push({ ...(await STARTS[name]()), name });
    await contest(started);
  } finally {
    await Promise.all(started.map((contestant) => contestant.close()));
  }
}
