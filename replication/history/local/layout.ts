/**
 * A plain directory keeps its history in `history/`: the retained manifests, the segments that the log has finished
 * with, and an index. SSTables that only history needs stay in `tables/`.
 */
import { basename, join } from 'node:path';
import { type Disk, type FileKind, readFile, replaceFile } from '../../../engine/index.js';
import { decodeDocument, encodeDocument, numberedName } from '../../log/encoding.js';
import type { IngestedFile } from '../../log/manifests.js';
import type { Moment } from '../archive.js';

const INDEX: FileKind = { name: 'history index', magic: 'neapHI', version: 1 };

export interface KeptState extends Moment {
  readonly files: readonly string[];
}

export interface HistoryIndex {
  readonly databaseId: string;
  /** Oldest first. */
  readonly states: readonly KeptState[];
  /** The files that commits in the retained log name. */
  readonly ingested: readonly IngestedFile[];
}

export interface KeptSegment {
  readonly path: string;
  /** It has no record after this. */
  readonly lastSequence: number;
}

export class HistoryFolder {
  readonly path: string;

  constructor(
    private readonly disk: Disk,
    dataDirectory: string,
  ) {
    this.path = join(dataDirectory, 'history');
  }

  readIndex(): HistoryIndex | undefined {
    const path = join(this.path, 'INDEX');
    return this.disk.exists(path) ? decodeDocument<HistoryIndex>(INDEX, readFile(this.disk, path), path) : undefined;
  }

  writeIndex(index: HistoryIndex): Promise<void> {
    return replaceFile(this.disk, join(this.path, 'INDEX'), encodeDocument(INDEX, index));
  }

  /** A disk that is too full to sync must still be given room. */
  async removeIndex(): Promise<void> {
    await this.disk.remove(join(this.path, 'INDEX'));
    await this.disk.syncDirectory(this.path).catch(() => {});
  }

  manifestPath({ sequence, timeMs }: Moment): string {
    return join(this.path, `${numberedName(sequence)}-${timeMs}.manifest`);
  }

  segmentPath(livePath: string, lastSequence: number): string {
    return join(this.path, `${numberedName(lastSequence)}-${basename(livePath)}`);
  }

  /** Oldest first. */
  segments(): KeptSegment[] {
    const names = this.names().filter((name) => name.endsWith('.wal'));
    return names.map((name) => ({ path: join(this.path, name), lastSequence: parseInt(name, 10) }));
  }

  manifestPaths(): string[] {
    return this.names().flatMap((name) => (name.includes('.manifest') ? join(this.path, name) : []));
  }

  private names(): string[] {
    return this.disk.exists(this.path) ? this.disk.list(this.path) : [];
  }
}
