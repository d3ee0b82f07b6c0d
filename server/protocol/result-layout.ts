/** How the rows of one plan go on the wire. It is worked out once, and lives as long as the plan's columns do. */
import type { ResultColumn } from '../sql/context.js';
import type { Collation } from '../sql/values/index.js';
import type { Row } from '../sql/values/value.js';
import { binaryCell, textCell, type CellWriter } from './cells.js';
import { writeColumnDefinition } from './column-definition.js';
import { Reply } from './constants.js';
import { PacketWriter } from './packet-writer.js';

const TEXT_NULL = 0xfb;
/** The bits of a binary row's NULL map that come before the first column's. */
const RESERVED_NULL_BITS = 2;

const layouts = new WeakMap<readonly ResultColumn[], ResultLayout[]>();
const scratch = new PacketWriter({ next: 0 });

export class ResultLayout {
  /** The payload that describes each column. */
  readonly definitions: readonly Buffer[];
  private readonly textCells: readonly CellWriter[];
  private readonly binaryCells: readonly CellWriter[];

  private constructor(
    columns: readonly ResultColumn[],
    private readonly results: Collation | undefined,
  ) {
    this.definitions = columns.map((column) => {
      const start = scratch.begin().offset;
      writeColumnDefinition(scratch, column, results);
      return Buffer.from(scratch.buffer.subarray(start, scratch.offset));
    });
    this.textCells = columns.map(({ type }) => textCell(type, results));
    this.binaryCells = columns.map(({ type }) => binaryCell(type, results));
  }

  static of(columns: readonly ResultColumn[], results: Collation | undefined): ResultLayout {
    const known = layouts.get(columns) ?? [];
    for (const layout of known) if (layout.results === results) return layout;
    const layout = new ResultLayout(columns, results);
    layouts.set(columns, [...known, layout]);
    return layout;
  }

  writeTextRow(writer: PacketWriter, row: Row): void {
    const cells = this.textCells;
    writer.begin();
    for (let position = 0; position < cells.length; position++) {
      const value = row[position];
      if (value === null) writer.uint8(TEXT_NULL);
      else cells[position](writer, value);
    }
    writer.end();
  }

  writeBinaryRow(writer: PacketWriter, row: Row): void {
    const cells = this.binaryCells;
    const nullMap = writer.begin().uint8(Reply.ok).offset;
    writer.zeros((cells.length + RESERVED_NULL_BITS + 7) >> 3);
    for (let position = 0; position < cells.length; position++) {
      const value = row[position];
      const bit = position + RESERVED_NULL_BITS;
      if (value === null) writer.buffer[nullMap + (bit >> 3)] |= 1 << (bit & 7);
      else cells[position](writer, value);
    }
    writer.end();
  }
}
