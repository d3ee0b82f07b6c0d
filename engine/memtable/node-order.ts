/**
 * The order of a list's nodes. It is a tree of two levels: pages of nodes, and a directory of each page's first.
 * Both keep the first eight bytes of a key beside its node's address, so a search seldom visits a node. That is its
 * whole gain over a skip list, which misses the processor's cache at nearly every step.
 */
import type { Scan } from '../read/source.js';
import type { NodeFeed } from './list-source.js';
import type { Lists } from './lists.js';

const MAX_PAGE_NODES = 64;
const INITIAL_NODES = 4;

/** The words of an entry. */
const HIGH = 0;
const LOW = 1;
const NODE = 2;
const ENTRY_WORDS = 3;

/** What a node costs here, in a page that is half full. */
export const ORDER_BYTES_PER_NODE = 2 * ENTRY_WORDS * 4;

/** A key that is being looked for, and where the last search left it. */
class Place {
  key: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  high = 0;
  low = 0;
  page = 0;
  position = 0;

  aim(key: Buffer, start: number, end: number): this {
    this.key = key;
    this.start = start;
    this.end = end;
    this.high = wordOf(key, start, end);
    this.low = wordOf(key, start + 4, end);
    return this;
  }
}

/** Searches are synchronous, so one serves them all. */
const place = new Place();

/** Four bytes, padded with zeros, as a signed number that sorts as they do. */
function wordOf(key: Buffer, start: number, end: number): number {
  let word = 0;
  for (let at = start; at < start + 4; at++) word = (word << 8) | (at < end ? key[at] : 0);
  return word ^ (1 << 31);
}

class Entries {
  constructor(
    public words = new Int32Array(INITIAL_NODES * ENTRY_WORDS),
    public count = 0,
  ) {}

  nodeAt(position: number): number {
    return this.words[position * ENTRY_WORDS + NODE];
  }

  countBefore({ key, start, end, high, low }: Place, lists: Lists): number {
    const { words } = this;
    let first = 0;
    let last = this.count;
    while (first < last) {
      const middle = (first + last) >>> 1;
      const at = middle * ENTRY_WORDS;
      let isBefore: boolean;
      if (words[at + HIGH] !== high) isBefore = words[at + HIGH] < high;
      else if (words[at + LOW] !== low) isBefore = words[at + LOW] < low;
      else isBefore = lists.compareNode(words[at + NODE], key, start, end) < 0;
      if (isBefore) first = middle + 1;
      else last = middle;
    }
    return first;
  }

  insert(position: number, high: number, low: number, node: number): void {
    const at = position * ENTRY_WORDS;
    const end = this.count++ * ENTRY_WORDS;
    if (end === this.words.length) this.words = copyOf(this.words, 2 * end);
    const { words } = this;
    if (at < end) words.copyWithin(at + ENTRY_WORDS, at, end);
    words[at + HIGH] = high;
    words[at + LOW] = low;
    words[at + NODE] = node;
  }

  /** Moves the entries from `position` on to a page of their own. */
  splitAt(position: number): Entries {
    const moved = new Entries(
      copyOf(this.words.subarray(position * ENTRY_WORDS), this.words.length),
      this.count - position,
    );
    this.count = position;
    return moved;
  }
}

function copyOf(words: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const copy = new Int32Array(length);
  copy.set(words);
  return copy;
}

export class NodeOrder {
  private readonly pages = [new Entries()];
  /** The first entry of every page but the first. */
  private readonly directory = new Entries();

  constructor(private readonly lists: Lists) {}

  /** The node's key is not in the list yet. */
  add(node: number): void {
    const { page, position, high, low } = this.findNode(node);
    const entries = this.pages[page];
    entries.insert(position, high, low, node);
    if (entries.count < MAX_PAGE_NODES) return;
    // Keys that come in order leave their pages full.
    const upper = entries.splitAt(position === MAX_PAGE_NODES - 1 ? position : MAX_PAGE_NODES / 2);
    this.pages.splice(page + 1, 0, upper);
    this.directory.insert(page, upper.words[HIGH], upper.words[LOW], upper.words[NODE]);
  }

  countBefore(key: Buffer): number {
    const { page, position } = this.find(key, 0, key.length);
    let count = position;
    for (let earlier = 0; earlier < page; earlier++) count += this.pages[earlier].count;
    return count;
  }

  toArray(): Int32Array {
    const nodes = new Int32Array(this.pages.reduce((sum, { count }) => sum + count, 0));
    let filled = 0;
    for (const page of this.pages) for (let at = 0; at < page.count; at++) nodes[filled++] = page.nodeAt(at);
    return nodes;
  }

  /** Nothing if the range has no node. Of the nodes that are added during the walk, it may give any, even outside the range. */
  walk({ from, to, forward }: Scan): NodeFeed | undefined {
    const first = this.nodeAt(this.find(from, 0, from.length), 0);
    const below = this.nodeAt(place, -1);
    const last = to === undefined ? this.lastNode() : this.nodeAt(this.find(to, 0, to.length), -1);
    if (last === below) return undefined;
    return forward ? this.feed(first, last, 1) : this.feed(last, first, -1);
  }

  /** Pages change between batches, so each finds its place again. */
  private feed(first: number, last: number, step: 1 | -1): NodeFeed {
    let next = first;
    return (batch, wanted) => {
      let count = 0;
      if (next !== 0) this.findNode(next);
      for (; next !== 0 && count < wanted; next = next === last ? 0 : this.nodeAt(place, step)) batch[count++] = next;
      return count;
    };
  }

  /** The place after the nodes whose keys are less. */
  private find(key: Buffer, start: number, end: number): Place {
    place.page = this.directory.countBefore(place.aim(key, start, end), this.lists);
    place.position = this.pages[place.page].countBefore(place, this.lists);
    return place;
  }

  private findNode(node: number): Place {
    const { lists } = this;
    return this.find(lists.bytes, lists.keyStart(node), lists.keyEnd(node));
  }

  /** Moves the place by `step`, and gives the node that is then just after it, or 0 beyond the list's ends. */
  private nodeAt(at: Place, step: -1 | 0 | 1): number {
    const { pages } = this;
    at.position += step;
    if (at.position < 0) {
      if (at.page === 0) return 0;
      at.position += pages[--at.page].count;
    }
    while (at.position >= pages[at.page].count) {
      if (at.page === pages.length - 1) return 0;
      at.position -= pages[at.page++].count;
    }
    return pages[at.page].nodeAt(at.position);
  }

  private lastNode(): number {
    const page = this.pages[this.pages.length - 1];
    return page.nodeAt(page.count - 1);
  }
}
