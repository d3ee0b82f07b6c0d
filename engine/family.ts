import { EngineError } from './errors.js';

/** Names a column family for good: a rename keeps the id, and an id that has been committed is never given again. */
export type FamilyId = number;

export const COMPRESSIONS = ['none', 'lz4', 'snappy', 'zstd'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export interface FamilyOptions {
  readonly compression: Compression;
  /** The share of lookups for absent keys that get past the bloom filter; 1 means no filter. */
  readonly bloomFalsePositiveRate: number;
  /** Values of at least this size are kept out of key blocks. */
  readonly largeValueBytes: number;
  /** The name of the encoding that the family's user gives its keys. The engine only keeps it. */
  readonly keyOrder: string;
}

export const DEFAULT_FAMILY_OPTIONS: FamilyOptions = {
  compression: 'lz4',
  bloomFalsePositiveRate: 0.01,
  largeValueBytes: 4096,
  keyOrder: 'bytes',
};

export interface Family {
  readonly id: FamilyId;
  readonly name: string;
  readonly options: FamilyOptions;
}

/** Checks `given`, and takes from `base` what it leaves out. */
export function resolveFamilyOptions(given: Partial<FamilyOptions> = {}, base = DEFAULT_FAMILY_OPTIONS): FamilyOptions {
  const {
    compression = base.compression,
    bloomFalsePositiveRate = base.bloomFalsePositiveRate,
    largeValueBytes = base.largeValueBytes,
    keyOrder = base.keyOrder,
  } = given;
  if (!COMPRESSIONS.includes(compression)) {
    throw new EngineError('invalid', `compression must be one of ${COMPRESSIONS.join(', ')}, not '${compression}'`);
  }
  if (!(bloomFalsePositiveRate > 0 && bloomFalsePositiveRate <= 1)) {
    throw new EngineError(
      'invalid',
      `bloomFalsePositiveRate must be above 0 and at most 1, not ${bloomFalsePositiveRate}`,
    );
  }
  if (!Number.isSafeInteger(largeValueBytes) || largeValueBytes < 1) {
    throw new EngineError('invalid', `largeValueBytes must be a positive whole number, not ${largeValueBytes}`);
  }
  return { compression, bloomFalsePositiveRate, largeValueBytes, keyOrder };
}

export function noSuchFamily(id: FamilyId): EngineError {
  return new EngineError('no-such-family', `Column family ${id} does not exist`);
}
