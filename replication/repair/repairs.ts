/** When a node checks itself: a paced scrub now and then, and cheap looks at the bucket and the disk in between. */
import { messageOf, reserveBytesFor } from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { Lifetime } from '../flow/lifetime.js';
import { isInherited } from '../store/branch-layout.js';
import { scrubLog } from './log-check.js';
import { type ScrubbedNode, Scrubber } from './scrubber.js';

/** A server that is restarted more often than its interval must still be scrubbed. */
const FIRST_SCRUB_MS = 600_000;
const LISTING_INTERVAL_MS = 60_000;
const DISK_INTERVAL_MS = 1000;

export interface RepairOptions {
  /** From the end of one scrub to the start of the next; 0 for none. */
  readonly scrubIntervalMs: number;
  readonly scrubBytesPerSecond: number;
}

export const DEFAULT_REPAIR_OPTIONS: RepairOptions = {
  scrubIntervalMs: 24 * 3_600_000,
  scrubBytesPerSecond: 8 * 2 ** 20,
};

export class Repairs {
  private readonly lifetime: Lifetime;
  private readonly scrubber: Scrubber;

  /** `context` is absent for a plain directory. */
  constructor(
    private readonly node: ScrubbedNode,
    private readonly context: NodeContext | undefined,
    { scrubIntervalMs, scrubBytesPerSecond }: RepairOptions,
  ) {
    const { host, engine } = node;
    this.lifetime = new Lifetime(host.clock);
    this.scrubber = new Scrubber(node, this.lifetime);
    const warn = (error: unknown) => host.logger.warn({}, `A check is put off. ${messageOf(error)}`);
    if (scrubIntervalMs > 0) {
      const firstMs = Math.min(FIRST_SCRUB_MS, scrubIntervalMs);
      this.lifetime.repeat(scrubIntervalMs, () => this.scrub(scrubBytesPerSecond), warn, firstMs);
    }
    if (context === undefined) return;
    this.lifetime.repeat(LISTING_INTERVAL_MS, () => this.findMissingObjects(context), warn);
    this.lifetime.repeat(DISK_INTERVAL_MS, () => context.cache.giveWay(reserveBytesFor(engine.tree.options)), warn);
  }

  /** Checks everything, by default at full speed. Returns how many faults are left. */
  async scrub(bytesPerSecond = Infinity): Promise<number> {
    const isLogWhole = this.context === undefined || (await scrubLog(this.context));
    return (await this.scrubber.scrub(bytesPerSecond)) + (isLogWhole ? 0 : 1);
  }

  stop(): void {
    this.lifetime.end(new Error('The node is closing'));
  }

  /** The sooner a loss is seen, the likelier it is that the local copy is still there. */
  private async findMissingObjects({ bucket, cache }: NodeContext): Promise<void> {
    const { engine } = this.node;
    if (!engine.writable) return;
    const expected = engine.files().filter(({ name }) => cache.isUploaded(name) && !isInherited(name));
    const sizes = new Map<string, number>();
    for await (const page of bucket.pages('sst')) for (const { name, bytes } of page) sizes.set(name, bytes);
    const suspects = new Set(expected.flatMap(({ name, bytes }) => (sizes.get(name) === bytes ? [] : name)));
    if (suspects.size > 0) await this.scrubber.scrub(Infinity, (name) => suspects.has(name));
  }
}
