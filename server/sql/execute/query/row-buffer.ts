import type { Frame } from '../../context.js';
import type { Rows } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { drain, listRows, mapBatches } from './row-operators.js';
import { Run, SpillFile } from './spill.js';

/** Rows kept in order, to be read any number of times: in memory up to the statement's limit, and then on disk. */
export class RowBuffer {
  private readonly held: Row[] = [];
  private heldBytes = 0;
  private readonly file: SpillFile;
  private readonly overflow: Run;

  constructor(private readonly frame: Frame) {
    this.file = new SpillFile(frame);
    this.overflow = new Run(this.file);
  }

  get empty(): boolean {
    return this.held.length === 0;
  }

  add(row: Row): void {
    if (this.heldBytes > this.frame.memoryLimitBytes) return this.overflow.add(row);
    this.held.push(row);
    this.heldBytes += rowBytes(row);
  }

  *rows(): Rows {
    yield* mapBatches(listRows(this.held, this.frame), (batch) => batch.map((row) => row.slice()));
    yield* this.overflow.rows();
  }

  close(): void {
    this.file.close();
  }
}

/** Reads all of `input` before giving out its first row, so that what the consumer writes cannot change it. */
export function* buffered(input: Rows, frame: Frame): Rows {
  const buffer = new RowBuffer(frame);
  try {
    yield* drain(input, (row) => buffer.add(row));
    yield* buffer.rows();
  } finally {
    buffer.close();
  }
}
