/**
 * Finds where a key belongs in a list. It is a tree of two levels: pages of nodes, and a directory of each page's first.
 * Both keep the first eight bytes of a key beside its node's address, so a search seldom visits a node. That is its
 * whole gain over a skip list, which misses the processor's cache at nearly every step.
 */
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
export class Place {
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

  constructor(
    private readonly lists: Lists,
    private readonly head: number,
  ) {}

  /** Sets the place to just after the nodes whose keys are less than its own. */
  find(place: Place): Place {
    place.page = this.directory.countBefore(place, this.lists);
    place.position = this.pages[place.page].countBefore(place, this.lists);
    return place;
  }

  nodeBefore({ page, position }: Place): number {
    return position === 0 ? this.head : this.pages[page].nodeAt(position - 1);
  }

  nodeAfter({ page, position }: Place): number {
    if (position < this.pages[page].count) return this.pages[page].nodeAt(position);
    return page < this.directory.count ? this.directory.nodeAt(page) : this.head;
  }

  /** How many nodes are before the place. */
  rankOf({ page, position }: Place): number {
    let rank = position;
    for (let earlier = 0; earlier < page; earlier++) rank += this.pages[earlier].count;
    return rank;
  }

  insert({ page, position, high, low }: Place, node: number): void {
    const entries = this.pages[page];
    entries.insert(position, high, low, node);
    if (entries.count < MAX_PAGE_NODES) return;
    // Keys that come in order leave their pages full.
    const upper = entries.splitAt(position === MAX_PAGE_NODES - 1 ? position : MAX_PAGE_NODES / 2);
    this.pages.splice(page + 1, 0, upper);
    this.directory.insert(page, upper.words[HIGH], upper.words[LOW], upper.words[NODE]);
  }
}
