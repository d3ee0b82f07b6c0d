/**
 * The local log of a primary that acknowledges commits before the bucket has them. It holds commits of one term only.
 * Its `START` file gives a place in the bucket's log from which it is complete; without that file there is no tail.
 */
import { join } from 'node:path';
import {
  type FileKind,
  type Host,
  type JournalListener,
  layoutOf,
  type LocalOptions,
  type LogRecord,
  messageOf,
  readFile,
  readWal,
  replaceFile,
  Wal,
} from '../../engine/index.js';
import { decodeDocument, encodeDocument } from '../log/encoding.js';
import { LogReader } from '../log/log-reader.js';
import { encodeSegment, type Position } from '../log/segment.js';
import type { Bucket } from '../store/bucket.js';

const TAIL_START: FileKind = { name: 'tail start', magic: 'neapTS', version: 1 };

export class Tail {
  private readonly directory: string;
  private readonly startPath: string;
  private log: Wal | undefined = undefined;
  private startSlot = 0;
  /** Settles when nothing of a past term writes to the directory. */
  private quiet: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly host: Host,
    private readonly bucket: Bucket,
    private readonly dataDirectory: string,
    private readonly options: Partial<Pick<LocalOptions, 'syncMode' | 'syncIntervalMs'>>,
  ) {
    this.directory = join(dataDirectory, 'tail');
    this.startPath = join(this.directory, 'START');
  }

  /** Starts the tail of a new term, in a directory that has been cleared. */
  async begin(position: Position, listener: JournalListener): Promise<Wal> {
    const { host, directory } = this;
    const { syncMode = 'full', syncIntervalMs } = this.options;
    await host.disk.makeDirectory(directory);
    await this.writeStart(position);
    this.startSlot = position.slot;
    const log = await Wal.open({
      host,
      directory,
      afterSequence: position.sequence,
      syncMode,
      syncIntervalMs,
      replay: () => {},
      listener: {
        durable: (sequence) => this.log === log && listener.durable(sequence),
        stalled: (cause) => this.log === log && listener.stalled(cause),
      },
    });
    return (this.log = log);
  }

  /** Forgets what comes before a place that the bucket has reached. A failure only leaves the tail longer. */
  async trim(position: Position): Promise<void> {
    const { log } = this;
    // Until the term's first flush, manifests name a place from before the tail began.
    if (log === undefined || position.slot <= this.startSlot) return;
    this.startSlot = position.slot;
    this.quiet = this.writeStart(position)
      .then(() => log.trim(position.sequence))
      .catch((error: unknown) => this.host.logger.warn({}, `Cannot shorten the local log: ${messageOf(error)}`));
    await this.quiet;
  }

  /** Ends the term: its listener hears no more. */
  detach(): void {
    this.quiet = Promise.all([this.quiet, this.log?.close()]);
    this.log = undefined;
  }

  async settled(): Promise<void> {
    await this.quiet;
  }

  records(): LogRecord[] {
    const start = this.readStart();
    return start === undefined ? [] : [...readWal(this.host.disk, this.directory, start.sequence)];
  }

  async clear(): Promise<void> {
    const { disk } = this.host;
    await this.quiet;
    if (!disk.exists(this.directory)) return;
    await disk.remove(this.startPath);
    await disk.syncDirectory(this.directory);
    for (const name of disk.list(this.directory)) await disk.remove(join(this.directory, name));
    await disk.syncDirectory(this.directory);
  }

  /** Clears a tail that another writer has overtaken, having saved the commits that the bucket lacks. */
  async setAside(): Promise<void> {
    await this.quiet;
    const start = this.readStart();
    if (start !== undefined) {
      const records = this.records();
      const orphans = records.slice(await this.countInBucket(start, records));
      if (orphans.length > 0) await this.save(start, orphans);
    }
    await this.clear();
  }

  /** As far as the bucket shows now. It is better to save too much than to wait for it. */
  private async countInBucket(start: Position, records: readonly LogRecord[]): Promise<number> {
    const reader = new LogReader(this.bucket);
    let count = 0;
    for (let position = start; count < records.length;) {
      const stretch = await reader.read(position).catch(() => undefined);
      for (const { timeMs, bytes } of stretch?.records ?? []) {
        if (records.at(count)?.timeMs !== timeMs || !records[count].bytes.equals(bytes)) return count;
        count++;
      }
      if (stretch === undefined || stretch.isAtGap) break;
      position = stretch.position;
    }
    return count;
  }

  private async save(start: Position, records: readonly LogRecord[]): Promise<void> {
    const { disk, clock, logger } = this.host;
    const [first, last] = [records[0].sequence, records.at(-1)!.sequence];
    const folder = join(this.dataDirectory, 'set-aside', `${clock.now()}-${first}-${last}`);
    await disk.makeDirectory(folder);
    for (const name of new Set(records.flatMap(({ tables }) => tables))) {
      const table = join(layoutOf(this.dataDirectory).tables, name);
      if (disk.exists(table)) disk.link(table, join(folder, name));
    }
    const file = join(folder, 'commits');
    const segment = encodeSegment({ ...start, sequence: first - 1 }, { epoch: start.epoch, processId: '' }, records);
    await replaceFile(disk, file, segment);
    logger.error(
      { file, first, last },
      'Another node took over, and these commits were not found in the bucket: set aside',
    );
  }

  private readStart(): Position | undefined {
    const { disk } = this.host;
    if (!disk.exists(this.startPath)) return undefined;
    return decodeDocument<Position>(TAIL_START, readFile(disk, this.startPath), this.startPath);
  }

  private writeStart(position: Position): Promise<void> {
    return replaceFile(this.host.disk, this.startPath, encodeDocument(TAIL_START, position));
  }
}
