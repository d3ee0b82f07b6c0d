/**
 * The log in the bucket is a chain of segments in numbered slots. Each holds a group of commits and the hash of the
 * segment before it. A segment with no commits is a *fence*: it ends one epoch's part of the chain and starts the next.
 *
 * A segment is `file header | frame(head) | frame(record...)`, and a fence lacks the second frame. The head is
 * `epoch | first sequence | process | predecessor's hash`, and a record is `time | length | bytes`.
 */
import { createHash } from 'node:crypto';
import {
  checkFileHeader,
  encodeFrame,
  FILE_HEADER_BYTES,
  fileHeader,
  type FileKind,
  FRAME_HEADER_BYTES,
  malformed,
  type StoredRecord,
} from '../../engine/index.js';
import type { ObjectKey } from '../store/object-store.js';
import { numberedName, payloadOf } from './encoding.js';

const SEGMENT: FileKind = { name: 'log segment', magic: 'neapSG', version: 1 };

const NUMBER_BYTES = 6;
const PROCESS_BYTES = 8;
const HASH_BYTES = 16;
const PROCESS_AT = 2 * NUMBER_BYTES;
const HASH_AT = PROCESS_AT + PROCESS_BYTES;
const HEAD_BYTES = HASH_AT + HASH_BYTES;
const RECORD_HEADER_BYTES = 2 * NUMBER_BYTES;

export const PROCESS_ID_DIGITS = 2 * PROCESS_BYTES;

/** Every other segment is larger, so a listing tells fences apart. */
export const FENCE_BYTES = FILE_HEADER_BYTES + FRAME_HEADER_BYTES + HEAD_BYTES;

/**
 * A primary writes fewer than this many slots past the first that it is not sure of. So the chain goes on this far
 * past a fence, where nothing that the fenced primary still has in flight can land.
 */
export const FENCE_WIDTH = 16;

/** A place in the chain, between two segments. */
export interface Position {
  /** Where the next segment goes. */
  readonly slot: number;
  /** These three are of what comes before it. */
  readonly epoch: number;
  readonly sequence: number;
  readonly hash: string;
}

export interface Author {
  readonly epoch: number;
  readonly processId: string;
}

export interface Segment extends Author {
  readonly predecessorHash: string;
  readonly records: readonly StoredRecord[];
}

export function firstPosition(sequence: number): Position {
  return { slot: 1, epoch: 0, sequence, hash: '00'.repeat(HASH_BYTES) };
}

export function slotKey(slot: number): ObjectKey {
  return `wal/${numberedName(slot)}`;
}

/** The place after the segment that lies at `position` and is encoded as `bytes`. */
export function positionAfter(
  position: Position,
  segment: Pick<Segment, 'epoch' | 'records'>,
  bytes: Buffer,
): Position {
  const { epoch, records } = segment;
  return {
    slot: position.slot + (records.length === 0 ? FENCE_WIDTH : 1),
    epoch,
    sequence: position.sequence + records.length,
    hash: createHash('sha256').update(bytes).digest().toString('hex', 0, HASH_BYTES),
  };
}

export function encodeSegment(position: Position, author: Author, records: readonly StoredRecord[]): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUIntLE(author.epoch, 0, NUMBER_BYTES);
  head.writeUIntLE(position.sequence + 1, NUMBER_BYTES, NUMBER_BYTES);
  head.write(author.processId, PROCESS_AT, 'hex');
  head.write(position.hash, HASH_AT, 'hex');
  const body = records.length === 0 ? [] : [encodeFrame(encodeRecords(records), 'lz4')];
  return Buffer.concat([fileHeader(SEGMENT), encodeFrame(head, 'none'), ...body]);
}

/** `source` names the object in errors. */
export function decodeSegment(bytes: Buffer, source: string): Segment {
  checkFileHeader(bytes, SEGMENT, source);
  const head = payloadOf(bytes.subarray(FILE_HEADER_BYTES, FENCE_BYTES), source);
  if (head.length !== HEAD_BYTES) throw malformed(source);
  const firstSequence = head.readUIntLE(NUMBER_BYTES, NUMBER_BYTES);
  const isFence = bytes.length === FENCE_BYTES;
  return {
    epoch: head.readUIntLE(0, NUMBER_BYTES),
    processId: head.toString('hex', PROCESS_AT, HASH_AT),
    predecessorHash: head.toString('hex', HASH_AT),
    records: isFence ? [] : decodeRecords(payloadOf(bytes.subarray(FENCE_BYTES), source), firstSequence, source),
  };
}

function encodeRecords(records: readonly StoredRecord[]): Buffer {
  const body = Buffer.allocUnsafe(records.reduce((sum, { bytes }) => sum + RECORD_HEADER_BYTES + bytes.length, 0));
  let at = 0;
  for (const { timeMs, bytes } of records) {
    at = body.writeUIntLE(timeMs, at, NUMBER_BYTES);
    at = body.writeUIntLE(bytes.length, at, NUMBER_BYTES);
    at += bytes.copy(body, at);
  }
  return body;
}

function decodeRecords(body: Buffer, firstSequence: number, source: string): StoredRecord[] {
  const records: StoredRecord[] = [];
  for (let at = 0; at < body.length;) {
    const start = at + RECORD_HEADER_BYTES;
    if (start > body.length) throw malformed(source);
    const timeMs = body.readUIntLE(at, NUMBER_BYTES);
    at = start + body.readUIntLE(at + NUMBER_BYTES, NUMBER_BYTES);
    if (at > body.length) throw malformed(source);
    records.push({ sequence: firstSequence + records.length, timeMs, bytes: body.subarray(start, at) });
  }
  return records;
}
