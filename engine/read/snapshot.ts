import { EngineError } from '../errors.js';
import type { FamilyId } from '../family.js';
import type { Clock } from '../host/host.js';
import type { Key, KeyRange } from '../keys.js';
import { type Direction, isLive, type Snapshot, type StoredCursor, type StoredEntry } from '../reader.js';
import { viewOf, type Views } from '../state/family-view.js';
import type { Version } from '../state/version.js';
import type { Versions } from '../state/versions.js';
import { type CursorOwner, SourceCursor } from './cursor.js';
import { Scan } from './source.js';
import { findIn, sourceOf } from './view-reads.js';

/** Taking one costs a count: the version holds everything that it needs. */
export class VersionSnapshot implements Snapshot, CursorOwner {
  private version: Version | undefined;
  private readonly views: Views;

  constructor(
    private readonly versions: Versions,
    readonly sequence: number,
    private readonly nowMs: number,
    readonly clock: Clock,
  ) {
    this.version = versions.current;
    this.views = this.version.visible;
    this.version.snapshots++;
  }

  hasFamily(family: FamilyId): boolean {
    return this.views.has(family);
  }

  get(family: FamilyId, key: Key): StoredEntry | undefined {
    const { memtables } = this.checkReadable();
    const entry = findIn(viewOf(this.views, family), memtables, this.sequence, key);
    return entry !== undefined && isLive(entry, this.nowMs) ? entry : undefined;
  }

  cursor(family: FamilyId, range: KeyRange, direction: Direction): StoredCursor {
    const { memtables } = this.checkReadable();
    const source = sourceOf(viewOf(this.views, family), memtables, this.sequence, new Scan(range, direction));
    return new SourceCursor(this, source, this.nowMs);
  }

  release(): void {
    if (this.version !== undefined) this.versions.unpin(this.version);
    this.version = undefined;
  }

  checkReadable(): Version {
    const { version } = this;
    if (version === undefined) throw new EngineError('invalid', 'The snapshot has been released');
    if (version.lost !== undefined) throw version.lost;
    return version;
  }
}
