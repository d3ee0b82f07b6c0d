/** Work on stretches of buffers. Keys are short, and for those a loop is several times faster than a call into Node. */
import type { Key } from '../keys.js';

const MAX_LOOP_BYTES = 64;

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function compareBytes(a: Buffer, aStart: number, aEnd: number, b: Buffer, bStart: number, bEnd: number): number {
  const aLength = aEnd - aStart;
  const bLength = bEnd - bStart;
  const shared = aLength < bLength ? aLength : bLength;
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aLength - bLength;
}

/** Returns the end of the copy in `target`. */
export function copyBytes(source: Buffer, start: number, end: number, target: Buffer, at: number): number {
  if (end - start > MAX_LOOP_BYTES) {
    target.set(end - start === source.length ? source : viewOf(source, start, end), at);
  } else {
    for (let from = start, to = at; from < end; from++, to++) target[to] = source[from];
  }
  return at + end - start;
}

function viewOf(source: Buffer, start: number, end: number): Uint8Array {
  return new Uint8Array(source.buffer, source.byteOffset + start, end - start);
}

/** Returns the end of the key in `target`. */
export function writeKey(key: Key, target: Buffer, at: number): number {
  const { length } = key;
  if (length > MAX_LOOP_BYTES) target.write(key, at, 'latin1');
  else for (let i = 0; i < length; i++) target[at + i] = key.charCodeAt(i);
  return at + length;
}

export function keyBytes(key: Key): Buffer {
  const bytes = Buffer.allocUnsafe(key.length);
  writeKey(key, bytes, 0);
  return bytes;
}

export function readKey(buffer: Buffer, start: number, end: number): Key {
  return buffer.toString('latin1', start, end);
}

/** FNV-1a with MurmurHash3's finaliser. Stored bloom filters depend on it. */
export function hashBytes(buffer: Buffer, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ buffer[i], 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Little-endian, without the argument checks of `Buffer`'s method. */
export function readInt32(buffer: Buffer, at: number): number {
  return buffer[at] | (buffer[at + 1] << 8) | (buffer[at + 2] << 16) | (buffer[at + 3] << 24);
}
