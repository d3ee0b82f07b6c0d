/** What an engine does only while it leads: it feeds the journal, flushes and compacts. One lasts for one term. */
import { Compactor } from './compaction/compactor.js';
import { Flusher } from './compaction/flusher.js';
import { Publisher } from './compaction/publisher.js';
import { Throttle } from './compaction/throttle.js';
import { EngineError } from './errors.js';
import type { Journal, LogRecord } from './journal.js';
import { Pending } from './pending.js';
import type { Tree } from './tree.js';

/** Writers slow down from the first figure. They stop at the second for memtables, and crawl for fresh runs. */
const MEMTABLES_IN_USE = { least: 1.5, most: 3 };
const FRESH_RUNS = { least: 8, most: 32 };

export class Leader {
  readonly flusher: Flusher;
  readonly compactor: Compactor;
  readonly throttle: Throttle;
  private readonly publisher: Publisher;

  constructor(
    private readonly tree: Tree,
    readonly journal: Journal,
  ) {
    this.publisher = new Publisher(tree, journal);
    this.compactor = new Compactor(tree, this.publisher);
    this.flusher = new Flusher(tree, this.publisher, () => this.compactor.wake());
    this.throttle = new Throttle(tree.clock);
  }

  start(): void {
    this.flusher.startIfDue();
    this.compactor.wake();
  }

  admit(bytes: number): void {
    const { versions, options } = this.tree;
    const memory = shareOf(versions.memtableBytes / options.memtableBytes, MEMTABLES_IN_USE);
    if (memory >= 1) {
      const { failure, progress } = this.publisher;
      if (failure !== undefined) throw refusal(failure);
      throw new Pending(progress.next().catch(() => {}));
    }
    this.journal.admit(bytes);
    this.throttle.admit(bytes, Math.max(memory, shareOf(this.compactor.backlogRuns, FRESH_RUNS)));
  }

  append(record: LogRecord): void {
    this.journal.append(record);
    this.flusher.startIfDue();
  }

  async republish(): Promise<void> {
    await this.flusher.flush();
    await this.publisher.publish((manifest) => ({ ...manifest }), []);
  }

  /** Resolves when no flush or compaction is running or due. */
  async idle(): Promise<void> {
    while (this.flusher.running !== undefined || this.compactor.rounds > 0) {
      this.publisher.checkRunning();
      await this.settled();
    }
  }

  /** Nothing is installed from now on. Resolves when the work in hand has ended. */
  async stop(reason: EngineError): Promise<void> {
    this.publisher.stop(reason);
    this.compactor.stop();
    await this.settled();
  }

  private async settled(): Promise<void> {
    await Promise.all([this.flusher.running, this.compactor.lastRound]);
  }
}

function refusal(cause: Error): EngineError {
  const code = cause instanceof EngineError && cause.code === 'disk-full' ? 'disk-full' : 'unavailable';
  return new EngineError(code, `The memtables are full and cannot be flushed. ${cause.message}`, { cause });
}

function shareOf(value: number, { least, most }: { least: number; most: number }): number {
  return (value - least) / (most - least);
}
