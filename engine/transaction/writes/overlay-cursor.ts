import { NO_BYTES } from '../../format/bytes.js';
import type { Key } from '../../keys.js';
import { type Cursor, type Direction, type Entry, isLive, type StoredEntry } from '../../reader.js';
import { precedes } from '../ranges.js';

/** A version of a key, which may be its deletion. */
export type Version = Omit<StoredEntry, 'sequence'>;

/** A plain cursor will do, since it shows no deletions. */
export type VersionCursor = Cursor & Partial<Version>;

/** A cursor that shows entries which others have found. */
export abstract class RelayCursor implements VersionCursor {
  key: Key = '';
  buffer: Buffer = NO_BYTES;
  start = 0;
  end = 0;
  expiresAtMs = 0;
  deleted = false;

  abstract next(): boolean;

  protected show(key: Key, entry: Entry): true {
    this.key = key;
    this.buffer = entry.buffer;
    this.start = entry.start;
    this.end = entry.end;
    this.expiresAtMs = entry.expiresAtMs;
    return true;
  }
}

/** Lays a transaction's writes over what is committed. Of layers that have the same key, the first counts. */
export class OverlayCursor extends RelayCursor {
  /** Which layers have to move before they are compared again. It lets `next` resume after a `Pending`. */
  private readonly spent: boolean[];

  constructor(
    private readonly layers: VersionCursor[],
    private readonly direction: Direction,
    private readonly nowMs: number,
  ) {
    super();
    this.spent = layers.map(() => true);
  }

  next(): boolean {
    const { layers, spent } = this;
    for (this.advance(); layers.length > 0; this.advance()) {
      let first = layers[0];
      for (const layer of layers) if (precedes(layer.key, first.key, this.direction)) first = layer;
      for (let index = 0; index < layers.length; index++) spent[index] = layers[index].key === first.key;
      if (isLive({ deleted: first.deleted === true, expiresAtMs: first.expiresAtMs }, this.nowMs))
        return this.show(first.key, first);
    }
    return false;
  }

  private advance(): void {
    const { layers, spent } = this;
    for (let index = layers.length - 1; index >= 0; index--) {
      if (!spent[index]) continue;
      if (layers[index].next()) {
        spent[index] = false;
      } else {
        layers.splice(index, 1);
        spent.splice(index, 1);
      }
    }
  }
}
