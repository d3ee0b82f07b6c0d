import { bytesOf, tablesOf } from '../manifest/manifest.js';
import type { Version } from '../state/version.js';
import type { Tree } from '../tree.js';
import { FlushPlan } from './flush-plan.js';
import type { Publisher } from './publisher.js';

/** Each of these makes reads or recovery slower until a flush clears it away. */
const MAX_MEMTABLES = 4;
const MAX_EDITS = 1024;
const MAX_INGESTS = 16;

/** Moves everything that is newer than the manifest into it, for all families at once. */
export class Flusher {
  flushes = 0;
  writtenBytes = 0;
  running: Promise<void> | undefined = undefined;
  private wantedSequence = 0;
  /** What the first `counted` edits of `version` come to. */
  private tally: { version?: Version; counted: number; ingests: number; bytes: number } = emptyTally();

  constructor(
    private readonly tree: Tree,
    private readonly publisher: Publisher,
    private readonly onFlushed: () => void,
  ) {}

  /** Resolves when every commit so far is in a saved manifest. */
  async flush(): Promise<void> {
    const sequence = (this.wantedSequence = this.tree.lastSequence);
    this.startIfDue();
    while (this.tree.manifest.sequence < sequence) {
      this.publisher.checkRunning();
      await this.publisher.progress.next();
    }
  }

  startIfDue(): void {
    if (this.running !== undefined || this.publisher.stopped !== undefined || !this.isDue()) return;
    this.running = this.flushOnce().then(
      () => {
        this.running = undefined;
        this.onFlushed();
        this.startIfDue();
      },
      (error: unknown) => {
        if (error !== this.publisher.stopped) throw error;
      },
    );
  }

  private isDue(): boolean {
    const { versions, options, manifest } = this.tree;
    const { memtables, edits } = versions.current;
    if (this.wantedSequence > manifest.sequence || versions.memtableBytes >= options.memtableBytes) return true;
    if (memtables.length > MAX_MEMTABLES || edits.length >= MAX_EDITS) return true;
    if (edits.length === 0) return false;
    const { ingests, bytes } = this.tallyEdits(versions.current);
    return ingests >= MAX_INGESTS || bytes >= options.memtableBytes;
  }

  /** Ingested tables are not compacted, and the files of a dropped family are not freed, until a flush. */
  private tallyEdits(version: Version): { ingests: number; bytes: number } {
    if (this.tally.version !== version) this.tally = { ...emptyTally(), version };
    const { tally } = this;
    for (; tally.counted < version.edits.length; tally.counted++) {
      const { ingests, familyChanges } = version.edits[tally.counted];
      const dropped = familyChanges
        .filter(({ kind }) => kind === 'drop')
        .flatMap(({ id }) => version.manifest.families.find((family) => family.id === id) ?? []);
      tally.ingests += ingests.length;
      tally.bytes += bytesOf([...ingests.flatMap(({ tables }) => tables), ...dropped.flatMap(tablesOf)]);
    }
    return tally;
  }

  private async flushOnce(): Promise<void> {
    const { tree, publisher } = this;
    const cut = tree.cut();
    const plan = new FlushPlan(cut, tree.now());
    const { merged, runs, writtenBytes } = await publisher.persist('flush the memtables', async () => {
      await tree.whenVisible(cut.sequence);
      publisher.checkRunning();
      return tree.jobs.run(plan.work);
    });
    await publisher.publish((manifest) => plan.manifest(manifest, merged), runs);
    this.flushes++;
    this.writtenBytes += writtenBytes;
    tree.host.logger.debug({ sequence: cut.sequence, writtenBytes }, 'Flushed the memtables');
  }
}

function emptyTally(): { counted: number; ingests: number; bytes: number } {
  return { counted: 0, ingests: 0, bytes: 0 };
}
