/** Reads the frames of SSTable files, from the disk if they are there, and checks every one. */
import { join } from 'node:path';
import { type Disk, diskError, type DiskFile, systemErrorCode } from '../disk.js';
import { EngineError } from '../errors.js';
import { checkFileHeader, FILE_HEADER_BYTES, type FileKind } from '../format/file-header.js';
import { damaged, decodeFrame, frameBytes, isIntact, malformed } from '../format/frame.js';
import type { Extent, FileMeta } from '../manifest/manifest.js';
import type { TableStore } from '../table-store.js';
import { Fetcher } from './fetcher.js';
import type { ReadAhead } from './read-ahead.js';

export const TABLE_FILE: FileKind = { name: 'SSTable', magic: 'neapST', version: 1 };

const SCRATCH_BYTES = 64 * 1024;

export type ReadableStore = Pick<TableStore, 'directory' | 'isLocal' | 'fetch' | 'damaged'>;

/** Checks a whole file, which is a header and then frames. `source` names it in errors. */
export function verifyTableFile(bytes: Buffer, source: string, expectedBytes = bytes.length): void {
  if (bytes.length !== expectedBytes)
    throw new EngineError('corruption', `${source} has ${bytes.length} bytes, not ${expectedBytes}`);
  checkFileHeader(bytes, TABLE_FILE, source);
  for (let offset = FILE_HEADER_BYTES; offset < bytes.length; offset += frameBytes(bytes, offset)) {
    if (!isIntact(bytes.subarray(offset, offset + frameBytes(bytes, offset)))) throw damaged(source, offset);
  }
}

export class TableFiles {
  /** Least recently used first. */
  private readonly open = new Map<string, DiskFile>();
  private readonly fetcher: Fetcher;
  private readonly scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);

  constructor(
    private readonly disk: Disk,
    private readonly store: ReadableStore,
    private readonly maxOpenFiles: number,
  ) {
    this.fetcher = new Fetcher(store);
  }

  get openCount(): number {
    return this.open.size;
  }

  isLocal(file: FileMeta): boolean {
    return this.store.isLocal(file.name);
  }

  /** The payload of a frame, in memory of its own. May throw `Pending`. */
  read(file: FileMeta, extent: Extent, readAhead?: ReadAhead): Buffer {
    if (!(extent[0] + extent[1] <= file.bytes)) throw malformed(`A pointer into ${file.name}`);
    if (this.isLocal(file)) {
      try {
        return this.readLocal(file, extent);
      } catch (error) {
        const failure = this.describe(error, file);
        if (!(failure instanceof EngineError && failure.code === 'corruption')) throw failure;
        this.forget(file.name);
        if (!this.store.damaged(file.name)) throw failure;
      }
    }
    // An open descriptor would keep the space of a local copy that has been evicted.
    this.closeFile(file.name);
    const payload = ownPayload(this.fetcher.read(file, extent, readAhead));
    if (payload !== undefined) return payload;
    this.forget(file.name);
    throw damaged(file.name, extent[0]);
  }

  forget(name: string): void {
    this.closeFile(name);
    this.fetcher.forget(name);
  }

  close(): void {
    for (const name of this.open.keys()) this.closeFile(name);
  }

  private readLocal(file: FileMeta, [offset, bytes]: Extent): Buffer {
    const frame = bytes <= SCRATCH_BYTES ? this.scratch.subarray(0, bytes) : Buffer.allocUnsafeSlow(bytes);
    const isWhole = this.handleOf(file).read(frame, offset) === bytes;
    const payload = isWhole ? ownPayload(frame) : undefined;
    if (payload === undefined) throw damaged(this.pathOf(file), offset);
    return payload;
  }

  private handleOf(file: FileMeta): DiskFile {
    const handle = this.open.get(file.name) ?? this.openFile(file);
    this.open.delete(file.name);
    this.open.set(file.name, handle);
    return handle;
  }

  private openFile(file: FileMeta): DiskFile {
    for (const name of this.open.keys()) {
      if (this.open.size < this.maxOpenFiles) break;
      this.closeFile(name);
    }
    const handle = this.disk.open(this.pathOf(file), 'read');
    try {
      const header = Buffer.alloc(FILE_HEADER_BYTES);
      handle.read(header, 0);
      checkFileHeader(header, TABLE_FILE, this.pathOf(file));
    } catch (error) {
      handle.close();
      throw error;
    }
    return handle;
  }

  private closeFile(name: string): void {
    this.open.get(name)?.close();
    this.open.delete(name);
  }

  private describe(error: unknown, file: FileMeta): Error {
    if (systemErrorCode(error) === 'ENOENT') return new EngineError('corruption', `${this.pathOf(file)} is missing`);
    return diskError(error, `read ${this.pathOf(file)}`);
  }

  private pathOf(file: FileMeta): string {
    return join(this.store.directory, file.name);
  }
}

function ownPayload(frame: Buffer): Buffer | undefined {
  const payload = decodeFrame(frame);
  if (payload?.buffer !== frame.buffer) return payload;
  const copy = Buffer.allocUnsafeSlow(payload.length);
  copy.set(payload);
  return copy;
}
