import { EngineError } from '../errors.js';
import type { FamilyOptions } from '../family.js';
import type { Key } from '../keys.js';
import { checkWrite } from '../limits.js';
import { Pending } from '../pending.js';
import type { BulkLoader } from '../transaction/types.js';
import type { Tree } from '../tree.js';
import { EntryPacker } from './packed-entries.js';
import { mergeRuns, type SortedRun, writeRun } from './sorted-runs.js';

/** Roughly what sorting spends on an entry besides its bytes. */
const ENTRY_OVERHEAD_BYTES = 20;

/**
 * An external sort. Entries gather in memory, and a worker sorts each batch into a run while the next one gathers.
 * Input that arrives in order gives runs that do not overlap, which are ingested as they are; otherwise a worker merges them.
 */
export class SortingLoader implements BulkLoader {
  private batch = new EntryPacker();
  private runs: SortedRun[] = [];
  private lastKey: Key = '';
  private isInOrder = true;
  /** Whether runs are being written only to be merged. */
  private hasDrafts = false;
  private duplicate: Key | undefined = undefined;
  /** Stays set if it fails, so that the load cannot go on without the batch. */
  private writing: Promise<void> | undefined = undefined;
  private state: 'loading' | 'finishing' | 'closed' = 'loading';

  /** `deliver` takes over the finished runs, which do not overlap. */
  constructor(
    private readonly tree: Tree,
    private readonly options: FamilyOptions,
    private readonly maxBatchBytes: number,
    private readonly deliver: (runs: readonly SortedRun[]) => void,
  ) {}

  add(key: Key, value: Buffer, expiresAtMs = 0): void {
    if (this.state !== 'loading') throw loadEnded();
    checkWrite(key, value.length);
    if (this.batch.bytes + this.batch.count * ENTRY_OVERHEAD_BYTES >= this.maxBatchBytes) {
      if (this.writing !== undefined) throw new Pending(this.writing);
      this.hasDrafts = !this.isInOrder;
      this.writing = this.writeBatch();
      // Its failure is met by the next batch, or by `finish`.
      this.writing.catch(() => {});
    }
    this.batch.add(key, value, expiresAtMs);
    this.isInOrder &&= key > this.lastKey;
    this.lastKey = key;
  }

  async finish(): Promise<Key | undefined> {
    if (this.state !== 'loading') throw loadEnded();
    this.state = 'finishing';
    try {
      await this.writing;
      this.hasDrafts = !this.isInOrder && this.runs.length > 0;
      if (this.batch.count > 0) await this.writeBatch();
      if (this.duplicate === undefined && this.hasDrafts) await this.merge();
      this.checkNotClosed();
      if (this.duplicate === undefined) this.deliver(this.runs.splice(0));
      return this.duplicate;
    } finally {
      this.close();
    }
  }

  /** Discards whatever has not been delivered. */
  close(): void {
    this.state = 'closed';
    this.batch = new EntryPacker();
    for (const { run } of this.runs.splice(0)) run.release();
  }

  private async writeBatch(): Promise<void> {
    const entries = this.batch.finish();
    this.batch = new EntryPacker();
    const written = await writeRun(this.tree, this.hasDrafts ? draftOptions(this.options) : this.options, entries);
    this.runs.push(written);
    this.duplicate ??= written.duplicate;
    this.checkNotClosed();
    this.writing = undefined;
  }

  private async merge(): Promise<void> {
    const inputs = this.runs.splice(0);
    try {
      const merged = await mergeRuns(this.tree, this.options, inputs);
      this.runs = [merged];
      this.duplicate = merged.duplicate;
    } finally {
      for (const { run } of inputs) run.release();
    }
  }

  /** The transaction may end across any wait. */
  private checkNotClosed(): void {
    if (this.state !== 'closed') return;
    this.close();
    throw loadEnded();
  }
}

/** A run that is read once, from end to end, needs no filter, and quick compression more than good. */
function draftOptions(options: FamilyOptions): FamilyOptions {
  return { ...options, compression: 'lz4', bloomFalsePositiveRate: 1 };
}

function loadEnded(): EngineError {
  return new EngineError('invalid', 'The bulk load has ended');
}
