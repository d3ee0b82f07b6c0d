import type { Extent, FileMeta } from '../manifest/manifest.js';

const MIN_BYTES = 32 * 1024;
const MAX_BYTES = 4 * 2 ** 20;
const GROWTH = 4;

/**
 * Widens the fetches of one scan: the longer it has gone on, the more it is likely to need. If it has to fetch the same
 * bytes twice, many scans are crowding each other out, and it narrows again.
 */
export class ReadAhead {
  private extraBytes = 0;
  private last: { readonly name: string; readonly start: number; readonly end: number } | undefined = undefined;

  constructor(private readonly forward = true) {}

  widen({ name, bytes: fileBytes }: FileMeta, [offset, bytes]: Extent): Extent {
    const { last } = this;
    const isRepeat = last?.name === name && last.start <= offset && offset + bytes <= last.end;
    const wanted = isRepeat ? Math.floor(this.extraBytes / GROWTH) : this.extraBytes * GROWTH;
    this.extraBytes = Math.max(MIN_BYTES, Math.min(MAX_BYTES, wanted));
    const start = this.forward ? offset : Math.max(0, offset - this.extraBytes);
    const end = this.forward ? Math.min(fileBytes, offset + bytes + this.extraBytes) : offset + bytes;
    this.last = { name, start, end };
    return [start, end - start];
  }
}
