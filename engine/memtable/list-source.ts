import { RawEntry, type Scan, type Source } from '../read/source.js';
import { LAST, NEXT, PREVIOUS, type SkipLists } from './skip-lists.js';

/** Walks one skip list, and sees only the versions with a sequence above `after` and at most `upTo`. */
export class ListSource implements Source {
  private readonly entry = new RawEntry();
  private node = 0;

  constructor(
    private readonly lists: SkipLists,
    private readonly list: number,
    private readonly after: number,
    private readonly upTo: number,
    private readonly scan: Scan,
  ) {}

  next(): RawEntry | undefined {
    const { lists } = this;
    const link = this.scan.forward ? NEXT : PREVIOUS;
    for (;;) {
      const node = this.node === 0 ? this.firstNode() : lists.words[this.node + link];
      if (node === 0 || node === this.list || this.isPastEnd(node)) return undefined;
      this.node = node;
      const version = lists.versionIn(node, this.after, this.upTo);
      if (version !== 0) return lists.load(node, version, this.entry);
    }
  }

  private firstNode(): number {
    const { lists, list } = this;
    const { from, to, forward } = this.scan;
    if (forward) return lists.words[lists.nodeBefore(list, from, 0, from.length) + NEXT];
    return to === undefined ? lists.words[list + LAST] : lists.nodeBefore(list, to, 0, to.length);
  }

  private isPastEnd(node: number): boolean {
    const { from, to, forward } = this.scan;
    if (!forward) return this.lists.compareNode(node, from, 0, from.length) < 0;
    return to !== undefined && this.lists.compareNode(node, to, 0, to.length) >= 0;
  }
}
