import { EngineError } from './errors.js';

export interface EngineOptions {
  /** A flush starts when the memtable holds this much. Writers stop when all memtables hold three times as much. */
  readonly memtableBytes: number;
  /** For data blocks, indexes and filters together. */
  readonly blockCacheBytes: number;
  /** How many SSTable files are kept open for reading. */
  readonly maxOpenFiles: number;
  /** The size at which a flush or a compaction starts its next table. */
  readonly tableBytes: number;
  /** The size of a block before compression. */
  readonly blockBytes: number;
  /** How much flushed memtable old snapshots may keep in memory. Beyond it, the oldest of them expire. */
  readonly maxPinnedBytes: number;
}

const MIB = 2 ** 20;

export const DEFAULT_ENGINE_OPTIONS: EngineOptions = {
  memtableBytes: 32 * MIB,
  blockCacheBytes: 128 * MIB,
  maxOpenFiles: 512,
  tableBytes: 8 * MIB,
  blockBytes: 8192,
  maxPinnedBytes: 512 * MIB,
};

const RANGES: Record<keyof EngineOptions, readonly [least: number, most: number]> = {
  memtableBytes: [1, 512 * MIB],
  blockCacheBytes: [0, Number.MAX_SAFE_INTEGER],
  maxOpenFiles: [1, Number.MAX_SAFE_INTEGER],
  tableBytes: [1, 1024 * MIB],
  blockBytes: [1, 16 * MIB],
  maxPinnedBytes: [0, Number.MAX_SAFE_INTEGER],
};

export function resolveEngineOptions(given: Partial<EngineOptions> = {}): EngineOptions {
  const options = { ...DEFAULT_ENGINE_OPTIONS };
  for (const name of Object.keys(RANGES) as (keyof EngineOptions)[]) {
    const [least, most] = RANGES[name];
    const value = given[name] ?? options[name];
    if (!Number.isInteger(value) || value < least || value > most) {
      throw new EngineError('invalid', `${name} must be a whole number from ${least} to ${most}, not ${value}`);
    }
    options[name] = value;
  }
  return options;
}

/** The free disk that the log, a flush and a compaction need, to go on. */
export function reserveBytesFor({
  memtableBytes = DEFAULT_ENGINE_OPTIONS.memtableBytes,
}: Partial<EngineOptions> = {}): number {
  return 4 * memtableBytes;
}
