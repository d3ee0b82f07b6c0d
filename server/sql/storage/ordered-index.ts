/**
 * What an index keeps for a row.
 *
 * | Index                | Key                            | Value                       |
 * | -------------------- | ------------------------------ | --------------------------- |
 * | primary              | its parts, or a hidden row id  | the row                     |
 * | unique, without NULL | its parts                      | varint 0, the primary key   |
 * | any other            | its parts, the primary key     | varint primary key's length |
 *
 * So two rows clash in a unique index exactly when they have the same key, and one locked point read settles it.
 */
import { type Entry, type FamilyId, type Key, type KeyRange, prefixEnd, prefixRange } from '../../../engine/index.js';
import type { IndexDefinition, TableDefinition } from '../catalog/schema.js';
import type { Frame } from '../context.js';
import { ByteReader, ByteWriter } from '../values/index.js';
import type { Row, Value } from '../values/value.js';
import { KeyPartCodec } from './key-part.js';
import { storedValue } from './timestamps.js';
import type { Bound, ColumnSlot, Index, StoredRow } from './types.js';

const NO_KEYS: KeyRange = { from: '', to: '' };
const KEY_IN_VALUE = 0;

const writer = new ByteWriter();

/** The values of entries whose key ends with the primary key, by its length. */
const lengthValues: Buffer[] = [];

export class OrderedIndex implements Index {
  readonly family: FamilyId;
  readonly isPrimary: boolean;
  readonly isUnique: boolean;
  readonly declared: readonly KeyPartCodec[];
  readonly parts: readonly KeyPartCodec[];
  /** The declared parts and then all of the primary key's, which may repeat some. */
  private readonly layout: readonly KeyPartCodec[];

  constructor(
    table: TableDefinition,
    readonly definition: IndexDefinition,
  ) {
    this.family = definition.family;
    this.isPrimary = definition === table.primary;
    this.isUnique = this.isPrimary || definition.kind === 'unique';
    this.declared = definition.parts.map((part) => new KeyPartCodec(table, part));
    const suffix = this.isPrimary ? [] : table.primary.parts.map((part) => new KeyPartCodec(table, part));
    this.layout = [...this.declared, ...suffix];
    const isExtended = !this.isUnique && !this.layout.some(({ truncated }) => truncated);
    this.parts = isExtended ? this.layout.filter((part) => this.partOn(part.column) === part) : this.declared;
  }

  covers(columns: readonly number[]): boolean {
    return this.isPrimary || columns.every((column) => this.reversiblePartOn(column) !== undefined);
  }

  range(frame: Frame, equal: readonly Value[], low?: Bound, high?: Bound): KeyRange {
    const prefix = this.prefixOf(frame, equal);
    if (prefix === undefined) return NO_KEYS;
    if (!low && !high) return prefixRange(prefix);

    const part = this.parts[equal.length];
    if (!part.nullable && high?.value === null) return NO_KEYS;
    if (!part.nullable && low?.value === null) low = undefined;
    const [first, last] = part.descending ? [high, low] : [low, high];
    const keyOf = ({ value }: Bound) => prefix + part.encode(storedValue(part.type, value, frame));
    // Values on both sides of a bound can share the start that a truncated part keeps.
    const includes = ({ inclusive, value }: Bound) => inclusive || (part.truncated && value !== null);
    const from = first && !includes(first) ? prefixEnd(keyOf(first)) : first ? keyOf(first) : prefix;
    const to = last && !includes(last) ? keyOf(last) : prefixEnd(last ? keyOf(last) : prefix);
    return from === undefined || (to !== undefined && from >= to) ? NO_KEYS : { from, to };
  }

  /** What the keys start with whose first parts have these values. Nothing if no row can have them. */
  prefixOf(frame: Frame, equal: readonly Value[]): Key | undefined {
    let prefix = '';
    let used = 0;
    for (const part of this.layout) {
      const isRepeat = part !== this.parts[used];
      if (used === equal.length && (!isRepeat || used === this.parts.length)) break;
      const value = equal[isRepeat ? this.parts.findIndex(({ column }) => column === part.column) : used++];
      if (value === null && !part.nullable) return undefined;
      prefix += part.encode(storedValue(part.type, value, frame));
    }
    return prefix;
  }

  /** The declared parts of a row as it is stored. */
  encodeParts(values: Row): Key {
    let key = '';
    for (const part of this.declared) key += part.encode(values[part.column]);
    return key;
  }

  /** Whether no other row may have the same declared parts. */
  isExclusive(values: Row): boolean {
    return this.isUnique && this.declared.every(({ column }) => values[column] !== null);
  }

  entryKey({ key, values }: StoredRow): Key {
    if (this.isPrimary) return key;
    return this.isExclusive(values) ? this.encodeParts(values) : this.encodeParts(values) + key;
  }

  /** For a secondary index. */
  entryValue({ key, values }: StoredRow): Buffer {
    return this.isExclusive(values)
      ? encodeValue(KEY_IN_VALUE, key)
      : (lengthValues[key.length] ??= encodeValue(key.length, ''));
  }

  primaryKeyOf(key: Key, { buffer, start, end }: Entry): Key {
    if (this.isPrimary) return key;
    if (buffer[start] === KEY_IN_VALUE) return buffer.toString('latin1', start + 1, end);
    return key.slice(-new ByteReader(buffer, start).varint());
  }

  /** Reads columns that a secondary index covers from one of its entries. */
  entryDecoder(wanted: readonly ColumnSlot[]): (key: Key, entry: Entry, row: Row) => void {
    const slots = this.layout.map((part) => wanted.find(({ column }) => this.reversiblePartOn(column) === part)?.slot);
    const count = slots.findLastIndex((slot) => slot !== undefined) + 1;
    const needsPrimaryKey = count > this.declared.length;
    return (key, entry, row) => {
      const isSplit = needsPrimaryKey && entry.buffer[entry.start] === KEY_IN_VALUE;
      const cursor = { key: isSplit ? key + this.primaryKeyOf(key, entry) : key, offset: 0 };
      for (let at = 0; at < count; at++) {
        const slot = slots[at];
        const value = this.layout[at].read(cursor, slot !== undefined);
        if (slot !== undefined) row[slot] = value ?? null;
      }
    };
  }

  private partOn(column: number): KeyPartCodec | undefined {
    return this.layout.find((part) => part.column === column);
  }

  private reversiblePartOn(column: number): KeyPartCodec | undefined {
    return this.layout.find((part) => part.column === column && part.isReversible);
  }
}

function encodeValue(header: number, bytes: Key): Buffer {
  writer.reset();
  writer.varint(header);
  return Buffer.concat([writer.toBuffer(), Buffer.from(bytes, 'latin1')]);
}
