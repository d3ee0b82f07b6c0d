import { compareBytes, readKey } from '../format/bytes.js';
import type { Key } from '../keys.js';
import type { RawEntry, Source } from './source.js';

interface Input {
  readonly source: Source;
  /** Lower is newer. */
  readonly age: number;
  entry: RawEntry | undefined;
}

/** Merges sources that are given newest first. Of the entries for one key, only the newest comes out. */
export class MergedSource implements Source {
  /** The first key that was found in two sources. */
  duplicate: Key | undefined = undefined;
  /** Inputs with an entry to give, each of a different key. The last is next. */
  private readonly ready: Input[] = [];
  /** Inputs that have to move on first. One that throws `Pending` stays here. */
  private readonly spent: Input[];
  private readonly sign: number;

  constructor(sources: readonly Source[], forward: boolean) {
    this.spent = sources.map((source, age) => ({ source, age, entry: undefined }));
    this.sign = forward ? 1 : -1;
  }

  next(): RawEntry | undefined {
    const { ready, spent } = this;
    while (spent.length > 0) {
      const input = spent[spent.length - 1];
      input.entry = input.source.next();
      spent.pop();
      if (input.entry !== undefined) this.enqueue(input, input.entry);
    }
    const first = ready.pop();
    if (first === undefined) return undefined;
    spent.push(first);
    return first.entry;
  }

  private enqueue(input: Input, { buffer, keyStart, keyEnd }: RawEntry): void {
    const { ready } = this;
    let low = 0;
    let high = ready.length;
    // An input that has just been first is likely to be first again, so the search starts at that end.
    for (let middle = high - 1; low < high; middle = (low + high) >>> 1) {
      const other = ready[middle].entry!;
      const order = this.sign * compareBytes(buffer, keyStart, keyEnd, other.buffer, other.keyStart, other.keyEnd);
      if (order === 0) return this.keepNewer(input, middle);
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    ready.push(input);
    for (let i = ready.length - 1; i > low; i--) ready[i] = ready[i - 1];
    ready[low] = input;
  }

  private keepNewer(input: Input, position: number): void {
    const rival = this.ready[position];
    const { buffer, keyStart, keyEnd } = rival.entry!;
    this.duplicate ??= readKey(buffer, keyStart, keyEnd);
    this.ready[position] = input.age < rival.age ? input : rival;
    this.spent.push(input.age < rival.age ? rival : input);
  }
}
