/** A frame is the unit that is checksummed and compressed: `crc32 u32 | payload bytes u32 | codec u8 | payload`. */
import { crc32 } from 'node:zlib';
import { EngineError } from '../errors.js';
import type { Compression } from '../family.js';
import { CODEC_IDS, codecOf, decompress } from './codecs.js';

const LENGTH_AT = 4;
const CODEC_AT = 8;
export const FRAME_HEADER_BYTES = 9;

/** Compression that saves less than this is not worth undoing at every read. */
const MIN_SAVING = 1 / 8;

export function encodeFrame(payload: Buffer, compression: Compression): Buffer {
  const compressed = codecOf(CODEC_IDS[compression]).compress(payload);
  const pays = compressed.length <= payload.length * (1 - MIN_SAVING);
  const stored = pays ? compressed : payload;
  const frame = Buffer.allocUnsafe(FRAME_HEADER_BYTES + stored.length);
  frame.writeUInt32LE(stored.length, LENGTH_AT);
  frame[CODEC_AT] = CODEC_IDS[pays ? compression : 'none'];
  frame.set(stored, FRAME_HEADER_BYTES);
  frame.writeUInt32LE(crc32(frame.subarray(LENGTH_AT)), 0);
  return frame;
}

/** The size that the frame at `offset` claims to have. */
export function frameBytes(bytes: Buffer, offset: number): number {
  if (offset + FRAME_HEADER_BYTES > bytes.length) return FRAME_HEADER_BYTES;
  return FRAME_HEADER_BYTES + bytes.readUInt32LE(offset + LENGTH_AT);
}

export function isIntact(frame: Buffer): boolean {
  return frameBytes(frame, 0) === frame.length && frame.readUInt32LE(0) === crc32(frame.subarray(LENGTH_AT));
}

/** The payload, which may share memory with `frame`; `undefined` if the frame is damaged. */
export function decodeFrame(frame: Buffer): Buffer | undefined {
  return isIntact(frame) ? decompress(frame[CODEC_AT], frame.subarray(FRAME_HEADER_BYTES)) : undefined;
}

export function damaged(source: string, offset: number): EngineError {
  return new EngineError('corruption', `${source} is damaged: the checksum fails at byte ${offset}`);
}

/** For what has passed its checksum and still makes no sense. */
export function malformed(what: string): EngineError {
  return new EngineError('corruption', `${what} is malformed, though its checksum holds`);
}

export function decodeJson(bytes: Buffer, what: string): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw malformed(what);
  }
}
