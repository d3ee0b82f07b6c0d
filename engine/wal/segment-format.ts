/**
 * A WAL segment is a file header and then groups, each written at once and synced together:
 *
 *     marker 4 | crc32 u32 | bytes u32 | codec u8 | synced sequence u48 | first sequence u48 | record...
 *     record = time u48 | bytes u32 | batch
 *
 * The synced sequence says how much of the log was safely on disk when the group was written. It is the evidence that
 * tells damage from a torn tail, and the marker is how it is found beyond a bad group. The checksum is seeded with the
 * group's place, so that neither a stale sector nor a copy of a segment inside a value passes for a group.
 */
import { crc32 } from 'node:zlib';
import { copyBytes } from '../format/bytes.js';
import { CODEC_IDS, decompress } from '../format/codecs.js';
import type { FileKind } from '../format/file-header.js';
import { malformed } from '../format/frame.js';
import type { StoredRecord } from '../journal.js';

export const SEGMENT: FileKind = { name: 'WAL', magic: 'neapWL', version: 1 };

export const GROUP_MARKER = Buffer.from([0xf7, 0x6e, 0x57, 0xc1]);
const CRC_AT = 4;
const BYTES_AT = 8;
const CODEC_AT = 12;
const SYNCED_AT = 13;
const FIRST_AT = 19;
export const GROUP_HEADER_BYTES = 25;
export const RECORD_HEADER_BYTES = 10;
const U48 = 6;

const NUMBER_DIGITS = 10;

export interface Place {
  readonly segment: number;
  readonly offset: number;
}

export interface Group {
  readonly syncedSequence: number;
  readonly records: readonly StoredRecord[];
}

export function segmentName(segment: number): string {
  return `${String(segment).padStart(NUMBER_DIGITS, '0')}.wal`;
}

export function segmentNumbers(names: readonly string[]): number[] {
  return names.filter((name) => /^\d+\.wal$/.test(name)).map((name) => parseInt(name, 10));
}

export function encodeGroup({ syncedSequence, records }: Group, place: Place): Buffer {
  const size = records.reduce((sum, { bytes }) => sum + RECORD_HEADER_BYTES + bytes.length, GROUP_HEADER_BYTES);
  const group = Buffer.allocUnsafe(size);
  group.set(GROUP_MARKER);
  group.writeUInt32LE(size, BYTES_AT);
  group[CODEC_AT] = CODEC_IDS.none;
  group.writeUIntLE(syncedSequence, SYNCED_AT, U48);
  let at = group.writeUIntLE(records.at(0)?.sequence ?? 0, FIRST_AT, U48);
  for (const { timeMs, bytes } of records) {
    at = group.writeUIntLE(timeMs, at, U48);
    at = group.writeUInt32LE(bytes.length, at);
    at = copyBytes(bytes, 0, bytes.length, group, at);
  }
  group.writeUInt32LE(checksum(group, place), CRC_AT);
  return group;
}

/** The size that the group at `start` claims; `undefined` if none starts there. */
export function groupBytes(bytes: Buffer, start = 0): number | undefined {
  if (start + GROUP_HEADER_BYTES > bytes.length || GROUP_MARKER.compare(bytes, start, start + CRC_AT) !== 0) {
    return undefined;
  }
  const size = bytes.readUInt32LE(start + BYTES_AT);
  return size < GROUP_HEADER_BYTES ? undefined : size;
}

/** The group of a place, which lies at `start` in the bytes, and where it ends; `undefined` if there is no intact one. */
export function decodeGroup(
  bytes: Buffer,
  place: Place,
  start = place.offset,
): (Group & { readonly end: number }) | undefined {
  const end = start + (groupBytes(bytes, start) ?? Infinity);
  if (end > bytes.length) return undefined;
  const group = bytes.subarray(start, end);
  if (group.readUInt32LE(CRC_AT) !== checksum(group, place)) {
    return undefined;
  }

  const body = decompress(group[CODEC_AT], group.subarray(GROUP_HEADER_BYTES));
  if (body === undefined) throw malformedGroup(place);
  const records = [];
  for (let at = 0, sequence = group.readUIntLE(FIRST_AT, U48); at < body.length; sequence++) {
    const batchAt = at + RECORD_HEADER_BYTES;
    if (batchAt > body.length || batchAt + body.readUInt32LE(at + U48) > body.length) throw malformedGroup(place);
    const batch = body.subarray(batchAt, batchAt + body.readUInt32LE(at + U48));
    records.push({ sequence, timeMs: body.readUIntLE(at, U48), bytes: batch });
    at = batchAt + batch.length;
  }
  return { syncedSequence: group.readUIntLE(SYNCED_AT, U48), records, end };
}

function malformedGroup({ segment, offset }: Place): Error {
  return malformed(`The group at byte ${offset} of ${segmentName(segment)}`);
}

function checksum(group: Buffer, { segment, offset }: Place): number {
  return crc32(group.subarray(BYTES_AT), (Math.imul(segment, 0x9e3779b1) + offset) >>> 0);
}
