import { writeSync } from 'node:fs';

/** Writes as much as a socket takes at once, and says how much that was. The rest, and any error, is for its stream. */
export function tryWrite(descriptor: number, bytes: Uint8Array, start: number, count: number): number {
  try {
    return writeSync(descriptor, bytes, start, count);
  } catch {
    return 0;
  }
}
