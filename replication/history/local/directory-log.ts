/**
 * Follows a directory's log through the segments that history keeps and into those that are being written. After a
 * restart or a failed sync, a segment begins with copies of the last records of the one before.
 */
import { join } from 'node:path';
import {
  type Host,
  layoutOf,
  SegmentReader,
  sleep,
  type StoredRecord,
  systemErrorCode,
} from '../../../engine/index.js';
import type { LogCursor } from '../archive.js';
import { HistoryFolder } from './layout.js';

const PIECE_BYTES = 256 * 1024;

export class DirectoryLog implements LogCursor {
  private reader: SegmentReader | undefined = undefined;
  private isClosed = false;

  constructor(
    private readonly host: Host,
    private readonly directory: string,
    private sequence: number,
  ) {}

  async read(): Promise<readonly StoredRecord[]> {
    const records = await this.readOn();
    if (records.length > 0) return records;
    for (;;) {
      try {
        return await this.search();
      } catch (error) {
        // A segment has moved or gone since it was listed.
        if (systemErrorCode(error) !== 'ENOENT') throw error;
      }
    }
  }

  close(): void {
    this.isClosed = true;
    this.switchTo(undefined);
  }

  private async readOn(): Promise<StoredRecord[]> {
    for (;;) {
      const piece = this.reader?.read(PIECE_BYTES) ?? [];
      const records = piece.filter(({ sequence }) => sequence > this.sequence);
      if (piece.length === 0 || records.length > 0) {
        if (records[0]?.sequence !== this.sequence + 1) return [];
        this.sequence += records.length;
        return records;
      }
      await sleep(this.host.clock, 0);
    }
  }

  private async search(): Promise<StoredRecord[]> {
    for (const path of this.candidates().reverse()) {
      if (this.isClosed) break;
      this.switchTo(new SegmentReader(this.host.disk, path));
      const records = await this.readOn();
      if (records.length > 0) return records;
    }
    return [];
  }

  /** The segments that may have the next record, oldest first. */
  private candidates(): string[] {
    const { disk } = this.host;
    const { wal } = layoutOf(this.directory);
    // In this order, a segment that moves meanwhile is listed at least once.
    const live = disk.exists(wal) ? disk.list(wal).filter((name) => name.endsWith('.wal')) : [];
    const kept = new HistoryFolder(disk, this.directory).segments();
    const paths = [
      ...kept.flatMap(({ path, lastSequence }) => (lastSequence > this.sequence ? path : [])),
      ...live.map((name) => join(wal, name)),
    ];
    const beyond = paths.findIndex((path) => this.firstSequenceOf(path) > this.sequence + 1);
    return beyond < 0 ? paths : paths.slice(0, beyond);
  }

  /** 0 if it has no record. */
  private firstSequenceOf(path: string): number {
    const reader = new SegmentReader(this.host.disk, path);
    try {
      return reader.read(0)[0]?.sequence ?? 0;
    } finally {
      reader.close();
    }
  }

  private switchTo(reader: SegmentReader | undefined): void {
    this.reader?.close();
    this.reader = reader;
  }
}
