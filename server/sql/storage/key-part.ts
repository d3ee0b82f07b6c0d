/**
 * One column of a key. No value's encoding is the start of another's, so parts can be strung together, and inverting
 * the bytes reverses the order. A column that may be NULL has a marker first, which puts NULL before every value.
 */
import type { Key } from '../../../engine/index.js';
import type { IndexPart, TableDefinition } from '../catalog/schema.js';
import { firstCharacters, isBinary, keyDecoder, keyEncoder, keySkipper } from '../values/index.js';
import type { SqlType } from '../values/type.js';
import type { Value } from '../values/value.js';
import type { KeyPart } from './types.js';

const NULL_MARKER = '\x00';
const VALUE_MARKER = '\x01';

export interface KeyCursor {
  key: Key;
  offset: number;
}

export class KeyPartCodec implements KeyPart {
  readonly column: number;
  readonly descending: boolean;
  readonly truncated: boolean;
  readonly nullable: boolean;
  readonly type: SqlType;
  private readonly prefixLength: number | undefined;
  private readonly encodeValue: ReturnType<typeof keyEncoder>;
  private readonly decodeValue: ReturnType<typeof keyDecoder>;
  private readonly skipValue: ReturnType<typeof keySkipper>;

  constructor({ columns }: TableDefinition, { columnId, descending, prefixLength }: IndexPart) {
    this.column = columns.findIndex(({ id }) => id === columnId);
    this.descending = descending;
    this.truncated = prefixLength !== undefined;
    this.nullable = columns[this.column].nullable;
    this.type = columns[this.column].type;
    this.prefixLength = prefixLength;
    this.encodeValue = keyEncoder(this.type, prefixLength);
    this.decodeValue = this.truncated ? undefined : keyDecoder(this.type);
    this.skipValue = keySkipper(this.type);
  }

  /** Whether the key gives the value back. Collation weights do not. */
  get isReversible(): boolean {
    return this.decodeValue !== undefined;
  }

  /** The part of a value that the key stands for. */
  kept(value: NonNullable<Value>): NonNullable<Value> {
    const { prefixLength } = this;
    if (prefixLength === undefined || typeof value !== 'string') return value;
    return isBinary(this.type) ? value.slice(0, prefixLength) : firstCharacters(value, prefixLength);
  }

  encode(value: Value): Key {
    let key = NULL_MARKER;
    if (value !== null) {
      key = this.encodeValue(value);
      if (this.nullable) key = VALUE_MARKER + key;
    }
    return this.descending ? inverted(key) : key;
  }

  /** Moves the cursor past the part. Gives `undefined` unless the value is `wanted`, which needs a reversible part. */
  read(cursor: KeyCursor, wanted: boolean): Value | undefined {
    const { key } = cursor;
    if (this.descending) cursor.key = inverted(key);
    let value: Value | undefined;
    if (this.nullable && cursor.key[cursor.offset++] === NULL_MARKER) value = null;
    else if (wanted) value = this.decodeValue?.(cursor);
    else cursor.offset = this.skipValue(cursor.key, cursor.offset);
    cursor.key = key;
    return value;
  }
}

function inverted(key: Key): Key {
  let result = '';
  for (let at = 0; at < key.length; at++) result += String.fromCharCode(key.charCodeAt(at) ^ 0xff);
  return result;
}
