import { EngineError } from './errors.js';
import type { Key } from './keys.js';

export const MAX_KEY_BYTES = 65_535;
const MAX_VALUE_BYTES = 512 * 2 ** 20;
/** Of the writes that go through the log. Ingested tables have no limit. */
export const MAX_COMMIT_BYTES = 2 ** 30;

export function checkWrite(key: Key, valueBytes: number): void {
  checkSizes(key.length, valueBytes);
}

export function checkSizes(keyBytes: number, valueBytes: number): void {
  checkSize('key', keyBytes, MAX_KEY_BYTES);
  checkSize('value', valueBytes, MAX_VALUE_BYTES);
}

export function checkSize(what: string, bytes: number, maxBytes: number): void {
  if (bytes > maxBytes)
    throw new EngineError('too-large', `A ${what} of ${bytes} bytes is over the limit of ${maxBytes}`);
}

export function checkExpiry(expiresAtMs: number): void {
  if (!Number.isSafeInteger(expiresAtMs) || expiresAtMs < 0) {
    throw new EngineError('invalid', `An expiry must be a whole count of Unix milliseconds, not ${expiresAtMs}`);
  }
}
