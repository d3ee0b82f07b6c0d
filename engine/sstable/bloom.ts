/** A bloom filter is `bits | probe count u8`. All the probes of a key come from one hash, by double hashing. */
import { Cached } from './block-cache.js';

const MIN_BYTES = 8;
const MAX_PROBES = 20;

export function buildBloomFilter(hashes: readonly number[], falsePositiveRate: number): Buffer {
  const probes = Math.min(MAX_PROBES, -Math.log2(falsePositiveRate));
  const bytes = Math.max(MIN_BYTES, Math.ceil((hashes.length * probes) / Math.LN2 / 8));
  const filter = Buffer.alloc(bytes + 1);
  const wholeProbes = (filter[bytes] = Math.max(1, Math.round(probes)));
  for (const hash of hashes) {
    for (let probe = 0; probe < wholeProbes; probe++) {
      const bit = bitOf(hash, probe, bytes);
      filter[bit >>> 3] |= 1 << (bit & 7);
    }
  }
  return filter;
}

export class BloomFilter extends Cached {
  mayHold(hash: number): boolean {
    const { buffer } = this;
    const bytes = buffer.length - 1;
    for (let probe = buffer[bytes] - 1; probe >= 0; probe--) {
      const bit = bitOf(hash, probe, bytes);
      if ((buffer[bit >>> 3] & (1 << (bit & 7))) === 0) return false;
    }
    return true;
  }
}

function bitOf(hash: number, probe: number, bytes: number): number {
  const step = (hash >>> 17) | (hash << 15);
  return ((hash + Math.imul(probe, step)) & 0x7fffffff) % (bytes * 8);
}
