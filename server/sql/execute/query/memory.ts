import type { Frame } from '../../context.js';
import { memoryExceeded } from '../../errors/query.js';

/** What cannot spill may hold this many times a statement's memory. */
const UNSPILLABLE_FACTOR = 8;

/** Counts what an operator that cannot spill holds, and fails the statement before the heap is full. */
export class HeldMemory {
  bytes = 0;

  constructor(
    private readonly what: string,
    private readonly frame: Frame,
  ) {}

  add(bytes: number): void {
    const limitBytes = UNSPILLABLE_FACTOR * this.frame.memoryLimitBytes;
    if ((this.bytes += bytes) > limitBytes) throw memoryExceeded(limitBytes, this.what);
  }
}
