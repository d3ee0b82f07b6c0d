/** Saves manifests one at a time, for one term as leader, and is where background work waits out its failures. */
import type { EngineError } from '../errors.js';
import type { Journal } from '../journal.js';
import type { Manifest } from '../manifest/manifest.js';
import { Signal } from '../signal.js';
import type { Run } from '../sstable/run.js';
import type { Tree } from '../tree.js';

const FIRST_RETRY_MS = 50;
const MAX_RETRY_MS = 2000;

export class Publisher {
  /** Fires with each new manifest, and fails with each failed attempt at a flush or a save. */
  readonly progress = new Signal();
  /** The latest such failure, until a manifest is saved again. */
  failure: Error | undefined = undefined;
  stopped: EngineError | undefined = undefined;
  private lastSave: Promise<unknown> = Promise.resolve();
  private readonly sleepers = new Set<() => void>();

  constructor(
    private readonly tree: Tree,
    private readonly journal: Journal,
  ) {}

  /**
   * Saves and installs an edit of whatever the manifest is by then, and releases `outputs`. The manifest in force
   * keeps its files until the next is durable. It fails only when the term ends.
   */
  publish(edit: (manifest: Manifest) => Manifest, outputs: readonly Run[]): Promise<void> {
    const { tree } = this;
    const save = this.lastSave.then(async () => {
      if (this.stopped === undefined) {
        const manifest = edit(tree.manifest);
        // A save that has failed may still have landed. So it is tried again, and if the term ends the outputs stay.
        await this.persist('save the manifest', () => this.journal.save(manifest));
        this.checkRunning();
        tree.advance(manifest);
      }
      for (const run of outputs) tree.tables.release(run);
      this.checkRunning();
      this.failure = undefined;
      this.progress.fire();
    });
    this.lastSave = save.catch(() => {});
    return save;
  }

  /** Tries until `attempt` succeeds or the term ends. */
  async persist<T>(doing: string, attempt: () => Promise<T>): Promise<T> {
    for (let delayMs = FIRST_RETRY_MS; ; delayMs = Math.min(MAX_RETRY_MS, 2 * delayMs)) {
      this.checkRunning();
      try {
        return await attempt();
      } catch (error) {
        this.checkRunning();
        this.tree.host.logger.warn({ err: error, retryInMs: delayMs }, `Cannot ${doing}`);
        this.failure = error as Error;
        this.progress.fail(this.failure);
        await this.pause(delayMs);
      }
    }
  }

  checkRunning(): void {
    if (this.stopped !== undefined) throw this.stopped;
  }

  stop(reason: EngineError): void {
    this.stopped = reason;
    this.progress.fail(reason);
    for (const wake of this.sleepers) wake();
  }

  private pause(delayMs: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel();
        this.sleepers.delete(wake);
        resolve();
      };
      const cancel = this.tree.clock.after(delayMs, wake);
      this.sleepers.add(wake);
    });
  }
}
