/** Reads one WAL segment a piece at a time, as far as it has been written. It may be read again when it has grown. */
import { basename } from 'node:path';
import type { Disk, DiskFile } from '../disk.js';
import { FILE_HEADER_BYTES } from '../format/file-header.js';
import type { StoredRecord } from '../journal.js';
import { decodeGroup, GROUP_HEADER_BYTES, groupBytes } from './segment-format.js';

export class SegmentReader {
  private readonly file: DiskFile;
  private readonly segment: number;
  private offset = FILE_HEADER_BYTES;

  /** The file's name ends as the log named it, since its checksums depend on that number. */
  constructor(disk: Disk, path: string) {
    this.segment = Number(/(\d+)\.wal$/.exec(basename(path))?.[1]);
    this.file = disk.open(path, 'read');
  }

  /** The records of the next groups, until those come to `wantedBytes`. None, if no intact group has any. */
  read(wantedBytes: number): StoredRecord[] {
    const { segment } = this;
    const records: StoredRecord[] = [];
    const start = this.offset;
    let piece: Buffer = Buffer.alloc(0);
    while (records.length === 0 || this.offset - start < wantedBytes) {
      if (piece.length < GROUP_HEADER_BYTES) piece = this.readPiece(GROUP_HEADER_BYTES);
      const bytes = groupBytes(piece);
      if (bytes === undefined) break;
      if (piece.length < bytes) piece = this.readPiece(Math.max(bytes + GROUP_HEADER_BYTES, wantedBytes));
      const group = decodeGroup(piece, { segment, offset: this.offset }, 0);
      if (group === undefined) break;
      for (const record of group.records) records.push(record);
      this.offset += bytes;
      piece = piece.subarray(bytes);
    }
    return records;
  }

  close(): void {
    this.file.close();
  }

  private readPiece(bytes: number): Buffer {
    const piece = Buffer.allocUnsafe(Math.max(0, Math.min(bytes, this.file.size() - this.offset)));
    return piece.subarray(0, this.file.read(piece, this.offset));
  }
}
