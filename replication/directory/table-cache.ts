/**
 * The local disk as a cache of the bucket's SSTables. A cold block comes by a ranged GET, and a file that keeps being
 * missed is copied whole in the background. Files that are pinned, or not in the bucket yet, may exceed the bound.
 *
 * Copies are not synced. One that a crash has torn fails its checksums, like any damaged copy, and is fetched again.
 */
import { dirname, join } from 'node:path';
import {
  diskError,
  EngineError,
  fileBytes,
  type Host,
  messageOf,
  readFile,
  type TableStore,
  verifyTableFile,
} from '../../engine/index.js';
import { throwUnavailable } from '../errors.js';
import { forEachAtOnce, Limiter } from '../flow/limiter.js';
import type { BucketOptions } from '../settings.js';
import type { Bucket } from '../store/bucket.js';
import type { ByteRange } from '../store/object-store.js';

const EPOCH_DIGITS = 10;
const READS_AT_ONCE = 64;
/** A file is copied after this many misses: few while there is room, and more than a scan causes once there is not. */
const MISSES_TO_FILL = 3;
const MISSES_TO_REPLACE = 64;
const FULL_SHARE = 0.9;

interface LocalFile {
  readonly bytes: number;
  isInBucket: boolean;
  /** No state of the engine needs it, and only a pin keeps it. */
  isReleased: boolean;
  lastUse: number;
}

export class TableCache implements TableStore {
  /** Goes into the names of new files. */
  epoch = 0;
  bytes = 0;
  /** Told when a local copy goes, since its space is free only once it is closed. */
  onEvicted: (name: string) => void = () => {};
  private readonly files = new Map<string, LocalFile>();
  private readonly pins = new Map<string, number>();
  private readonly misses = new Map<string, number>();
  private readonly downloading = new Map<string, Promise<void>>();
  private readonly reads = new Limiter(READS_AT_ONCE);
  private readonly downloads: Limiter;
  private readonly uploads: Limiter;
  private removals: Promise<void> = Promise.resolve();
  /** What the disk has room for. */
  private roomBytes = Infinity;
  private uses = 0;
  private names = 0;

  constructor(
    private readonly host: Host,
    private readonly bucket: Bucket,
    readonly directory: string,
    private readonly processId: string,
    private readonly options: Pick<BucketOptions, 'localCacheMaxBytes' | 'maxTransfers'>,
  ) {
    this.downloads = new Limiter(options.maxTransfers);
    this.uploads = new Limiter(options.maxTransfers);
  }

  get count(): number {
    return this.files.size;
  }

  /** Takes stock of the directory. Of what is there, the bucket's state can name only what the bucket has. */
  async open(): Promise<void> {
    const { disk } = this.host;
    await disk.makeDirectory(this.directory);
    for (const name of disk.list(this.directory)) this.enter(name, fileBytes(disk, this.pathOf(name)), true);
  }

  /** Drops what earlier runs have left, and what does not fit. */
  keepOnly(isNeeded: (name: string) => boolean): void {
    for (const [name, file] of this.files) if (file.isInBucket && !isNeeded(name)) this.released(name);
    this.makeRoom();
  }

  /** Says that a file from an earlier run may not have reached the bucket. */
  doubt(name: string): void {
    const file = this.files.get(name);
    if (file === undefined) throw new EngineError('corruption', `${this.pathOf(name)} is missing`);
    file.isInBucket = false;
  }

  newPrefix(): string {
    return `${String(this.epoch).padStart(EPOCH_DIGITS, '0')}-${this.processId}-${this.names++}`;
  }

  isLocal(name: string): boolean {
    const file = this.files.get(name);
    if (file !== undefined) file.lastUse = ++this.uses;
    return file !== undefined;
  }

  fetch(name: string, offset: number, length: number): Promise<Buffer> {
    this.noteMiss(name);
    return this.reads.run(() => this.read(name, { offset, length }));
  }

  async hold(names: readonly string[]): Promise<() => void> {
    const unpin = this.pin(names);
    try {
      await forEachAtOnce(names, this.options.maxTransfers, (name) => this.download(name));
      return unpin;
    } catch (error) {
      unpin();
      throw error;
    }
  }

