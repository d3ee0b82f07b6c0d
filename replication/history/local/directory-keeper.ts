/**
 * Keeps a plain directory's history, by not deleting: commits pay nothing for it. The index is what counts. It is
 * written after whatever it comes to name, and before whatever it stops naming is removed.
 *
 * History is the first thing to give way. If it cannot be written it starts afresh, and it shrinks when the disk is short.
 */
import { join } from 'node:path';
import {
  encodeManifest,
  fileBytes,
  type Host,
  type Keeper,
  layoutOf,
  type LogRecord,
  type Manifest,
  manifestFiles,
  messageOf,
  replaceFile,
} from '../../../engine/index.js';
import { momentOf } from '../archive.js';
import { MANIFESTS_PER_RETENTION } from '../retention.js';
import { HistoryFolder, type HistoryIndex, type KeptState } from './layout.js';

const TIDY_INTERVAL_MS = 1000;

export interface KeeperOptions {
  readonly retentionMs: number;
  /** The free space that the database itself needs, to go on writing. */
  readonly reserveBytes: number;
}

export class DirectoryKeeper implements Keeper {
  private readonly folder: HistoryFolder;
  private readonly tables: string;
  private states: readonly KeptState[] = [];
  private ingested: HistoryIndex['ingested'] = [];
  private isIndexStale = false;
  private manifest!: Manifest;
  /** The sizes of the segments and SSTables that only history needs, by path. */
  private readonly owned = new Map<string, number>();
  private work: Promise<void> = Promise.resolve();
  private cancelTimer: (() => void) | undefined = undefined;
  private isClosed = false;

  constructor(
    private readonly host: Host,
    private readonly directory: string,
    private readonly options: KeeperOptions,
  ) {
    this.folder = new HistoryFolder(host.disk, directory);
    this.tables = layoutOf(directory).tables;
  }

