/**
 * Appends to one segment. The file is filled with zeros ahead of the log. So a full disk shows before a commit is
 * applied, and most syncs have no change of size to wait for.
 */
import { join } from 'node:path';
import type { Disk, DiskFile } from '../disk.js';
import { FILE_HEADER_BYTES, fileHeader } from '../format/file-header.js';
import { encodeGroup, type Group, SEGMENT, segmentName } from './segment-format.js';

const MAX_STEP_BYTES = 512 * 1024;
const ZEROS = Buffer.alloc(MAX_STEP_BYTES);

export class SegmentWriter {
  usedBytes = FILE_HEADER_BYTES;
  private filledBytes = FILE_HEADER_BYTES;
  private isNameDurable = false;
  private readonly file: DiskFile;

  /** Creates the file, with room for `bytes`. */
  constructor(
    private readonly disk: Disk,
    private readonly directory: string,
    readonly number: number,
    bytes: number,
  ) {
    this.file = disk.open(join(directory, segmentName(number)), 'create');
    try {
      this.file.write(fileHeader(SEGMENT), 0);
      this.reserve(bytes);
    } catch (error) {
      this.file.close();
      throw error;
    }
  }

  /** Makes sure of room for `bytes` more. */
  reserve(bytes: number): void {
    const needed = this.usedBytes + bytes;
    if (needed <= this.filledBytes) return;
    try {
      this.fillTo(needed + Math.min(needed, MAX_STEP_BYTES));
    } catch {
      // The disk may have room for what is needed, if for no more.
      this.fillTo(needed);
    }
  }

  write(group: Group): void {
    const bytes = encodeGroup(group, { segment: this.number, offset: this.usedBytes });
    this.file.write(bytes, this.usedBytes);
    this.usedBytes += bytes.length;
    this.filledBytes = Math.max(this.filledBytes, this.usedBytes);
  }

  async sync(): Promise<void> {
    await this.file.sync();
    if (this.isNameDurable) return;
    await this.disk.syncDirectory(this.directory);
    this.isNameDurable = true;
  }

  close(): void {
    this.file.close();
  }

  private fillTo(end: number): void {
    while (this.filledBytes < end) {
      const zeros = ZEROS.subarray(0, end - this.filledBytes);
      this.file.write(zeros, this.filledBytes);
      this.filledBytes += zeros.length;
    }
  }
}