  /** Keeps the local copies of files until the returned function is called. */
  pin(names: readonly string[]): () => void {
    for (const name of names) this.pins.set(name, (this.pins.get(name) ?? 0) + 1);
    return () => {
      for (const name of names) this.unpin(name);
      this.makeRoom();
    };
  }

  added(name: string, bytes: number): void {
    this.enter(name, bytes, false);
    this.makeRoom();
  }

  released(name: string): void {
    this.misses.delete(name);
    const file = this.files.get(name);
    if (file === undefined) return;
    file.isReleased = true;
    if (!this.pins.has(name)) this.evict(name);
  }

  damaged(name: string): boolean {
    if (!this.isUploaded(name)) return false;
    if (!this.has(name)) return true;
    const incident = {
      kind: 'damaged-file',
      subject: name,
      cause: `${this.pathOf(name)} is damaged or missing`,
    } as const;
    this.replaceCopy(name).then(
      () => this.host.report?.({ ...incident, action: 'Fetched it again from the bucket', outcome: 'mended' }),
      (error: unknown) =>
        this.host.report?.({ ...incident, action: `Fetched it in vain: ${messageOf(error)}`, outcome: 'unmended' }),
    );
    return true;
  }

  /** Unlike `isLocal`, this is no use of the file. */
  has(name: string): boolean {
    return this.files.has(name);
  }

  isUploaded(name: string): boolean {
    return this.files.get(name)?.isInBucket !== false;
  }

  /** A damaged copy may be all that is left of a file, so it is kept in `damaged/` until a whole one has been fetched. */
  async replaceCopy(name: string): Promise<void> {
    const { disk } = this.host;
    const kept = join(dirname(this.directory), 'damaged', name);
    const held = this.pathOf(`${this.newPrefix()}.damaged`);
    const isThere = disk.exists(this.pathOf(name));
    if (isThere) disk.rename(this.pathOf(name), held);
    this.evict(name);
    if (isThere) await disk.makeDirectory(dirname(kept)).then(() => disk.rename(held, kept));
    (await this.hold([name]))();
    await disk.remove(kept);
  }

  /** Keeps so much of the disk free for the node's own writing, by holding fewer copies. */
  async giveWay(reserveBytes: number): Promise<void> {
    const { disk, report } = this.host;
    await this.removals;
    const { bytes } = this;
    const freeBytes = disk.freeBytes(this.directory);
    this.roomBytes = Math.max(0, bytes + freeBytes - reserveBytes);
    this.makeRoom();
    if (freeBytes >= reserveBytes / 2 || this.bytes === bytes) return;
    const action = `Evicted ${bytes - this.bytes} bytes of cached SSTables`;
    await this.removals;
    const outcome = disk.freeBytes(this.directory) >= reserveBytes / 2 ? 'mended' : 'unmended';
    report?.({
      kind: 'disk-pressure',
      subject: this.directory,
      cause: `Only ${freeBytes} bytes were free`,
      action,
      outcome,
    });
  }

  /** Puts in the bucket those of the files that are not there. Each is checked first: it is the only copy. */
  async upload(names: readonly string[], onProgress?: () => void): Promise<void> {
    const isWanted = (name: string): boolean => this.files.get(name)?.isInBucket === false;
    const wanted = names.filter(isWanted);
    const send = async (name: string): Promise<void> => {
      if (!isWanted(name)) return;
      await this.bucket.put(`sst/${name}`, readTable(this.host, this.pathOf(name)));
      const file = this.files.get(name);
      if (file !== undefined) file.isInBucket = true;
      onProgress?.();
    };
    const unpin = this.pin(wanted);
    await forEachAtOnce(wanted, this.options.maxTransfers, (name) => this.uploads.run(() => send(name))).finally(unpin);
  }

