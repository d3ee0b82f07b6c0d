/** A result that the client fetches a part at a time. It is computed whole, so the session is free for other statements. */
import type { ResultColumn, ResultSink } from '../sql/context.js';
import { Run, SpillFile } from '../sql/execute/query/spill.js';
import { rowBytes } from '../sql/values/index.js';
import type { Row } from '../sql/values/value.js';

/** Rows beyond this wait on disk. */
const MAX_HELD_BYTES = 64 * 1024;

export class Cursor implements ResultSink {
  columns: readonly ResultColumn[] = [];
  private batch: Row[] = [];
  private heldBytes = 0;
  private readonly file: SpillFile;
  private readonly overflow: Run;
  private overflowBatches: Iterator<Row[], void> | undefined;

  constructor(spillDirectory: string) {
    this.file = new SpillFile({ spillDirectory, pause: () => undefined });
    this.overflow = new Run(this.file);
  }

  begin(columns: readonly ResultColumn[]): void {
    this.columns = columns;
  }

  write(rows: readonly Row[]): undefined {
    for (const row of rows) {
      if (this.heldBytes > MAX_HELD_BYTES) {
        this.overflow.add(row);
      } else {
        this.batch.push(row);
        this.heldBytes += rowBytes(row);
      }
    }
  }

  end(): void {}

  /** Some of the next `count` rows. None means that there are no more. */
  take(count: number): Row[] {
    if (this.batch.length === 0) this.batch = (this.overflowBatches ??= this.overflow.batches()).next().value ?? [];
    return this.batch.splice(0, count);
  }

  close(): void {
    this.file.close();
  }
}
