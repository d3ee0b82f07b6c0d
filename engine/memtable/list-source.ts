import { RawEntry, type Source } from '../read/source.js';
import { type Lists, NEXT, PREVIOUS } from './lists.js';

/** The sequences above `after`, up to and including `upTo`. */
export interface Sequences {
  readonly after: number;
  readonly upTo: number;
}

/**
 * Walks the nodes of a list that lie between two others, and sees only the versions of some sequences. Nodes that are
 * added meanwhile have none of those, so no key is compared with the bounds.
 */
export class ListSource implements Source {
  private readonly entry = new RawEntry();
  private readonly link: number;
  private readonly stop: number;
  private node: number;

  constructor(
    private readonly lists: Lists,
    private readonly sequences: Sequences,
    below: number,
    above: number,
    forward: boolean,
  ) {
    this.link = forward ? NEXT : PREVIOUS;
    this.node = forward ? below : above;
    this.stop = forward ? above : below;
  }

  next(): RawEntry | undefined {
    const { lists, sequences } = this;
    for (;;) {
      const node = lists.words[this.node + this.link];
      if (node === this.stop) return undefined;
      this.node = node;
      const version = lists.versionIn(node, sequences.after, sequences.upTo);
      if (version !== 0) return lists.load(node, version, this.entry);
    }
  }
}
