import { type Key as StoredKey, keyAfter, type KeyRange } from '../keys.js';
import type { Cursor as StoredCursor, Direction } from '../reader.js';
import type { KeyCodec } from './key-codec.js';
import type { Cursor, Entry } from './types.js';

/** The transaction under a cursor. */
export interface CursorSource {
  /** Runs `step` in its turn, until it no longer has to wait. `isUndisturbed` says that `owner` also had the last turn. */
  inTurn<T>(owner: object, step: (isUndisturbed: boolean) => T): Promise<T>;
  open(range: KeyRange, direction: Direction): StoredCursor;
}

/** Turns the engine's one-way cursors into one that goes both ways, by opening another at each seek or turn. */
export class TwoWayCursor<Key, Input> implements Cursor<Key, Input> {
  /** The current key, or the direction in which the cursor has run off the range. */
  private position: { readonly key: StoredKey } | Direction | undefined = undefined;
  private walk: { readonly entries: StoredCursor; readonly direction: Direction } | undefined = undefined;

  constructor(
    private readonly source: CursorSource,
    private readonly codec: KeyCodec<Key, Input>,
    private readonly range: KeyRange,
  ) {}

  first(): Promise<Entry<Key> | undefined> {
    return this.jump('forward', this.range);
  }

  last(): Promise<Entry<Key> | undefined> {
    return this.jump('backward', this.range);
  }

  async seek(key: Key | Input): Promise<Entry<Key> | undefined> {
    return this.jump('forward', this.rangeFrom(this.codec.encode(key)));
  }

  async seekForPrevious(key: Key | Input): Promise<Entry<Key> | undefined> {
    return this.jump('backward', this.rangeTo(keyAfter(this.codec.encode(key))));
  }

  next(): Promise<Entry<Key> | undefined> {
    return this.move('forward');
  }

  previous(): Promise<Entry<Key> | undefined> {
    return this.move('backward');
  }

  private jump(direction: Direction, range: KeyRange): Promise<Entry<Key> | undefined> {
    return this.source.inTurn(this, () => this.land(this.source.open(range, direction), direction));
  }

  private move(direction: Direction): Promise<Entry<Key> | undefined> {
    return this.source.inTurn(this, (isUndisturbed) => {
      const { position, walk } = this;
      if (position === direction) return undefined;
      if (isUndisturbed && walk?.direction === direction) return this.land(walk.entries, direction);
      if (typeof position !== 'object') return this.land(this.source.open(this.range, direction), direction);
      const beyond = direction === 'forward' ? this.rangeFrom(keyAfter(position.key)) : this.rangeTo(position.key);
      return this.land(this.source.open(beyond, direction), direction);
    });
  }

  private land(entries: StoredCursor, direction: Direction): Entry<Key> | undefined {
    this.walk = undefined;
    const found = entries.next();
    this.walk = { entries, direction };
    this.position = found ? { key: entries.key } : direction;
    return found ? this.codec.entry(entries) : undefined;
  }

  private rangeFrom(key: StoredKey): KeyRange {
    const { from, to } = this.range;
    return { from: key > from ? key : from, to };
  }

  private rangeTo(key: StoredKey): KeyRange {
    const { from, to } = this.range;
    return { from, to: to === undefined || key < to ? key : to };
  }
}
