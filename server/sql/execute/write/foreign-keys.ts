/**
 * The look-ups that enforce a foreign key. They are all locking reads: a child's writer holds a shared lock on the
 * parent until it commits, and a parent's writer waits for children that are not committed yet. So no race makes an orphan.
 */
import { printForeignKey } from '../../catalog/keys.js';
import type { Key } from '../../../../engine/index.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { ForeignKeyDefinition, TableDefinition } from '../../catalog/schema.js';
import type { Frame } from '../../context.js';
import { type IndexReader, isSameValue, openTable, type OrderedIndex, SHARED } from '../../storage/index.js';
import { quoteName } from '../../syntax/index.js';
import { retry, type Task } from '../../task.js';
import type { Row, Value } from '../../values/value.js';

/** One table's part in a foreign key. */
export class KeySide {
  private readonly index: OrderedIndex | undefined;
  private readonly reader: IndexReader | undefined;

  constructor(
    readonly table: TableDefinition,
    readonly columns: readonly number[],
  ) {
    const stored = openTable(table);
    const serves = ({ parts }: OrderedIndex) =>
      columns.every((column, at) => parts[at]?.column === column && !parts[at].truncated);
    this.index = stored.indexes.find(serves);
    this.reader = this.index && stored.reader({ index: this.index, columns: [], keySlot: 0, locking: SHARED });
  }

  /** Nothing if one of them is NULL, since such a key refers to no row. */
  valuesIn(row: Row): Value[] | undefined {
    const values = this.columns.map((column) => row[column]);
    return values.includes(null) ? undefined : values;
  }

  differs(a: Row, b: Row): boolean {
    return this.columns.some((column) => !isSameValue(a[column], b[column]));
  }

  /** Gives the primary key of each row that has these values, and then nothing. Each call may throw `Pending`. */
  matches(values: readonly Value[], frame: Frame): () => Key | undefined {
    const { index, reader } = this;
    if (!index || !reader) return () => undefined;
    const row: Row = [null];
    if (!index.isUnique || index.parts.length > values.length) {
      const cursor = reader.scan(frame, index.range(frame, values), 'forward');
      return () => (cursor.next(row) ? (row[0] as Key) : undefined);
    }
    const isRead = () => row[0] !== null;
    return () => (!isRead() && reader.find(frame, values, row) ? (row[0] as Key) : undefined);
  }

  *has(values: readonly Value[], frame: Frame): Task<boolean> {
    return (yield* retry(this.matches(values, frame))) !== undefined;
  }
}

export interface ForeignKey {
  readonly definition: ForeignKeyDefinition;
  readonly child: KeySide;
  /** Absent if the table is, which `foreign_key_checks = 0` allows. */
  readonly parent: KeySide | undefined;
}

export function openForeignKey(table: TableDefinition, definition: ForeignKeyDefinition, catalog: Catalog): ForeignKey {
  const { database, table: name, columns } = definition.parent;
  const parent = database === table.database && name === table.name ? table : catalog.table(database, name);
  const named = (wanted: string) =>
    parent?.columns.findIndex((column) => column.name.toLowerCase() === wanted.toLowerCase()) ?? -1;
  const own = definition.columnIds.map((id) => table.columns.findIndex((column) => column.id === id));
  return { definition, child: new KeySide(table, own), parent: parent && new KeySide(parent, columns.map(named)) };
}

/** As errors name it. */
export function describeForeignKey(table: TableDefinition, key: ForeignKeyDefinition): string {
  return `${quoteName(table.database)}.${quoteName(table.name)}, ${printForeignKey(table, key)}`;
}