  /** Resolves when the directory is left alone. The bucket has to be closed first. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.downloading.values());
    await this.removals;
  }

  private async read(name: string, range?: ByteRange): Promise<Buffer> {
    const bytes = await this.bucket.get(`sst/${name}`, range).catch(throwUnavailable);
    if (bytes !== undefined) return bytes;
    throw new EngineError('corruption', `${this.bucket.describe(`sst/${name}`)} is missing`);
  }

  private noteMiss(name: string): void {
    const misses = (this.misses.get(name) ?? 0) + 1;
    this.misses.set(name, misses);
    const hasRoom = this.bytes < FULL_SHARE * this.maxBytes();
    if (misses < (hasRoom ? MISSES_TO_FILL : MISSES_TO_REPLACE) || this.downloads.isFull) return;
    this.download(name).catch((error: unknown) => this.host.logger.debug({ name }, `Not cached. ${messageOf(error)}`));
  }

  private download(name: string): Promise<void> {
    if (this.files.has(name)) return Promise.resolve();
    let download = this.downloading.get(name);
    if (download === undefined) {
      download = this.downloads.run(() => this.copy(name)).finally(() => this.downloading.delete(name));
      this.downloading.set(name, download);
    }
    return download;
  }

  private async copy(name: string): Promise<void> {
    const bytes = await this.read(name);
    // A file that can never fit is read by ranges from now on.
    if (bytes.length > this.maxBytes() && !this.pins.has(name)) return void this.misses.set(name, -Infinity);
    // Evicted files go before this one comes, so that the disk itself stays within the bound.
    let awaited: Promise<void>;
    do {
      awaited = this.removals;
      await awaited;
      this.makeRoom(bytes.length);
    } while (awaited !== this.removals);
    // The engine has released the file since it was missed.
    if (!this.misses.delete(name) && !this.pins.has(name)) return;
    verifyTableFile(bytes, this.bucket.describe(`sst/${name}`));
    const path = this.pathOf(name);
    try {
      const file = this.host.disk.open(path, 'create');
      try {
        file.write(bytes, 0);
      } finally {
        file.close();
      }
    } catch (error) {
      this.discard(name);
      throw diskError(error, `write ${path}`);
    }
    this.enter(name, bytes.length, true);
    this.makeRoom();
  }

  private enter(name: string, bytes: number, isInBucket: boolean): void {
    this.files.set(name, { bytes, isInBucket, isReleased: false, lastUse: ++this.uses });
    this.bytes += bytes;
  }

  private unpin(name: string): void {
    const pins = this.pins.get(name)! - 1;
    if (pins > 0) return void this.pins.set(name, pins);
    this.pins.delete(name);
    if (this.files.get(name)?.isReleased) this.evict(name);
  }

  private makeRoom(incomingBytes = 0): void {
    const fits = (): boolean => this.bytes + incomingBytes <= this.maxBytes();
    if (fits()) return;
    const spare = [...this.files].filter(([name, file]) => file.isInBucket && !this.pins.has(name));
    for (const [name] of spare.sort(([, a], [, b]) => a.lastUse - b.lastUse)) {
      this.evict(name);
      if (fits()) return;
    }
  }

  private evict(name: string): void {
    const file = this.files.get(name);
    if (file === undefined) return;
    this.files.delete(name);
    this.bytes -= file.bytes;
    this.onEvicted(name);
    this.discard(name);
  }

  /** Removal takes time, so the file gives up its name first: a new copy may want it. */
  private discard(name: string): void {
    const { disk, logger } = this.host;
    const warn = (error: unknown): void => logger.warn({ err: error }, `Cannot remove ${this.pathOf(name)}`);
    const trash = this.pathOf(`${this.newPrefix()}.trash`);
    try {
      if (!disk.exists(this.pathOf(name))) return;
      disk.rename(this.pathOf(name), trash);
      this.removals = this.removals.then(() => disk.remove(trash)).catch(warn);
    } catch (error) {
      warn(error);
    }
  }

  private maxBytes(): number {
    return Math.min(this.options.localCacheMaxBytes || Infinity, this.roomBytes);
  }

  private pathOf(name: string): string {
    return join(this.directory, name);
  }
}

/** The whole of a local SSTable, checked. */
export function readTable({ disk }: Host, path: string): Buffer {
  try {
    const bytes = readFile(disk, path);
    verifyTableFile(bytes, path);
    return bytes;
  } catch (error) {
    throw diskError(error, `read ${path}`);
  }
}
