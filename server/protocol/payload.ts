import { malformedPacket } from '../sql/errors/connection.js';

/** Reads the fields of one payload where it lies. To read past its end is the client's error, never a crash. */
export class Payload {
  constructor(
    readonly buffer: Buffer,
    public offset: number,
    readonly end: number,
  ) {}

  get remainingBytes(): number {
    return this.end - this.offset;
  }

  /** Steps over `count` bytes, and returns where they start. */
  take(count: number): number {
    const start = this.offset;
    if (count > this.end - start) throw malformedPacket();
    this.offset = start + count;
    return start;
  }

  uint8(): number {
    return this.buffer[this.take(1)];
  }

  uint16(): number {
    return this.buffer.readUInt16LE(this.take(2));
  }

  uint32(): number {
    return this.buffer.readUInt32LE(this.take(4));
  }

  /** A length-encoded integer. */
  length(): number {
    const first = this.uint8();
    if (first < 0xfb) return first;
    if (first === 0xfc) return this.uint16();
    if (first === 0xfd) return this.buffer.readUIntLE(this.take(3), 3);
    if (first === 0xfe) return this.uint32() + this.uint32() * 2 ** 32;
    throw malformedPacket();
  }

  bytes(count: number): Buffer {
    return this.buffer.subarray(this.take(count), this.offset);
  }

  rest(): Buffer {
    return this.bytes(this.remainingBytes);
  }

  /** The bytes up to a zero byte, or to the end if there is none. */
  terminated(): Buffer {
    const rest = this.buffer.subarray(this.offset, this.end);
    const zero = rest.indexOf(0);
    this.take(zero < 0 ? rest.length : zero + 1);
    return zero < 0 ? rest : rest.subarray(0, zero);
  }
}
