import type { Write } from '../../batch.js';
import type { FamilyId } from '../../family.js';
import { NO_BYTES } from '../../format/bytes.js';
import type { KeyRange } from '../../keys.js';
import type { Direction } from '../../reader.js';
import { rangeBeyond } from '../ranges.js';
import { RelayCursor, type Version } from './overlay-cursor.js';
import type { WriteBuffer } from './write-buffer.js';

export function versionOf({ value, expiresAtMs }: Write): Version {
  const buffer = value ?? NO_BYTES;
  return { buffer, start: 0, end: buffer.length, expiresAtMs, deleted: value === undefined };
}

/** Walks a buffer as it was at `step`. It seeks afresh for each key, so later writes cannot disturb it. */
export class BufferCursor extends RelayCursor {
  constructor(
    private readonly writes: WriteBuffer,
    private readonly step: number,
    private readonly family: FamilyId,
    private remaining: KeyRange,
    private readonly direction: Direction,
  ) {
    super();
  }

  next(): boolean {
    const write = this.writes.first(this.family, this.remaining, this.direction, this.step);
    if (write === undefined) return false;
    this.remaining = rangeBeyond(this.remaining, write.key, this.direction);
    this.deleted = write.value === undefined;
    return this.show(write.key, versionOf(write));
  }
}
