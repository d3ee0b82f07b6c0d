/** Table options. Those that tune InnoDB's pages and statistics change no result, and are accepted without effect. */
import type { Compression } from '../../../../../engine/index.js';
import { notSupported } from '../../../errors/define.js';
import { unknownEngine, wrongOptionValue } from '../../../errors/schema.js';
import type { TableOptions } from '../../../syntax/index.js';
import { resolveCollation } from '../../../values/index.js';
import type { TableDraft } from './draft.js';

/** All of these mean the one engine that there is. */
const ENGINES = new Set([
  'neapdb',
  'tidesdb',
  'innodb',
  'rocksdb',
  'myisam',
  'aria',
  'memory',
  'heap',
  'archive',
  'csv',
]);
/** These would mean something else. */
const FOREIGN_ENGINES = new Set(['blackhole', 'federated', 'merge', 'mrg_myisam', 'ndb', 'ndbcluster']);

/** InnoDB's `zlib` asks for the smallest files, which here is Zstandard. */
const COMPRESSIONS = new Map<string, Compression>([
  ['none', 'none'],
  ['lz4', 'lz4'],
  ['snappy', 'snappy'],
  ['zstd', 'zstd'],
  ['zlib', 'zstd'],
]);

const MAX_TTL_SECONDS = 2 ** 32 - 1;
const BASIS_POINTS = 10_000;

export function applyOptions(draft: TableDraft, options: TableOptions): void {
  draft.collation = resolveCollation(options.get('charset'), options.get('collate'), draft.collation);
  for (const [name, value] of options) {
    const invalid = (): never => {
      throw wrongOptionValue(value, name.toUpperCase());
    };
    if (name === 'engine') checkEngine(value);
    else if (name === 'comment') draft.comment = value || undefined;
    else if (name === 'compression') draft.compression = COMPRESSIONS.get(value.toLowerCase()) ?? invalid();
    else if (name === 'ttl') draft.ttlSeconds = (ttlSeconds(value) ?? invalid()) || undefined;
    else if (name === 'bloom_fpr') draft.bloomFalsePositiveRate = falsePositiveRate(value) ?? invalid();
    else if (name === 'auto_increment' && !/^\d+$/.test(value)) invalid();
    else if (name === 'encryption' && value !== 'n') throw notSupported('ENCRYPTION');
  }
}

function checkEngine(name: string): void {
  if (FOREIGN_ENGINES.has(name.toLowerCase())) throw notSupported(`ENGINE=${name}`);
  if (!ENGINES.has(name.toLowerCase())) throw unknownEngine(name);
}

function ttlSeconds(text: string): number | undefined {
  return /^\d+$/.test(text) && Number(text) <= MAX_TTL_SECONDS ? Number(text) : undefined;
}

/** A fraction, or a whole number of parts in 10,000. */
function falsePositiveRate(text: string): number | undefined {
  const rate = /^\d+$/.test(text) ? Number(text) / BASIS_POINTS : Number(text);
  return rate > 0 && rate <= 1 ? rate : undefined;
}

export function firstAutoIncrement(options: TableOptions): bigint | undefined {
  const text = options.get('auto_increment');
  return text === undefined ? undefined : BigInt(text);
}
