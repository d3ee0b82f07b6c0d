import type { Frame } from '../../context.js';
import { rowBytes } from '../../values/index.js';
import type { Row } from '../../values/value.js';

const FIRST_ROWS = 16;
const MOST_ROWS = 512;
const STEP = 8;
/** A statement holds on to a batch while its client is slow to read. */
const BATCH_BYTES = 256 * 1024;

/** How many rows like this one a batch may have. */
export function rowsLike(sample: Row): number {
  return Math.ceil(BATCH_BYTES / rowBytes(sample));
}

/**
 * How many rows to handle between looks at the clock. A row may cost nanoseconds or a good part of a second, here or in the
 * operators above, so the number grows while the time slice lasts and shrinks when it runs out.
 */
export class Pace {
  rows = FIRST_ROWS;

  /** Call after `rows` rows, in place of `frame.pause`. */
  pause(frame: Frame): Promise<void> | undefined {
    const pause = frame.pause();
    this.rows = pause ? Math.ceil(this.rows / STEP) : Math.min(this.rows * STEP, MOST_ROWS);
    return pause;
  }
}
