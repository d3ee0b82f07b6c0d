import { fuzzManifest, fuzzSstable, fuzzWal } from './files.js';
import { fuzzJson } from './json.js';
import type { Fuzzer } from './mutate.js';
import { fuzzPackets } from './packets.js';
import { fuzzSql, fuzzStatements } from './sql.js';

/** `quickSeeds` is the share that `npm test` runs. */
export const TARGETS: Record<string, { start: () => Fuzzer | Promise<Fuzzer>; quickSeeds: number }> = {
  packets: { start: fuzzPackets, quickSeeds: 150 },
  sql: { start: fuzzSql, quickSeeds: 20_000 },
  statements: { start: fuzzStatements, quickSeeds: 8 },
  json: { start: fuzzJson, quickSeeds: 20_000 },
  wal: { start: fuzzWal, quickSeeds: 400 },
  sstable: { start: fuzzSstable, quickSeeds: 300 },
  manifest: { start: fuzzManifest, quickSeeds: 300 },
};
