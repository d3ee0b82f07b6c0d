/**
 * Deletes what no retained state needs. Whatever is garbage stays garbage, so a collector that is paused in the middle
 * of a round, and replaced, does no harm when it goes on.
 *
 * Fences and the manifests that open epochs stay for ever. They are what a primary runs into, however long it slept.
 */
import { messageOf } from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import type { Lifetime } from '../flow/lifetime.js';
import { forEachAtOnce } from '../flow/limiter.js';
import { isNumberedName, numberedName } from '../log/encoding.js';
import { manifestKey, opensEpoch } from '../log/manifests.js';
import { FENCE_BYTES } from '../log/segment.js';
import type { ObjectKey } from '../store/object-store.js';
import { ManifestIndex } from './manifest-index.js';
import { readPins, removePin } from './pins.js';
import { retainedManifests } from './retention.js';

const ROUNDS_PER_GRACE = 6;
const MIN_INTERVAL_MS = 250;
const MAX_INTERVAL_MS = 600_000;
const REQUESTS_AT_ONCE = 8;
/** Any node may be in the middle of using a scratch object, however short the grace for SSTables is. */
const SCRATCH_GRACE_MS = 3_600_000;
/** A bucket may have had folders of these names before it had a database. Only names of our own forms are deleted. */
const TABLE_NAME = /^(\d{10}-)?([\da-f]{12}|[\da-f]{16})(-\d+){1,2}$/;
const SCRATCH_NAME = /^([\da-f]{16}|draft-[\da-f-]{36})$/;

export class Collector {
  private readonly manifests: ManifestIndex;
  /** When each file was first found unneeded. A new primary starts the count again. */
  private unneededSinceMs = new Map<ObjectKey, number>();

  constructor(
    private readonly context: NodeContext,
    private readonly term: Lifetime,
  ) {
    this.manifests = new ManifestIndex(context.bucket);
  }

  start(): void {
    const { host, options } = this.context;
    const intervalMs = Math.min(
      MAX_INTERVAL_MS,
      Math.max(MIN_INTERVAL_MS, options.collectionGraceMs / ROUNDS_PER_GRACE),
    );
    const warn = (error: unknown): void => host.logger.warn({}, `Collection is put off. ${messageOf(error)}`);
    this.term.repeat(intervalMs, () => this.collect(), warn);
  }

  private async collect(): Promise<void> {
    const { host, bucket, engine, standing, options } = this.context;
    // The order matters. A file that the engine has let go of is in no manifest later than those listed after that,
    // and if those show no newer epoch, no file listed before them is another primary's.
    const idleTables = (await bucket.names('sst')).filter((name) => TABLE_NAME.test(name) && !engine.usesFile(name));
    const scratch = (await bucket.names('scratch')).filter((name) => SCRATCH_NAME.test(name));
    const manifests = await this.manifests.list();
    this.term.check();
    if (manifests.at(-1)?.epoch !== standing.manifest.epoch) return;

    // Replicas that are a little behind need the log too, however short the history is.
    const retentionMs = Math.max(options.historyRetentionMs, options.collectionGraceMs);
    const retained = retainedManifests(manifests, host.clock.now(), retentionMs);
    const start = retained[0].position;
    const spent = manifests.filter((manifest) => !retained.includes(manifest) && !opensEpoch(manifest));
    await this.remove(spent.map(({ number }) => manifestKey(number)));
    await this.removeSegmentsBefore(start.slot);

    standing.ingested = standing.ingested.filter(({ sequence }) => sequence > start.sequence);
    // Pins are listed only now: see `pins.ts`.
    const pins = await readPins(bucket);
    const expired = pins.filter(({ expiresAtMs = Infinity }) => expiresAtMs <= host.clock.now());
    for (const pin of expired) await removePin(bucket, pin);
    const named = [...retained, ...pins].flatMap(({ files }) => files);
    const needed = new Set([...named, ...standing.ingested.map(({ name }) => name)]);
    await this.removeAfterGrace([
      ...idleTables.filter((name) => !needed.has(name)).map((name) => `sst/${name}` as const),
      ...scratch.map((name) => `scratch/${name}` as const),
    ]);
  }

  private async removeSegmentsBefore(slot: number): Promise<void> {
    const end = numberedName(slot);
    for await (const page of this.context.bucket.pages('wal')) {
      const spent = page.filter(({ name, bytes }) => isNumberedName(name) && name < end && bytes !== FENCE_BYTES);
      await this.remove(spent.map(({ name }) => `wal/${name}` as const));
      if (page.some(({ name }) => name >= end)) return;
    }
  }

  private async removeAfterGrace(unneeded: readonly ObjectKey[]): Promise<void> {
    const { host, options } = this.context;
    const nowMs = host.clock.now();
    this.unneededSinceMs = new Map(unneeded.map((key) => [key, this.unneededSinceMs.get(key) ?? nowMs]));
    const graceMs = (key: ObjectKey): number => (key.startsWith('sst/') ? options.collectionGraceMs : SCRATCH_GRACE_MS);
    await this.remove(unneeded.filter((key) => nowMs - this.unneededSinceMs.get(key)! >= graceMs(key)));
  }

  private async remove(keys: readonly ObjectKey[]): Promise<void> {
    await forEachAtOnce(keys, REQUESTS_AT_ONCE, (key) => {
      this.term.check();
      return this.context.bucket.remove(key);
    });
    this.term.check();
  }
}
