/** A table's definition, compiled for reading and writing. */
import { type Entry, invariant, type Key } from '../../../engine/index.js';
import type { TableDefinition } from '../catalog/schema.js';
import type { Frame } from '../context.js';
import type { SqlError } from '../errors/define.js';
import { duplicateEntry } from '../errors/writes.js';
import { formatter, isBinary } from '../values/index.js';
import type { Row } from '../values/value.js';
import { FulltextIndex } from './fulltext-index.js';
import { IndexReader } from './index-reader.js';
import { OrderedIndex } from './ordered-index.js';
import { type RowDecoder, rowDecoder, rowEncoder } from './row-format.js';
import { localize, storedValue, timestampSlots } from './timestamps.js';
import type { ColumnSlot, ReadRequest, Table } from './types.js';

const MAX_SHOWN_CHARACTERS = 192;

const opened = new WeakMap<TableDefinition, StoredTable>();

export function openTable(definition: TableDefinition): StoredTable {
  let table = opened.get(definition);
  if (!table) opened.set(definition, (table = new StoredTable(definition)));
  return table;
}

export class StoredTable implements Table {
  readonly primary: OrderedIndex;
  readonly secondary: readonly OrderedIndex[];
  readonly indexes: readonly OrderedIndex[];
  readonly fulltext: readonly FulltextIndex[];
  /** Each column in the slot of its position. */
  readonly allColumns: readonly ColumnSlot[];
  readonly timestamps: readonly number[];
  /** Whether a change to another row can change one of this table's. */
  readonly takesCascades: boolean;
  readonly encode: (stored: Row) => Buffer;
  private readonly decodeAll: RowDecoder;

  constructor(readonly definition: TableDefinition) {
    const { columns, primary, secondary } = definition;
    this.primary = new OrderedIndex(definition, primary);
    this.secondary = secondary
      .filter(({ kind }) => kind === 'unique' || kind === 'plain')
      .map((index) => new OrderedIndex(definition, index));
    this.indexes = [this.primary, ...this.secondary];
    this.fulltext = secondary
      .filter(({ kind }) => kind === 'fulltext')
      .map((index) => new FulltextIndex(definition, index));
    this.allColumns = columns.map((_, column) => ({ column, slot: column }));
    this.timestamps = timestampSlots(columns, this.allColumns);
    const actions = definition.foreignKeys.flatMap(({ onDelete, onUpdate }) => [onDelete, onUpdate]);
    this.takesCascades = actions.includes('cascade') || actions.includes('set null');
    this.encode = rowEncoder(columns);
    this.decodeAll = rowDecoder(columns, this.allColumns);
  }

  get hasRowIds(): boolean {
    return this.primary.parts.length === 0;
  }

  reader(request: ReadRequest): IndexReader {
    invariant(request.index instanceof OrderedIndex, 'a table is read by its own indexes');
    return new IndexReader(this.definition, request.index, request);
  }

  /** A whole row, as it is stored. */
  decode(entry: Entry): Row {
    const stored: Row = new Array<null>(this.allColumns.length).fill(null);
    this.decodeAll(entry, stored);
    return stored;
  }

  toStored(values: Row, frame: Frame): Row {
    if (this.timestamps.length === 0) return values;
    return this.definition.columns.map(({ type }, column) => storedValue(type, values[column], frame));
  }

  fromStored(stored: Row, frame: Pick<Frame, 'timeZone'>): Row {
    const values = stored.slice();
    localize(values, this.timestamps, frame);
    return values;
  }

  /** `rowId` serves a table that has no primary key. */
  keyOf(stored: Row, rowId: Key): Key {
    return this.hasRowIds ? rowId : this.primary.encodeParts(stored);
  }

  /** When a row that is written now expires; 0 for never. */
  expiryMs(frame: Frame): number {
    const { ttlSeconds } = this.definition;
    return ttlSeconds ? Math.floor(frame.startMicros / 1000) + ttlSeconds * 1000 : 0;
  }

  duplicateError(index: OrderedIndex, values: Row): SqlError {
    const shown = index.declared.map((part) => {
      const value = values[part.column];
      const text = value === null ? 'NULL' : formatter(part.type)(part.kept(value));
      return isBinary(part.type) ? text.replace(/[^ -~]/g, escapeByte) : text;
    });
    return duplicateEntry(
      shown.join('-').slice(0, MAX_SHOWN_CHARACTERS),
      `${this.definition.name}.${index.definition.name}`,
    );
  }
}

function escapeByte(byte: string): string {
  return `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}
