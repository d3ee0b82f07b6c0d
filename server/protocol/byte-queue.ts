const NOTHING = Buffer.alloc(0);
/** Bounds the heap objects that a client can make us keep by sending a byte at a time. */
const SMALL_CHUNK_BYTES = 1024;

/** Bytes as they come from a socket. What is wanted in one piece is copied only if it came in several, and then once. */
export class ByteQueue {
  length = 0;
  /** The next bytes are in `head`, from `offset` on. */
  head: Buffer = NOTHING;
  offset = 0;
  private tail: Buffer[] = [];

  push(chunk: Buffer): void {
    const last = this.tail.length - 1;
    if (this.length === 0) {
      this.head = chunk;
      this.offset = 0;
    } else if (last >= 0 && this.tail[last].length + chunk.length < SMALL_CHUNK_BYTES) {
      this.tail[last] = Buffer.concat([this.tail[last], chunk]);
    } else {
      this.tail.push(chunk);
    }
    this.length += chunk.length;
  }

  /** Puts the next `count` bytes side by side in `head`, if they have come. */
  gather(count: number): boolean {
    if (this.length < count) return false;
    if (this.head.length - this.offset >= count) return true;
    this.head = Buffer.concat([this.head.subarray(this.offset), ...this.tail]);
    this.offset = 0;
    this.tail = [];
    return true;
  }

  /** Steps over bytes that have been gathered. */
  skip(count: number): void {
    this.offset += count;
    this.length -= count;
    if (this.length === 0) this.head = NOTHING;
  }

  /** Gathers and removes bytes that have come. */
  take(count: number): Buffer {
    this.gather(count);
    const taken = this.head.subarray(this.offset, this.offset + count);
    this.skip(count);
    return taken;
  }
}
