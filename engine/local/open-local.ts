/** A database in a plain directory: `MANIFEST`, the log in `wal/` and the SSTables in `tables/`. */
import { type Disk, diskError, readFile, replaceFile } from '../disk.js';
import { Engine, type EngineParts } from '../engine.js';
import { EngineError } from '../errors.js';
import { type Host, randomHex } from '../host/host.js';
import { systemHost } from '../host/system.js';
import type { Journal } from '../journal.js';
import { decodeManifest, emptyManifest, encodeManifest, type Manifest, manifestFiles } from '../manifest/manifest.js';
import { type EngineOptions, resolveEngineOptions } from '../options.js';
import type { TransactionLimits } from '../transaction/limits.js';
import { Pending } from '../pending.js';
import { SYNC_MODES, type SyncMode, Wal } from '../wal/wal.js';
import type { Keeper } from './keeper.js';
import { layoutOf } from './layout.js';
import { LocalStore } from './local-store.js';

export interface LocalOptions extends EngineOptions, TransactionLimits {
  readonly syncMode: SyncMode;
  readonly syncIntervalMs: number;
  readonly host: Host;
  readonly keeper: Keeper;
}

const DATABASE_ID_DIGITS = 32;

/** Opens the database in a directory, or creates it there. The engine leads. */
export async function openLocal(directory: string, options: Partial<LocalOptions> = {}): Promise<Engine> {
  const { host = systemHost(), syncMode = 'full', syncIntervalMs, keeper } = options;
  const engineOptions = { ...options, ...resolveEngineOptions(options) };
  if (!SYNC_MODES.includes(syncMode)) {
    throw new EngineError('invalid', `syncMode must be one of ${SYNC_MODES.join(', ')}, not '${syncMode}'`);
  }
  if (syncIntervalMs !== undefined && !(syncIntervalMs >= 0)) {
    throw new EngineError('invalid', `syncIntervalMs must not be negative, as ${syncIntervalMs} is`);
  }
  let unlock: (() => Promise<void>) | undefined;
  try {
    await host.disk.makeDirectory(directory);
    unlock = await host.disk.lock(directory);
    const manifest = await loadManifest(host, directory);
    await keeper?.open(manifest);
    const store = new LocalStore(host, layoutOf(directory).tables, keeper);
    const engine = new LocalEngine({ host, store, manifest, options: engineOptions, keeper }, directory, unlock);
    await engine.recover(syncMode, syncIntervalMs);
    return engine;
  } catch (error) {
    await keeper?.close();
    await unlock?.();
    throw diskError(error, `open the database in ${directory}`);
  }
}

async function loadManifest({ disk, random }: Host, directory: string): Promise<Manifest> {
  const layout = layoutOf(directory);
  if (disk.exists(layout.manifest)) {
    // A killed process may have renamed it and got no further, and files are about to be removed on its word.
    await disk.syncDirectory(directory);
    await disk.makeDirectory(layout.tables);
    return decodeManifest(readFile(disk, layout.manifest), layout.manifest);
  }
  if (hasFiles(disk, layout.tables) || hasFiles(disk, layout.wal)) {
    throw new EngineError('corruption', `${layout.manifest} is missing, though the directory holds a database's files`);
  }
  const manifest = emptyManifest(randomHex(random, DATABASE_ID_DIGITS));
  await disk.makeDirectory(layout.tables);
  await replaceFile(disk, layout.manifest, encodeManifest(manifest));
  return manifest;
}

function hasFiles(disk: Disk, directory: string): boolean {
  return disk.exists(directory) && disk.list(directory).length > 0;
}

class LocalEngine extends Engine {
  private wal: Wal | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;

  constructor(
    private readonly parts: EngineParts & { readonly store: LocalStore; readonly keeper: Keeper | undefined },
    private readonly directory: string,
    private readonly unlock: () => Promise<void>,
  ) {
    super(parts);
  }

  async recover(syncMode: SyncMode, syncIntervalMs: number | undefined): Promise<void> {
    const { host, store, manifest, keeper } = this.parts;
    const needed = new Set(manifestFiles(manifest).map(({ name }) => name));
    const wal = await Wal.open({
      host,
      directory: layoutOf(this.directory).wal,
      afterSequence: manifest.sequence,
      syncMode,
      syncIntervalMs,
      segmentBytes: this.tree.options.memtableBytes / 2,
      listener: this,
      keeper,
      replay: (record) => {
        this.apply(record);
        for (const name of record.tables) needed.add(name);
        if (record.tables.length > 0) keeper?.noteFilesOf(record);
      },
    });
    this.wal = wal;
    await wal.trim(manifest.sequence);
    for (const name of host.disk.list(store.directory)) if (!needed.has(name)) store.released(name);
    host.logger.debug({ sequence: this.lastSequence, replayed: this.lastSequence - manifest.sequence }, 'Recovered');
    this.lead(this.journalOver(wal));
  }

  override close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private journalOver(wal: Wal): Journal {
    const { host, keeper } = this.parts;
    return {
      admit: (bytes) => this.admit(wal, bytes),
      append: (record) => {
        if (record.tables.length > 0) keeper?.noteFilesOf(record);
        wal.append(record);
      },
      sync: () => wal.sync(),
      save: async (manifest) => {
        // Recovery needs no log up to a manifest, but history does.
        if (keeper !== undefined) await Promise.allSettled([wal.sync(manifest.sequence), keeper.saving()]);
        const path = layoutOf(this.directory).manifest;
        await replaceFile(host.disk, path, encodeManifest(manifest)).catch((error: unknown) => {
          throw diskError(error, `write ${path}`);
        });
        keeper?.saved(manifest);
        await wal.trim(manifest.sequence);
      },
    };
  }

  private admit(wal: Wal, bytes: number): void {
    try {
      wal.admit(bytes);
    } catch (error) {
      const room = error instanceof EngineError && error.code === 'disk-full' && this.parts.keeper?.makeRoom();
      throw room ? new Pending(room) : error;
    }
  }

  /** The flush only makes the next start quick: if it fails, the log still has everything. */
  private async shutDown(): Promise<void> {
    const { host, store, keeper } = this.parts;
    if (this.writable)
      await this.flush().catch((error: unknown) => host.logger.warn({ err: error }, 'Closing unflushed'));
    await this.wal?.close();
    await super.close();
    await this.wal?.trim(this.manifest.sequence);
    await keeper?.close();
    await store.settled();
    await this.unlock();
  }
}
