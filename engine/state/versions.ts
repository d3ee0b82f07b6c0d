import { EngineError } from '../errors.js';
import type { Manifest } from '../manifest/manifest.js';
import { Memtable } from '../memtable/memtable.js';
import type { EngineOptions } from '../options.js';
import type { OpenTables } from '../sstable/open-tables.js';
import { Version } from './version.js';

/** A memtable has room to go on filling while the one before it is flushed. */
const MEMTABLE_HEADROOM = 2;

/** The current version, and the older ones that snapshots still use. */
export class Versions {
  current: Version;
  /** Oldest first. */
  private readonly retired = new Set<Version>();
  /** The memtable that takes writes. All others never change again. */
  private active: Memtable | undefined = undefined;

  constructor(
    private readonly tables: OpenTables,
    private readonly options: EngineOptions,
    manifest: Manifest,
  ) {
    this.current = new Version(tables, manifest, [], []);
  }

  get memtableBytes(): number {
    let bytes = 0;
    for (const memtable of this.current.memtables) bytes += memtable.usedBytes;
    return bytes;
  }

  /** Of memtables that only old snapshots need. */
  get pinnedBytes(): number {
    const pinned = new Set([...this.retired].flatMap((version) => this.memtablesPinnedBy(version)));
    return [...pinned].reduce((sum, memtable) => sum + memtable.usedBytes, 0);
  }

  get snapshots(): number {
    return [...this.retired].reduce((sum, version) => sum + version.snapshots, this.current.snapshots);
  }

  memtableWithRoom(bytes: number): Memtable {
    if (this.active === undefined || this.active.freeBytes < bytes) {
      this.active = new Memtable(Math.max(bytes, this.options.memtableBytes * MEMTABLE_HEADROOM));
      this.current.memtables.unshift(this.active);
    }
    return this.active;
  }

  sealMemtable(): void {
    this.active = undefined;
  }

  /** Moves to a manifest that covers more, or the same, of the history so far. */
  advance(manifest: Manifest, visibleSequence: number): void {
    const { current } = this;
    // A follower's memtables end where it chose, not where its leader flushed. Sealed, this one goes with the next flush.
    const holdsCovered = this.active !== undefined && this.active.firstSequence <= manifest.sequence;
    if (holdsCovered) this.sealMemtable();
    const memtables = current.memtables.filter((table) => table.lastSequence > manifest.sequence);
    const edits = current.edits.filter((edit) => edit.sequence > manifest.sequence);
    const visible = edits.filter((edit) => edit.sequence <= visibleSequence);
    const next = new Version(this.tables, manifest, memtables, visible);
    for (const edit of edits.slice(visible.length)) next.apply(edit);
    this.replace(next);
  }

  reset(manifest: Manifest): void {
    this.sealMemtable();
    this.replace(new Version(this.tables, manifest, [], []));
  }

  unpin(version: Version): void {
    if (--version.snapshots === 0 && version !== this.current && this.retired.delete(version)) version.discard();
  }

  close(reason: EngineError): void {
    this.sealMemtable();
    for (const version of [...this.retired, this.current]) version.discard(reason);
    this.retired.clear();
  }

  private replace(next: Version): void {
    const old = this.current;
    this.current = next;
    if (old.snapshots === 0) old.discard();
    else this.retired.add(old);
    this.expireOldest();
  }

  private expireOldest(): void {
    const { maxPinnedBytes } = this.options;
    for (const version of this.retired) {
      if (this.pinnedBytes <= maxPinnedBytes) return;
      if (this.memtablesPinnedBy(version).length === 0) continue;
      this.retired.delete(version);
      const message = `The snapshot has expired: old snapshots kept more than ${maxPinnedBytes} bytes in memory`;
      version.discard(new EngineError('snapshot-too-old', message));
    }
  }

  private memtablesPinnedBy(version: Version): Memtable[] {
    return version.memtables.filter((memtable) => !this.current.memtables.includes(memtable));
  }
}
