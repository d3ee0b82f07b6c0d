import { createRequire } from 'node:module';
import { EngineError } from '../errors.js';
import type { Compression } from '../family.js';
import { VarintReader } from './varint.js';

interface Codec {
  readonly compress: (bytes: Buffer) => Buffer;
  readonly decompress: (bytes: Buffer) => Buffer;
  /** For a codec whose library allocates whatever the bytes claim. */
  readonly claimedBytes?: (bytes: Buffer) => number;
}

/** These numbers are stored in files. */
export const CODEC_IDS: Readonly<Record<Compression, number>> = { none: 0, lz4: 1, snappy: 2, zstd: 3 };

const ZSTD_LEVEL = 3;
/** No byte of LZ4 stands for more than 255, and Snappy's stand for fewer. */
const MAX_RATIO = 256;

// A codec is loaded at its first use, which is in the middle of a synchronous read.
const load = createRequire(import.meta.url);
const loaded: (Codec | undefined)[] = [];

export function codecOf(id: number): Codec {
  return (loaded[id] ??= loadCodec(id));
}

/** `undefined` if the bytes are none of that codec's. */
export function decompress(id: number, bytes: Buffer): Buffer | undefined {
  const codec = codecOf(id);
  try {
    const isPlausible = !codec.claimedBytes || codec.claimedBytes(bytes) <= MAX_RATIO * bytes.length;
    return isPlausible ? codec.decompress(bytes) : undefined;
  } catch {
    return undefined;
  }
}

function loadCodec(id: number): Codec {
  switch (id) {
    case CODEC_IDS.none:
      return { compress: (bytes) => bytes, decompress: (bytes) => bytes };
    case CODEC_IDS.lz4: {
      const lz4 = load('lz4-napi') as typeof import('lz4-napi');
      return {
        compress: lz4.compressSync,
        decompress: lz4.uncompressSync,
        claimedBytes: (bytes) => bytes.readUInt32LE(0),
      };
    }
    case CODEC_IDS.snappy: {
      const snappy = load('snappy') as typeof import('snappy');
      return {
        compress: (bytes) => snappy.compressSync(bytes),
        decompress: (bytes) => snappy.uncompressSync(bytes, { asBuffer: true }) as Buffer,
        claimedBytes: (bytes) => new VarintReader().at(bytes, 0).read(),
      };
    }
    case CODEC_IDS.zstd: {
      const zstd = load('@toondepauw/node-zstd') as typeof import('@toondepauw/node-zstd');
      const encoder = new zstd.Encoder(ZSTD_LEVEL);
      const decoder = new zstd.Decoder();
      return { compress: (bytes) => encoder.encodeSync(bytes), decompress: (bytes) => decoder.decodeSync(bytes) };
    }
    default:
      throw new EngineError('corruption', `Compression codec ${id} is unknown to this release`);
  }
}
