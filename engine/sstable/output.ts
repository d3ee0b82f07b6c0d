/** The new files of one job. None counts for anything until `finish` has made them all durable. */
import { join } from 'node:path';
import type { Disk, DiskFile } from '../disk.js';
import type { Compression } from '../family.js';
import { fileHeader } from '../format/file-header.js';
import { encodeFrame } from '../format/frame.js';
import type { Extent, FileMeta } from '../manifest/manifest.js';
import { TABLE_FILE } from './table-files.js';

const WRITE_BYTES = 256 * 1024;

export interface OutputOptions {
  readonly directory: string;
  readonly prefix: string;
  readonly tableBytes: number;
  readonly blockBytes: number;
}

export class FileWriter {
  /** Its size is final once the file is. */
  readonly meta: { readonly name: string; bytes: number };
  private unwritten: Buffer[] = [];
  private writtenBytes = 0;

  constructor(
    name: string,
    readonly handle: DiskFile,
  ) {
    this.meta = { name, bytes: 0 };
    this.push(fileHeader(TABLE_FILE));
  }

  append(payload: Buffer, compression: Compression): Extent {
    const frame = encodeFrame(payload, compression);
    const offset = this.meta.bytes;
    this.push(frame);
    if (this.meta.bytes - this.writtenBytes >= WRITE_BYTES) this.write();
    return [offset, frame.length];
  }

  write(): void {
    this.handle.write(Buffer.concat(this.unwritten), this.writtenBytes);
    this.writtenBytes = this.meta.bytes;
    this.unwritten = [];
  }

  private push(bytes: Buffer): void {
    this.unwritten.push(bytes);
    this.meta.bytes += bytes.length;
  }
}

/** Small tables share files, so that a thousand small families do not cost a thousand syncs and uploads. */
type SharedUse = 'small-tables' | 'large-values';

/** The size at which a shared file is full, in tables. */
const SHARED_FILE_TABLES: Record<SharedUse, number> = { 'small-tables': 1 / 4, 'large-values': 4 };

export class Output {
  readonly files: FileMeta[] = [];
  private readonly unfinished = new Set<FileWriter>();
  private readonly shared = new Map<SharedUse, FileWriter>();
  private syncs: Promise<void>[] = [];

  constructor(
    private readonly disk: Disk,
    readonly options: OutputOptions,
  ) {}

  newFile(): FileWriter {
    const name = `${this.options.prefix}-${this.files.length}`;
    const file = new FileWriter(name, this.disk.open(join(this.options.directory, name), 'create'));
    this.files.push(file.meta);
    this.unfinished.add(file);
    return file;
  }

  sharedFile(use: SharedUse): FileWriter {
    const current = this.shared.get(use);
    if (current !== undefined) {
      if (current.meta.bytes < this.options.tableBytes * SHARED_FILE_TABLES[use]) return current;
      this.finishFile(current);
    }
    const file = this.newFile();
    this.shared.set(use, file);
    return file;
  }

  finishFile(file: FileWriter): void {
    file.write();
    this.unfinished.delete(file);
    const sync = file.handle.sync().finally(() => file.handle.close());
    // Its failure is met in `synced`, which may come much later.
    sync.catch(() => {});
    this.syncs.push(sync);
  }

  get isSyncing(): boolean {
    return this.syncs.length > 0;
  }

  async synced(): Promise<void> {
    await Promise.all(this.syncs);
    this.syncs = [];
  }

  async finish(): Promise<void> {
    for (const file of this.unfinished) this.finishFile(file);
    await this.synced();
    if (this.files.length > 0) await this.disk.syncDirectory(this.options.directory);
  }

  /** Never fails: a file that stays behind is removed at the next start. */
  async abandon(): Promise<void> {
    const unfinished = [...this.unfinished];
    this.unfinished.clear();
    await Promise.allSettled([
      ...this.syncs,
      ...unfinished.map((file) => Promise.resolve().then(() => file.handle.close())),
    ]);
    await Promise.allSettled(this.files.map(({ name }) => this.disk.remove(join(this.options.directory, name))));
  }
}
