import type { Key } from '../keys.js';
import { type Estimate, type Probe, RawEntry, type Scan, type Source } from '../read/source.js';
import type { Block } from './block.js';
import { ReadAhead } from './read-ahead.js';
import type { Table } from './table.js';

/** Tables in key order that do not overlap, and so read as one. */
export class Run {
  constructor(readonly tables: readonly Table[]) {}

  get(probe: Probe): RawEntry | undefined {
    const position = this.countEndingBefore(probe.key);
    if (position === this.tables.length) return undefined;
    const table = this.tables[position];
    return table.meta.firstKey <= probe.key ? table.get(probe) : undefined;
  }

  /** `undefined` if no table overlaps the scan. */
  source(scan: Scan): Source | undefined {
    const first = this.countEndingBefore(scan.range.from);
    const end = this.countStartingBefore(scan.range.to);
    return first < end ? new RunSource(this.tables, first, end, scan) : undefined;
  }

  estimate(scan: Scan, total: Estimate): void {
    const end = this.countStartingBefore(scan.range.to);
    for (let i = this.countEndingBefore(scan.range.from); i < end; i++) this.tables[i].estimate(scan, total);
  }

  private countEndingBefore(key: Key): number {
    const { tables } = this;
    let low = 0;
    let high = tables.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (tables[middle].meta.lastKey < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private countStartingBefore(key: Key | undefined): number {
    if (key === undefined) return this.tables.length;
    const count = this.countEndingBefore(key);
    return count < this.tables.length && this.tables[count].meta.firstKey < key ? count + 1 : count;
  }
}

/** Counts through a stretch of positions, from either end. */
class Stretch {
  position = 0;
  left = 0;

  constructor(private readonly step: 1 | -1) {}

  reset(first: number, end: number): void {
    this.position = this.step === 1 ? first : end - 1;
    this.left = end - first;
  }

  take(): number {
    const { position } = this;
    this.position += this.step;
    this.left--;
    return position;
  }
}

/** Narrows to the range at each of three depths, so that no single entry is compared with the bounds. */
class RunSource implements Source {
  private readonly entry = new RawEntry();
  private readonly tablesLeft: Stretch;
  private readonly blocksLeft: Stretch;
  private readonly entriesLeft: Stretch;
  private readonly readAhead: ReadAhead;
  private table: Table | undefined = undefined;
  private index: Block | undefined = undefined;
  private block: Block | undefined = undefined;
  /** The blocks of `table` in which the bounds fall, or -1. */
  private fromBlock = -1;
  private toBlock = -1;

  constructor(
    private readonly tables: readonly Table[],
    first: number,
    end: number,
    private readonly scan: Scan,
  ) {
    const step = scan.forward ? 1 : -1;
    this.tablesLeft = new Stretch(step);
    this.blocksLeft = new Stretch(step);
    this.entriesLeft = new Stretch(step);
    this.readAhead = new ReadAhead(scan.forward);
    this.tablesLeft.reset(first, end);
  }

  next(): RawEntry | undefined {
    while (this.entriesLeft.left <= 0) {
      if (this.blocksLeft.left > 0) this.enterBlock();
      else if (this.tablesLeft.left > 0) this.enterTable();
      else return undefined;
    }
    return this.table!.load(this.block!, this.entriesLeft.take(), this.entry);
  }

  private enterTable(): void {
    const { range, from, to } = this.scan;
    const table = this.tables[this.tablesLeft.position];
    const index = table.index();
    this.tablesLeft.take();
    this.table = table;
    this.index = index;
    this.fromBlock = range.from > table.meta.firstKey ? index.countBefore(from, from.length) : -1;
    this.toBlock = to !== undefined && range.to! <= table.meta.lastKey ? index.countBefore(to, to.length) : -1;
    this.blocksLeft.reset(Math.max(0, this.fromBlock), this.toBlock === -1 ? index.count : this.toBlock + 1);
  }

  private enterBlock(): void {
    const { from, to } = this.scan;
    const block = this.table!.block(this.index!, this.blocksLeft.position, this.readAhead);
    const number = this.blocksLeft.take();
    this.block = block;
    this.entriesLeft.reset(
      number === this.fromBlock ? block.countBefore(from, from.length) : 0,
      number === this.toBlock ? block.countBefore(to!, to!.length) : block.count,
    );
  }
}
