/** Bytes, one to a character (latin1). Strings compare with `<` and hash in a `Map` far faster than buffers do. */
export type Key = string;

export interface KeyRange {
  /** Inclusive; the empty key is before all others. */
  readonly from: Key;
  /** Exclusive; `undefined` is after all keys. */
  readonly to: Key | undefined;
}

export const ALL_KEYS: KeyRange = { from: '', to: undefined };

/** The first key after `key`. */
export function keyAfter(key: Key): Key {
  return key + '\0';
}

/** The first key after all those that start with `prefix`, if there is one. */
export function prefixEnd(prefix: Key): Key | undefined {
  let last = prefix.length - 1;
  while (last >= 0 && prefix.charCodeAt(last) === 0xff) last--;
  return last < 0 ? undefined : prefix.slice(0, last) + String.fromCharCode(prefix.charCodeAt(last) + 1);
}

export function prefixRange(prefix: Key): KeyRange {
  return { from: prefix, to: prefixEnd(prefix) };
}
