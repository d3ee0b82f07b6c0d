/**
 * A pin keeps SSTables from collection, for a branch or a restore. A collector lists the pins only after it has removed
 * the manifests and the log that it gives up. So whoever makes a pin, and then finds the manifest that it started from
 * still kept, knows that every collector which could take its files will see the pin.
 *
 * A key is used only once: a DELETE with no answer may still land.
 */
import type { FileKind } from '../../engine/index.js';
import { decodeDocument, encodeDocument } from '../log/encoding.js';
import type { Bucket } from '../store/bucket.js';
import type { Moment } from './archive.js';

const PIN: FileKind = { name: 'pin', magic: 'neapPN', version: 1 };
const PIN_ID = /^[\da-f]{16}$/;

export interface Pin {
  readonly id: string;
  /** Absent for a restore. */
  readonly branch?: string;
  /** The state that it keeps. */
  readonly moment: Moment;
  readonly files: readonly string[];
  /** A restore that dies leaves its pin behind. */
  readonly expiresAtMs?: number;
}

export function createPin(bucket: Bucket, pin: Pin): Promise<void> {
  return bucket.put(`pin/${pin.id}`, encodeDocument(PIN, pin));
}

export function removePin(bucket: Bucket, { id }: Pin): Promise<void> {
  return bucket.remove(`pin/${id}`);
}

export async function readPins(bucket: Bucket): Promise<Pin[]> {
  const pins: Pin[] = [];
  for (const id of (await bucket.names('pin')).filter((name) => PIN_ID.test(name))) {
    const bytes = await bucket.get(`pin/${id}`);
    if (bytes !== undefined) pins.push(decodeDocument(PIN, bytes, bucket.describe(`pin/${id}`)));
  }
  return pins;
}
