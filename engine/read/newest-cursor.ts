import type { FamilyId } from '../family.js';
import { NO_BYTES } from '../format/bytes.js';
import { type Key, keyAfter, type KeyRange } from '../keys.js';
import type { Direction, StoredCursor } from '../reader.js';
import { viewOf } from '../state/family-view.js';
import type { Version } from '../state/version.js';
import type { Tree } from '../tree.js';
import { SourceCursor } from './cursor.js';
import { Scan } from './source.js';
import { sourceOf } from './view-reads.js';

/** Sees the newest state at every step. It pins nothing: when the state has changed, it finds its place again. */
export class NewestCursor implements StoredCursor {
  key: Key = '';
  buffer = NO_BYTES;
  start = 0;
  end = 0;
  expiresAtMs = 0;
  sequence = 0;
  readonly deleted = false;
  private started = false;
  private inner: SourceCursor | undefined = undefined;
  private openedIn: Version | undefined = undefined;
  private openedAt = 0;

  constructor(
    private readonly tree: Tree,
    private readonly family: FamilyId,
    private range: KeyRange,
    private readonly direction: Direction,
  ) {}

  next(): boolean {
    const { tree } = this;
    const isCurrent = this.openedIn === tree.versions.current && this.openedAt === tree.lastSequence;
    const inner = isCurrent ? this.inner! : this.reopen();
    if (!inner.next()) return false;
    this.started = true;
    this.key = inner.key;
    this.buffer = inner.buffer;
    this.start = inner.start;
    this.end = inner.end;
    this.expiresAtMs = inner.expiresAtMs;
    this.sequence = inner.sequence;
    return true;
  }

  private reopen(): SourceCursor {
    const { tree, direction } = this;
    const version = tree.checkReadable();
    const view = viewOf(version.newest, this.family);
    const passed = this.inner?.skippedTo ?? (this.started ? this.key : undefined);
    if (passed !== undefined) {
      const { from, to } = this.range;
      this.range = direction === 'forward' ? { from: keyAfter(passed), to } : { from, to: passed };
    }
    this.started = false;
    this.openedIn = version;
    this.openedAt = tree.lastSequence;
    const source = sourceOf(view, version.memtables, tree.lastSequence, new Scan(this.range, direction));
    return (this.inner = new SourceCursor(tree, source, tree.now()));
  }
}
