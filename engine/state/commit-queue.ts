import { EngineError } from '../errors.js';
import type { StoredRecord } from '../journal.js';
import { Signal } from '../signal.js';

interface Waiting {
  readonly record: StoredRecord;
  readonly visible: Signal;
}

/** The commits that have their place in the log and are not yet durable, in order. The journal bounds them. */
export class CommitQueue {
  private readonly waiting: Waiting[] = [];

  push(record: StoredRecord): void {
    this.waiting.push({ record, visible: new Signal() });
  }

  /** Takes out the first commit if it is at most `sequence`. Its waiters resume once the caller has returned. */
  takeUpTo(sequence: number): StoredRecord | undefined {
    if (this.waiting.length === 0 || this.waiting[0].record.sequence > sequence) return undefined;
    const { record, visible } = this.waiting.shift()!;
    visible.fire();
    return record;
  }

  whenTaken(sequence: number): Promise<void> {
    const commit = this.waiting.at(sequence - (this.waiting.at(0)?.record.sequence ?? 0));
    return commit?.visible.next() ?? Promise.reject(outcomeUnknown(new Error('this node has discarded it')));
  }

  /** Tells those who wait that the outcome is unknown. The commits stay. */
  turnAway(cause: Error): void {
    const error = outcomeUnknown(cause);
    for (const { visible } of this.waiting) visible.fail(error);
  }

  discard(cause: Error): void {
    this.turnAway(cause);
    this.waiting.length = 0;
  }
}

function outcomeUnknown(cause: Error): EngineError {
  return new EngineError('outcome-unknown', `The commit is not known to be durable: ${cause.message}`, { cause });
}
