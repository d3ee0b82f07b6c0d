import type { Engine, Host } from '../engine/index.js';
import type { TableCache } from './directory/table-cache.js';
import type { Tail } from './directory/tail.js';
import type { Owner } from './log/manifests.js';
import type { Standing } from './log/standing.js';
import type { BucketOptions } from './settings.js';
import type { Bucket } from './store/bucket.js';

/** The parts of a node that last through every change of role. */
export interface NodeContext {
  readonly host: Host;
  readonly options: BucketOptions;
  readonly self: Owner;
  readonly bucket: Bucket;
  readonly cache: TableCache;
  readonly tail: Tail;
  readonly engine: Engine;
  readonly standing: Standing;
}
