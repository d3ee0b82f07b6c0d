/** Cuts the bytes from a socket into payloads. A packet that arrived in one piece, as nearly all do, is not copied. */
import { packetsOutOfOrder, packetTooLarge } from '../sql/errors/connection.js';
import { ByteQueue } from './byte-queue.js';
import { MAX_PACKET_PAYLOAD_BYTES, PACKET_HEADER_BYTES } from './constants.js';
import { Payload } from './payload.js';

/** Both sides number the packets of one exchange in one sequence, from 0 and modulo 256. */
export interface PacketSequence {
  next: number;
}

export class PacketReader {
  readonly input = new ByteQueue();
  /** Clients do not agree on how to number the packets inside compressed ones. */
  checksOrder = true;
  /** The full packets so far of a payload that needs several. */
  private parts: Buffer[] = [];

  constructor(private readonly sequence: PacketSequence) {}

  /** Whether a payload has begun to arrive. */
  get isMidPayload(): boolean {
    return this.input.length > 0 || this.parts.length > 0;
  }

  /** The next payload, if all of it has come. After an error the stream cannot be read any further. */
  next(maxBytes: number): Payload | undefined {
    const { input } = this;
    while (input.gather(PACKET_HEADER_BYTES)) {
      const length = this.checkHeader(maxBytes);
      if (!input.gather(PACKET_HEADER_BYTES + length)) return undefined;
      const { head } = input;
      const start = input.offset + PACKET_HEADER_BYTES;
      this.followSequence();
      input.skip(PACKET_HEADER_BYTES + length);
      if (length < MAX_PACKET_PAYLOAD_BYTES && this.parts.length === 0) return new Payload(head, start, start + length);
      this.parts.push(head.subarray(start, start + length));
      if (length < MAX_PACKET_PAYLOAD_BYTES) return this.joinParts();
    }
    return undefined;
  }

  /** Returns the length of the packet's payload. */
  private checkHeader(maxBytes: number): number {
    const { head, offset } = this.input;
    const length = head[offset] | (head[offset + 1] << 8) | (head[offset + 2] << 16);
    const isInOrder = head[offset + 3] === this.sequence.next || !this.checksOrder;
    if (isInOrder && this.parts.length * MAX_PACKET_PAYLOAD_BYTES + length <= maxBytes) return length;
    this.followSequence();
    throw isInOrder ? packetTooLarge() : packetsOutOfOrder();
  }

  private followSequence(): void {
    this.sequence.next = (this.input.head[this.input.offset + 3] + 1) & 0xff;
  }

  private joinParts(): Payload {
    const whole = Buffer.concat(this.parts);
    this.parts = [];
    return new Payload(whole, 0, whole.length);
  }
}
