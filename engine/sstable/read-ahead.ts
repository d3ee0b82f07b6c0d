import type { Extent } from '../manifest/manifest.js';

const FIRST_BYTES = 32 * 1024;
const MAX_BYTES = 4 * 2 ** 20;
const GROWTH = 4;

/** Widens the fetches of one scan: the longer it has gone on, the more it is likely to need. */
export class ReadAhead {
  private extraBytes = FIRST_BYTES;

  constructor(private readonly forward = true) {}

  widen([offset, bytes]: Extent, fileBytes: number): Extent {
    const extra = Math.min(this.extraBytes, this.forward ? fileBytes - offset - bytes : offset);
    this.extraBytes = Math.min(MAX_BYTES, this.extraBytes * GROWTH);
    return [this.forward ? offset : offset - extra, bytes + extra];
  }
}
