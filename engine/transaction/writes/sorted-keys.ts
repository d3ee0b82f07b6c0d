import type { Key } from '../../keys.js';

const MAX_CHUNK_KEYS = 256;

/** An ordered set of keys, in chunks, so that adding one moves few others. */
export class SortedKeys {
  /** None is empty. */
  private readonly chunks: Key[][] = [];

  /** `sorted` holds no key twice. */
  constructor(sorted: readonly Key[]) {
    for (let start = 0; start < sorted.length; start += MAX_CHUNK_KEYS) {
      this.chunks.push(sorted.slice(start, start + MAX_CHUNK_KEYS));
    }
  }

  /** `key` is not in the set. */
  add(key: Key): void {
    if (this.chunks.length === 0) {
      this.chunks.push([key]);
      return;
    }
    const index = Math.min(this.chunkReaching(key), this.chunks.length - 1);
    const chunk = this.chunks[index];
    chunk.splice(countBefore(chunk, key), 0, key);
    if (chunk.length > MAX_CHUNK_KEYS) this.chunks.splice(index + 1, 0, chunk.splice(MAX_CHUNK_KEYS / 2));
  }

  /** `key` is in the set. */
  delete(key: Key): void {
    const index = this.chunkReaching(key);
    const chunk = this.chunks[index];
    chunk.splice(countBefore(chunk, key), 1);
    if (chunk.length === 0) this.chunks.splice(index, 1);
  }

  firstFrom(key: Key): Key | undefined {
    const chunk = this.chunks.at(this.chunkReaching(key));
    return chunk?.[countBefore(chunk, key)];
  }

  /** `undefined` is after all keys. */
  lastBefore(key: Key | undefined): Key | undefined {
    const index = key === undefined ? this.chunks.length : this.chunkReaching(key);
    const chunk = this.chunks.at(index);
    if (key !== undefined && chunk !== undefined && chunk[0] < key) return chunk[countBefore(chunk, key) - 1];
    return index === 0 ? undefined : this.chunks[index - 1].at(-1);
  }

  /** The first chunk whose last key is not before `key`. */
  private chunkReaching(key: Key): number {
    let low = 0;
    let high = this.chunks.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const chunk = this.chunks[middle];
      if (chunk[chunk.length - 1] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function countBefore(keys: readonly Key[], key: Key): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
