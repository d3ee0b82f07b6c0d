/**
 * Reads the log back. A segment counts up to its first bad group, and a later segment may repeat records of an
 * earlier one. What is missing at the end was never synced, unless some group says that it was: then the log is
 * damaged, and is refused.
 */
import { join } from 'node:path';
import { type Disk, readFile } from '../disk.js';
import { EngineError } from '../errors.js';
import { checkFileHeader, FILE_HEADER_BYTES, hasMagic } from '../format/file-header.js';
import type { LogRecord } from '../journal.js';
import { recordFiles } from './record.js';
import { decodeGroup, type Group, GROUP_MARKER, SEGMENT, segmentName, segmentNumbers } from './segment-format.js';

export interface SegmentSummary {
  readonly number: number;
  /** No record in the segment that counts is after this. */
  readonly lastSequence: number;
}

export class WalReader {
  readonly segments: SegmentSummary[] = [];
  /** These two grow as the records are read. */
  lastSequence: number;
  syncedSequence: number;

  constructor(
    private readonly disk: Disk,
    private readonly directory: string,
    afterSequence: number,
  ) {
    this.lastSequence = this.syncedSequence = afterSequence;
  }

  *records(): Generator<LogRecord> {
    const { disk, directory } = this;
    let problem = `The log in ${directory} lacks a segment`;
    for (const number of disk.exists(directory) ? segmentNumbers(disk.list(directory)) : []) {
      const path = join(directory, segmentName(number));
      const bytes = readFile(disk, path);
      const before = this.lastSequence;
      const end = yield* this.readSegment(bytes, number, path);
      const hasGroupsBeyond = this.weighEvidence(bytes, number, end);
      if (this.lastSequence > before || hasGroupsBeyond) problem = `${path} is damaged or cut short at byte ${end}`;
      this.segments.push({ number, lastSequence: this.lastSequence });
    }
    if (this.lastSequence < this.syncedSequence) {
      throw new EngineError('corruption', `${problem}: commit ${this.lastSequence + 1} was synced and cannot be read`);
    }
  }

  /** Returns where the readable part ends. */
  private *readSegment(bytes: Buffer, segment: number, path: string): Generator<LogRecord, number> {
    if (!hasMagic(bytes, SEGMENT)) return 0;
    checkFileHeader(bytes, SEGMENT, path);
    let offset = FILE_HEADER_BYTES;
    for (let group = decodeGroup(bytes, { segment, offset }); group; group = decodeGroup(bytes, { segment, offset })) {
      this.note(group);
      for (const record of group.records) {
        if (record.sequence !== this.lastSequence + 1) continue;
        this.lastSequence++;
        const { sequence, timeMs, bytes: batch } = record;
        yield { sequence, timeMs, bytes: batch, tables: recordFiles(batch).map(({ name }) => name) };
      }
      offset = group.end;
    }
    return offset;
  }

  private weighEvidence(bytes: Buffer, segment: number, from: number): boolean {
    let found = false;
    for (
      let offset = bytes.indexOf(GROUP_MARKER, from);
      offset !== -1;
      offset = bytes.indexOf(GROUP_MARKER, offset + 1)
    ) {
      const group = decodeGroup(bytes, { segment, offset });
      if (group === undefined) continue;
      this.note(group);
      found = true;
    }
    return found;
  }

  private note(group: Group): void {
    this.syncedSequence = Math.max(this.syncedSequence, group.syncedSequence);
  }
}

/** The records after a sequence, in order. It throws at the end if the log is damaged. */
export function readWal(disk: Disk, directory: string, afterSequence: number): Iterable<LogRecord> {
  return new WalReader(disk, directory, afterSequence).records();
}
