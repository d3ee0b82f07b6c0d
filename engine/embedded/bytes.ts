import { EngineError } from '../errors.js';
import type { Entry } from '../reader.js';

/** A string stands for its UTF-8 bytes. */
export type Bytes = Uint8Array | string;

/** Always a copy, so that the caller may go on using its own. */
export function toBuffer(bytes: Bytes, what: 'key' | 'value'): Buffer {
  if (typeof bytes === 'string' || bytes instanceof Uint8Array) return Buffer.from(bytes);
  throw new EngineError('invalid', `A ${what} must be a string or a Uint8Array, not ${typeof bytes}`);
}

/** A copy, so that the caller cannot change a cached block. */
export function valueOf({ buffer, start, end }: Entry): Buffer {
  return Buffer.from(buffer.subarray(start, end));
}
