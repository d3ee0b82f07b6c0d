/** Walks the chain of segments. It asks for several slots at once, and for more of them while it keeps finding some. */
import { EngineError, type StoredRecord } from '../../engine/index.js';
import type { Bucket } from '../store/bucket.js';
import { decodeSegment, type Position, positionAfter, slotKey } from './segment.js';

const MAX_SLOTS_AT_ONCE = 32;
/** A stretch is replayed without a pause, so it should not be much larger than this. */
const STRETCH_BYTES = 2 * 2 ** 20;

export interface Stretch {
  readonly records: readonly StoredRecord[];
  /** The place after them. */
  readonly position: Position;
  /**
   * Whether the slot at `position` was found empty. That is the end of the log, unless the slot has been collected:
   * then the newest manifest is ahead of `position`.
   */
  readonly isAtGap: boolean;
}

export class LogReader {
  private width = 1;

  constructor(private readonly bucket: Bucket) {}

  /** Fails with `corruption` if the first slot is damaged or does not continue the chain. */
  async read(from: Position): Promise<Stretch> {
    const slots = Array.from({ length: this.width }, (_, i) => from.slot + i);
    const objects = await Promise.all(slots.map((slot) => this.bucket.get(slotKey(slot))));
    let stretch: Stretch = { records: [], position: from, isAtGap: false };
    for (const [found, bytes] of objects.entries()) {
      // What lies in the slots behind a fence is no part of the chain.
      if (stretch.position.slot !== slots[found]) return stretch;
      if (bytes === undefined) {
        this.width = Math.max(found + 1, this.width >> 1);
        return { ...stretch, isAtGap: true };
      }
      try {
        stretch = this.extend(stretch, bytes);
      } catch (error) {
        if (found === 0) throw error;
        return stretch;
      }
    }
    const isLarge = objects.reduce((sum, bytes) => sum + bytes!.length, 0) > STRETCH_BYTES;
    this.width = isLarge ? Math.max(2, this.width >> 1) : Math.min(MAX_SLOTS_AT_ONCE, 2 * this.width);
    return stretch;
  }

  private extend({ records, position }: Stretch, bytes: Buffer): Stretch {
    const source = this.bucket.describe(slotKey(position.slot));
    const segment = decodeSegment(bytes, source);
    if (segment.predecessorHash !== position.hash) {
      throw new EngineError('corruption', `${source} does not continue the log after commit ${position.sequence}`);
    }
    return {
      records: records.concat(segment.records),
      position: positionAfter(position, segment, bytes),
      isAtGap: false,
    };
  }
}
