import type { Key as StoredKey, KeyRange } from '../keys.js';
import type { Cursor } from '../reader.js';
import type { Change as StoredChange } from '../types.js';
import { toBuffer, valueOf } from './bytes.js';
import type { KeyOrder } from './key-orders.js';
import type { Change, Entry, Range } from './types.js';

/** Translates between a family's keys as its user knows them and as the engine stores them. */
export class KeyCodec<Key, Input> {
  constructor(private readonly order: KeyOrder<Key, Input>) {}

  encode(key: Key | Input): StoredKey {
    return toBuffer(this.order.encode(key), 'key').toString('latin1');
  }

  decode(key: StoredKey): Key {
    return this.order.decode(Buffer.from(key, 'latin1'));
  }

  range({ from, to }: Range<Key | Input>): KeyRange {
    return { from: from === undefined ? '' : this.encode(from), to: to === undefined ? undefined : this.encode(to) };
  }

  entry(cursor: Cursor): Entry<Key> {
    return { key: this.decode(cursor.key), value: valueOf(cursor), expiresAtMs: cursor.expiresAtMs || undefined };
  }

  change({ key, value, expiresAtMs }: StoredChange): Change<Key> {
    return { key: this.decode(key), value: value && Buffer.from(value), expiresAtMs: expiresAtMs || undefined };
  }
}
