/** Names a column family for good: a rename keeps the id, and an id that has been committed is never given again. */
export type FamilyId = number;

export type Compression = 'none' | 'lz4' | 'snappy' | 'zstd';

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
