/**
 * Cuts the bytes from a socket into payloads. A packet that arrived in one piece, as nearly all do, is not copied; one
 * that did not is copied once, when all of it is there.
 */
import { packetsOutOfOrder, packetTooLarge } from '../sql/errors/connection.js';
import { MAX_PACKET_PAYLOAD_BYTES, PACKET_HEADER_BYTES } from './constants.js';
import { Payload } from './payload.js';

/** Both sides number the packets of one exchange in one sequence, from 0 and modulo 256. */
export interface PacketSequence {
  next: number;
}

const NOTHING = Buffer.alloc(0);
/** Bounds the heap objects that a client can make us keep by sending a byte at a time. */
const SMALL_CHUNK_BYTES = 1024;

export class PacketReader {
  bufferedBytes = 0;
  private head: Buffer = NOTHING;
  private offset = 0;
  private tail: Buffer[] = [];
  /** The full packets so far of a payload that needs several. */
  private parts: Buffer[] = [];

  constructor(private readonly sequence: PacketSequence) {}

  /** Whether a payload has begun to arrive. */
  get isMidPayload(): boolean {
    return this.bufferedBytes > 0 || this.parts.length > 0;
  }

  push(chunk: Buffer): void {
    const last = this.tail.length - 1;
    if (this.bufferedBytes === 0) {
      this.head = chunk;
      this.offset = 0;
    } else if (last >= 0 && this.tail[last].length + chunk.length < SMALL_CHUNK_BYTES) {
      this.tail[last] = Buffer.concat([this.tail[last], chunk]);
    } else {
      this.tail.push(chunk);
    }
    this.bufferedBytes += chunk.length;
  }

  /** The next payload, if all of it has come. After an error the stream cannot be read any further. */
  next(maxBytes: number): Payload | undefined {
    while (this.gather(PACKET_HEADER_BYTES)) {
      const length = this.checkHeader(maxBytes);
      if (!this.gather(PACKET_HEADER_BYTES + length)) return undefined;
      const { head } = this;
      const start = this.offset + PACKET_HEADER_BYTES;
      this.consume(PACKET_HEADER_BYTES + length);
      if (length < MAX_PACKET_PAYLOAD_BYTES && this.parts.length === 0) return new Payload(head, start, start + length);
      this.parts.push(head.subarray(start, start + length));
      if (length < MAX_PACKET_PAYLOAD_BYTES) return this.joinParts();
    }
    return undefined;
  }

  /** Returns the length of the packet's payload. */
  private checkHeader(maxBytes: number): number {
    const { head, offset, sequence } = this;
    const length = head[offset] | (head[offset + 1] << 8) | (head[offset + 2] << 16);
    const isInOrder = head[offset + 3] === sequence.next;
    if (isInOrder && this.parts.length * MAX_PACKET_PAYLOAD_BYTES + length <= maxBytes) return length;
    sequence.next = (head[offset + 3] + 1) & 0xff;
    throw isInOrder ? packetTooLarge() : packetsOutOfOrder();
  }

  /** Puts the next `count` bytes side by side in `head`, if they have come. */
  private gather(count: number): boolean {
    if (this.bufferedBytes < count) return false;
    if (this.head.length - this.offset >= count) return true;
    this.head = Buffer.concat([this.head.subarray(this.offset), ...this.tail]);
    this.offset = 0;
    this.tail = [];
    return true;
  }

  private consume(count: number): void {
    this.sequence.next = (this.sequence.next + 1) & 0xff;
    this.offset += count;
    this.bufferedBytes -= count;
    if (this.bufferedBytes === 0) this.head = NOTHING;
  }

  private joinParts(): Payload {
    const whole = Buffer.concat(this.parts);
    this.parts = [];
    return new Payload(whole, 0, whole.length);
  }
}
