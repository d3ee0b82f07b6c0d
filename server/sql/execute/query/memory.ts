import type { Frame } from '../../context.js';
import { memoryExceeded } from '../../errors/query.js';

/** What cannot spill may hold this many times a statement's memory. */
const UNSPILLABLE_FACTOR = 8;

/** Counts what an operator that cannot spill holds, and fails the statement before the heap is full. */
export class HeldMemory {
  bytes = 0;
  private readonly limitBytes: number;

  constructor(
    private readonly what: string,
    frame: Frame,
  ) {
    this.limitBytes = UNSPILLABLE_FACTOR * Number(frame.session.variable('query_memory_limit'));
  }

  add(bytes: number): void {
    if ((this.bytes += bytes) > this.limitBytes) throw memoryExceeded(this.limitBytes, this.what);
  }
}
