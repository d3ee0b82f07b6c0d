/**
 * The AUTO_INCREMENT values of one statement. They are reserved as InnoDB reserves them: all at once if the number of
 * rows is known, so that they are consecutive, and otherwise in runs that double. What is left over is lost.
 */
import type { Frame } from '../../context.js';
import { counterExhausted } from '../../errors/writes.js';
import { autoIncrementOf } from '../../storage/index.js';
import { integerRange, normalizeInteger } from '../../values/index.js';
import type { IntegerType } from '../../values/type.js';
import type { TableWriter } from './table-writer.js';

const MAX_RUN = 65_535;
const MAX_COUNT = 2n ** 64n - 1n;

export class InsertIds {
  private readonly step: bigint;
  private readonly offset: bigint;
  /** The reserved values that are left. */
  private next = 1n;
  private last = 0n;
  private runs = 0;

  constructor(
    private readonly writer: TableWriter,
    private readonly frame: Frame,
    private readonly rowCount: number | undefined,
  ) {
    this.step = BigInt(frame.session.variable('auto_increment_increment') as number);
    const offset = BigInt(frame.session.variable('auto_increment_offset') as number);
    this.offset = offset > this.step ? 1n : offset;
  }

  /** The value for a row. It is offered to the next row too, until one has `used` it. May throw `Pending`. */
  offer(rowNumber: number): number | bigint {
    const { definition, counted, table } = this.writer;
    const max = BigInt(integerRange(definition.columns[counted].type as IntegerType).max);
    if (this.next > this.last) {
      const counter = autoIncrementOf(table, this.frame);
      const wanted =
        this.rowCount === undefined
          ? Math.min(2 ** this.runs, MAX_RUN)
          : this.rowCount - (this.runs > 0 ? rowNumber - 1 : 0);
      this.runs++;
      this.next = this.firstFrom(counter.next);
      this.last = this.next + BigInt(wanted - 1) * this.step;
      counter.use(this.last < max ? this.last : max);
    }
    if (this.next >= MAX_COUNT) throw counterExhausted();
    // A column that is full gets its highest value again, which is then a duplicate.
    return normalizeInteger(this.next < max ? this.next : max);
  }

  /** A row has been stored with this value, offered or not. */
  used(value: number | bigint): void {
    if (this.runs > 0 && value >= this.next) this.next = this.firstFrom(BigInt(value) + 1n);
  }

  private firstFrom(lowest: bigint): bigint {
    const { step, offset } = this;
    return step === 1n ? lowest : ((lowest - offset + step - 1n) / step) * step + offset;
  }
}
