/**
 * A batch as bytes: `version u8 | structure bytes | structure | write...`. The structure is JSON, and is empty unless
 * the batch changes families or ingests tables. A write is `family | key bytes | value bytes + 1 | expiry | key |
 * value`, with 0 in the third place for a deletion. Numbers are varints.
 */
import type { Batch, Write } from '../batch.js';
import type { FamilyId } from '../family.js';
import { copyBytes, readKey, writeKey } from '../format/bytes.js';
import { checkVersion, type FileKind } from '../format/file-header.js';
import { decodeJson, malformed } from '../format/frame.js';
import { hasShape, type Shape } from '../format/shape.js';
import { varintBytes, VarintReader, writeVarint } from '../format/varint.js';
import { checkExpiry, checkSize, checkWrite, MAX_COMMIT_BYTES } from '../limits.js';
import { type FileMeta, filesOf, TABLE_SHAPE } from '../manifest/manifest.js';

export type Structure = Omit<Batch, 'writes'>;

const RECORD: Omit<FileKind, 'magic'> = { name: 'log record', version: 1 };
const STRUCTURE: Shape = { familyChanges: [{ kind: 'text' }], ingests: [{ family: 'count', tables: [TABLE_SHAPE] }] };

function hasStructure({ familyChanges, ingests }: Structure): boolean {
  return familyChanges.length > 0 || ingests.length > 0;
}

export function encodeBatch(batch: Batch): Buffer {
  const { familyChanges, ingests, writes } = batch;
  const structure = hasStructure(batch) ? JSON.stringify({ familyChanges, ingests }) : undefined;
  const structureBytes = structure === undefined ? 0 : Buffer.byteLength(structure);
  let size = 1 + varintBytes(structureBytes) + structureBytes;
  for (const write of writes) size += checkedSize(write);
  checkSize('commit', size, MAX_COMMIT_BYTES);

  const bytes = Buffer.allocUnsafe(size);
  bytes[0] = RECORD.version;
  let at = writeVarint(structureBytes, bytes, 1);
  if (structure !== undefined) at += bytes.write(structure, at);
  for (const { family, key, value, expiresAtMs } of writes) {
    at = writeVarint(family, bytes, at);
    at = writeVarint(key.length, bytes, at);
    at = writeVarint(value === undefined ? 0 : value.length + 1, bytes, at);
    at = writeVarint(expiresAtMs, bytes, at);
    at = writeKey(key, bytes, at);
    if (value !== undefined) at = copyBytes(value, 0, value.length, bytes, at);
  }
  return bytes;
}

function checkedSize({ family, key, value, expiresAtMs }: Write): number {
  const valueBytes = value?.length ?? 0;
  checkWrite(key, valueBytes);
  checkExpiry(expiresAtMs);
  const header = varintBytes(family) + varintBytes(key.length) + varintBytes(valueBytes + 1) + varintBytes(expiresAtMs);
  return header + key.length + valueBytes;
}

/** Walks the writes of a record where they lie. It is itself the current one, whose value starts at `keyEnd`. */
export class RecordReader {
  family: FamilyId = 0;
  keyStart = 0;
  keyEnd = 0;
  end: number;
  deleted = false;
  expiresAtMs = 0;
  private readonly numbers = new VarintReader();
  private readonly structureStart: number;
  private readonly structureEnd: number;

  constructor(readonly buffer: Buffer) {
    checkVersion(buffer[0], RECORD, 'A commit');
    const structureBytes = this.numbers.at(buffer, 1).read();
    this.structureStart = this.numbers.offset;
    this.end = this.structureEnd = this.structureStart + structureBytes;
    if (!(this.end <= buffer.length)) throw malformed('A commit');
  }

  structure(): Structure | undefined {
    if (this.structureStart === this.structureEnd) return undefined;
    const structure = decodeJson(this.buffer.subarray(this.structureStart, this.structureEnd), 'A commit');
    if (!hasShape(structure, STRUCTURE)) throw malformed('A commit');
    return structure as Structure;
  }

  next(): boolean {
    if (this.end === this.buffer.length) return false;
    const numbers = this.numbers.at(this.buffer, this.end);
    this.family = numbers.read();
    const keyLength = numbers.read();
    const valueTag = numbers.read();
    this.expiresAtMs = numbers.read();
    this.deleted = valueTag === 0;
    this.keyStart = numbers.offset;
    this.keyEnd = this.keyStart + keyLength;
    this.end = this.deleted ? this.keyEnd : this.keyEnd + valueTag - 1;
    if (!(this.end <= this.buffer.length)) throw malformed('A commit');
    return true;
  }

  /** Counts the writes, and goes back to before the first. */
  countWrites(): number {
    let count = 0;
    while (this.next()) count++;
    this.end = this.structureEnd;
    return count;
  }

  toWrite(): Write {
    const { family, buffer, expiresAtMs } = this;
    const value = this.deleted ? undefined : buffer.subarray(this.keyEnd, this.end);
    return { family, key: readKey(buffer, this.keyStart, this.keyEnd), value, expiresAtMs };
  }
}

export function decodeBatch(bytes: Buffer): Batch {
  const reader = new RecordReader(bytes);
  const writes = [];
  while (reader.next()) writes.push(reader.toWrite());
  return { familyChanges: [], ingests: [], ...reader.structure(), writes };
}

export function ingestedFiles({ ingests }: Structure): FileMeta[] {
  return filesOf(ingests.flatMap((ingest) => ingest.tables));
}

/** The files that a record ingests. */
export function recordFiles(bytes: Buffer): FileMeta[] {
  const structure = new RecordReader(bytes).structure();
  return structure === undefined ? [] : ingestedFiles(structure);
}
