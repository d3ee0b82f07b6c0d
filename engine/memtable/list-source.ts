import { RawEntry, type Source } from '../read/source.js';
import type { Lists } from './lists.js';

/** Small at first, for a reader that wants one key. */
const FIRST_BATCH_NODES = 4;
const MAX_BATCH_NODES = 64;

/** The sequences above `after`, up to and including `upTo`. */
export interface Sequences {
  readonly after: number;
  readonly upTo: number;
}

/** Puts the next nodes of a walk into `batch`, and says how many: at most `wanted`, and 0 at the end. */
export type NodeFeed = (batch: number[], wanted: number) => number;

export function feedOf(nodes: Int32Array): NodeFeed {
  let taken = 0;
  return (batch, wanted) => {
    let count = 0;
    while (count < wanted && taken < nodes.length) batch[count++] = nodes[taken++];
    return count;
  };
}

/**
 * Gives the versions that some nodes have among some sequences. Those lie all over the memtable, so they are looked up
 * a batch at a time, which lets the processor wait for many of them at once.
 */
export class ListSource implements Source {
  private readonly entry = new RawEntry();
  private readonly nodes: number[] = [];
  private readonly versions: number[] = [];
  private wanted = FIRST_BATCH_NODES;
  private count = 0;
  private position = 0;

  constructor(
    private readonly lists: Lists,
    private readonly sequences: Sequences,
    private readonly feed: NodeFeed,
  ) {}

  next(): RawEntry | undefined {
    while (this.position < this.count || this.refill()) {
      const at = this.position++;
      if (this.versions[at] !== 0) return this.lists.load(this.nodes[at], this.versions[at], this.entry);
    }
    return undefined;
  }

  private refill(): boolean {
    const { lists, nodes, versions } = this;
    const { after, upTo } = this.sequences;
    const count = (this.count = this.feed(nodes, this.wanted));
    this.position = 0;
    this.wanted = Math.min(MAX_BATCH_NODES, this.wanted * 4);
    for (let at = 0; at < count; at++) versions[at] = lists.newestVersion(nodes[at]);
    for (let at = 0; at < count; at++) versions[at] = lists.versionIn(versions[at], after, upTo);
    return count > 0;
  }
}
