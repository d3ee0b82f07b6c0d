import { manifestFiles } from '../../engine/index.js';
import { forEachAtOnce } from '../flow/limiter.js';
import { type BucketManifest, listedButUnreadable, manifestNumbers, readManifest } from '../log/manifests.js';
import type { Bucket } from '../store/bucket.js';
import { type Moment, momentOf } from './archive.js';

const REQUESTS_AT_ONCE = 8;

export interface ManifestSummary extends Pick<BucketManifest, 'number' | 'epoch' | 'writtenAtMs' | 'position'> {
  readonly moment: Moment;
  readonly files: readonly string[];
}

/** What matters of each manifest in a bucket. Manifests never change, so each is read once. */
export class ManifestIndex {
  private summaries = new Map<number, ManifestSummary>();

  constructor(private readonly bucket: Bucket) {}

  /** Oldest first, as one listing showed them. */
  async list(): Promise<ManifestSummary[]> {
    for (let missing: number | undefined; ;) {
      const numbers = await manifestNumbers(this.bucket);
      const summaries = new Map<number, ManifestSummary>();
      await forEachAtOnce(numbers, REQUESTS_AT_ONCE, async (number) => {
        const summary = this.summaries.get(number) ?? summarise(await readManifest(this.bucket, number));
        if (summary !== undefined) summaries.set(number, summary);
      });
      this.summaries = summaries;
      // One that has been collected since the listing is not in the next.
      const gone = numbers.find((number) => !summaries.has(number));
      if (gone === undefined) return numbers.map((number) => summaries.get(number)!);
      if (gone === missing) throw listedButUnreadable(this.bucket, gone);
      missing = gone;
    }
  }
}

function summarise(manifest: BucketManifest | undefined): ManifestSummary | undefined {
  if (manifest === undefined) return undefined;
  const { number, epoch, writtenAtMs, position, state } = manifest;
  const files = manifestFiles(state).map(({ name }) => name);
  return { number, epoch, writtenAtMs, position, moment: momentOf(state), files };
}