  get bytes(): number {
    return [...this.owned.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  async open(manifest: Manifest): Promise<void> {
    this.manifest = manifest;
    await this.attempt(async () => {
      await this.host.disk.makeDirectory(this.folder.path);
      for (const { path } of this.folder.segments()) this.own(path);
      const index = this.folder.readIndex();
      if (index !== undefined && this.isWhole(index)) ({ states: this.states, ingested: this.ingested } = index);
      await this.tidy();
    });
    this.scheduleTidying();
  }

  noteFilesOf({ sequence, tables }: LogRecord): void {
    this.ingested = [...this.ingested, ...tables.map((name) => ({ name, sequence }))];
    this.isIndexStale = true;
  }

  /** The log that names the newly ingested files is about to go, and the index has to name them first. */
  saving(): Promise<void> {
    return this.attempt(() => this.writeIndexIfStale());
  }

  saved(manifest: Manifest): void {
    this.manifest = manifest;
  }

  keepSegment(path: string, lastSequence: number): Promise<void> {
    return this.attempt(async () => {
      if (this.states.length === 0 || lastSequence <= this.states[0].sequence) return;
      const kept = this.folder.segmentPath(path, lastSequence);
      // Numbers start again after a clean stop, so a segment that has no new record can have the name of a full one.
      if (this.host.disk.exists(kept)) return;
      this.host.disk.rename(path, kept);
      this.own(kept);
      await this.host.disk.syncDirectory(this.folder.path);
    });
  }

  keepFile(name: string): boolean {
    const isNeeded =
      this.states.some(({ files }) => files.includes(name)) || this.ingested.some((file) => file.name === name);
    if (isNeeded) this.own(join(this.tables, name));
    return isNeeded;
  }

  makeRoom(): Promise<void> | undefined {
    if (this.owned.size === 0) return undefined;
    return this.attempt(() => this.giveWay(() => this.owned.size > 0));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.cancelTimer?.();
    await this.work;
  }

  private scheduleTidying(): void {
    const tidy = () => void this.attempt(() => this.tidy()).then(() => this.scheduleTidying());
    if (!this.isClosed) this.cancelTimer = this.host.clock.after(TIDY_INTERVAL_MS, tidy, { background: true });
  }

  private async tidy(): Promise<void> {
    const { retentionMs } = this.options;
    const last = this.states.at(-1);
    const { sequence, timeMs } = momentOf(this.manifest);
    const nowMs = this.host.clock.now();
    const isNew = !last || sequence > last.sequence || timeMs > last.timeMs;
    const isDue = nowMs - (last?.timeMs ?? -Infinity) >= retentionMs / MANIFESTS_PER_RETENTION;
    if (retentionMs > 0 && isNew && isDue) await this.retain(this.manifest);

    const base = this.states.findLastIndex((state) => state.timeMs <= nowMs - retentionMs);
    const spent = retentionMs === 0 ? this.states.length : Math.max(0, base);
    if (spent > 0 || this.isIndexStale || last === undefined) await this.dropOldest(spent);
    if (this.isDiskShort()) await this.giveWay(() => this.isDiskShort());
  }

  /** History takes no more than it leaves free. */
  private isDiskShort(): boolean {
    if (this.owned.size === 0) return false;
    return this.host.disk.freeBytes(this.directory) < Math.max(this.bytes, this.options.reserveBytes);
  }

  private async retain(manifest: Manifest): Promise<void> {
    const state: KeptState = { ...momentOf(manifest), files: manifestFiles(manifest).map(({ name }) => name) };
    // From this line on, its files and the log after it are kept.
    this.states = [...this.states, state];
    this.isIndexStale = true;
    await replaceFile(this.host.disk, this.folder.manifestPath(state), encodeManifest(manifest));
  }

  private async giveWay(isShort: () => boolean): Promise<void> {
    const { bytes } = this;
    const freeBytes = this.host.disk.freeBytes(this.directory);
    // The index goes first, and takes no room, so that a full disk cannot refuse this.
    await this.folder.removeIndex();
    this.isIndexStale = true;
    while (isShort()) {
      this.states = this.states.slice(1);
      await this.removeUnneeded();
    }
    await this.writeIndexIfStale();
    const earliest = new Date(this.states[0]?.timeMs ?? momentOf(this.manifest).timeMs).toISOString();
    this.host.report?.({
      kind: 'disk-pressure',
      subject: this.directory,
      cause: `Only ${freeBytes} bytes were free`,
      action: `Gave up ${bytes - this.bytes} bytes of history, which now begins at ${earliest}`,
      outcome: this.host.disk.freeBytes(this.directory) >= this.options.reserveBytes ? 'mended' : 'unmended',
    });
  }

  private async dropOldest(states: number): Promise<void> {
    this.states = this.states.slice(states);
    this.isIndexStale ||= states > 0;
    await this.writeIndexIfStale();
    await this.removeUnneeded();
  }

  private async writeIndexIfStale(): Promise<void> {
    if (!this.isIndexStale) return;
    this.isIndexStale = false;
    await this.folder.writeIndex({
      databaseId: this.manifest.databaseId,
      states: this.states,
      ingested: this.ingested,
    });
  }

  private async removeUnneeded(): Promise<void> {
    const { states, folder } = this;
    const start = states[0]?.sequence ?? this.manifest.sequence;
    this.ingested = this.ingested.filter(({ sequence }) => sequence > start);
    const names = [
      ...states.flatMap(({ files }) => files),
      ...(states.length > 0 ? this.ingested.map(({ name }) => name) : []),
    ];
    const needed = new Set([
      ...names.map((name) => join(this.tables, name)),
      ...states.map((state) => folder.manifestPath(state)),
      ...folder.segments().flatMap(({ path, lastSequence }) => (states.length > 0 && lastSequence > start ? path : [])),
    ]);
    for (const path of [...folder.manifestPaths(), ...this.owned.keys()].filter((path) => !needed.has(path))) {
      this.owned.delete(path);
      await this.host.disk.remove(path);
    }
  }

  /** A program that keeps no history may have had the directory meanwhile. */
  private isWhole({ databaseId, states, ingested }: HistoryIndex): boolean {
    const present = new Set(this.host.disk.list(this.tables));
    const start = states[0]?.sequence ?? Infinity;
    const logged = ingested.filter(({ sequence }) => sequence > start && sequence <= this.manifest.sequence);
    const names = [...states.flatMap(({ files }) => files), ...logged.map(({ name }) => name)];
    return databaseId === this.manifest.databaseId && names.every((name) => present.has(name));
  }

  private own(path: string): void {
    try {
      this.owned.set(path, fileBytes(this.host.disk, path));
    } catch {
      this.owned.set(path, 0);
    }
  }

  /** One at a time. A failure may have left a hole, so all that lies before it goes. */
  private attempt(step: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(step).catch(async (error: unknown) => {
      if (this.states.length > 0) this.host.logger.warn({}, `History starts afresh. ${messageOf(error)}`);
      this.states = [];
      await Promise.allSettled([this.folder.removeIndex().then(() => this.removeUnneeded())]);
    }));
  }
}
