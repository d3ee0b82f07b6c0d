/**
 * Lays packets one after another in a buffer, so that a whole response is one write. Connections borrow buffers from a
 * pool only while they have something to say, so an idle one holds none.
 */
import { MAX_PACKET_PAYLOAD_BYTES, PACKET_HEADER_BYTES } from './constants.js';
import type { PacketSequence } from './packet-reader.js';

const POOLED_BUFFER_BYTES = 64 * 1024;
const MAX_POOLED_BUFFERS = 16;
/** Up to this length a loop copies faster than a call into Node does. */
const SHORT_COPY_BYTES = 24;
const MAX_ONE_BYTE_LENGTH = 250;
const NOTHING = Buffer.alloc(0);

const pool: Buffer[] = [];

export interface Outlet {
  write(bytes: Buffer): void;
  /** How much of what was written it still holds. */
  readonly writableLength: number;
}

export class PacketWriter {
  /** Changes as it grows: read it after `reserve`. */
  buffer: Buffer = NOTHING;
  offset = 0;
  /** The end of the last finished packet. One that was begun and never ended is written over. */
  finishedBytes = 0;

  constructor(private readonly sequence: PacketSequence) {}

  begin(): this {
    this.offset = this.finishedBytes;
    this.reserve(PACKET_HEADER_BYTES);
    return this;
  }

  end(): void {
    const start = this.finishedBytes;
    const length = this.offset - start - PACKET_HEADER_BYTES;
    if (length >= MAX_PACKET_PAYLOAD_BYTES) return this.split(start, length);
    this.writeHeader(start, length);
    this.finishedBytes = this.offset;
  }

  /** Makes room for `count` bytes, steps over them, and returns where they start. */
  reserve(count: number): number {
    const start = this.offset;
    if (start + count > this.buffer.length) this.grow(start + count);
    this.offset = start + count;
    return start;
  }

  uint8(value: number): this {
    const at = this.reserve(1);
    this.buffer[at] = value;
    return this;
  }

  uint16(value: number): this {
    const at = this.reserve(2);
    this.buffer[at] = value;
    this.buffer[at + 1] = value >> 8;
    return this;
  }

  /** Negative numbers go as their two's complement. */
  uint32(value: number): this {
    const at = this.reserve(4);
    this.buffer.writeInt32LE(value | 0, at);
    return this;
  }

  uint64(value: number | bigint): this {
    if (typeof value === 'number') return this.uint32(value).uint32(Math.floor(value / 2 ** 32));
    const at = this.reserve(8);
    this.buffer.writeBigUInt64LE(BigInt.asUintN(64, value), at);
    return this;
  }

  zeros(count: number): this {
    for (let at = this.reserve(count); at < this.offset; at++) this.buffer[at] = 0;
    return this;
  }

  /** A length-encoded integer. */
  length(value: number | bigint): this {
    if (typeof value === 'bigint' || value < 0 || value >= 2 ** 24) return this.uint8(0xfe).uint64(value);
    if (value <= MAX_ONE_BYTE_LENGTH) return this.uint8(value);
    return value < 2 ** 16 ? this.uint8(0xfc).uint16(value) : this.uint32((value << 8) | 0xfd);
  }

  bytes(source: Uint8Array): this {
    const at = this.reserve(source.length);
    this.buffer.set(source, at);
    return this;
  }

  /** A string that has one byte in each character. */
  byteString(text: string): this {
    const at = this.reserve(text.length);
    const { buffer } = this;
    if (text.length > SHORT_COPY_BYTES) buffer.write(text, at, text.length, 'latin1');
    else for (let index = 0; index < text.length; index++) buffer[at + index] = text.charCodeAt(index);
    return this;
  }

  sizedByteString(text: string): this {
    return this.length(text.length).byteString(text);
  }

  sizedUtf8(text: string): this {
    if (text.length > MAX_ONE_BYTE_LENGTH || !this.tryShortUtf8(text)) {
      const count = Buffer.byteLength(text);
      const at = this.length(count).reserve(count);
      this.buffer.write(text, at, count, 'utf8');
    }
    return this;
  }

  /** Hands the finished packets to the stream, but for the first `sent` bytes of them. */
  flushTo(stream: Outlet, sent = 0): void {
    const { buffer, finishedBytes } = this;
    if (finishedBytes === 0) return;
    this.buffer = NOTHING;
    this.offset = this.finishedBytes = 0;
    if (sent < finishedBytes) stream.write(buffer.subarray(sent, finishedBytes));
    // A stream keeps what it could not write at once.
    if (stream.writableLength === 0) giveBack(buffer);
  }

  /** Saves measuring the text first, by betting that its length fits one byte. */
  private tryShortUtf8(text: string): boolean {
    const room = text.length * 3;
    const at = this.reserve(1 + room);
    const count = this.buffer.write(text, at + 1, room, 'utf8');
    const fits = count <= MAX_ONE_BYTE_LENGTH;
    this.buffer[at] = count;
    this.offset = fits ? at + 1 + count : at;
    return fits;
  }

  private writeHeader(at: number, length: number): void {
    const { buffer, sequence } = this;
    buffer[at] = length;
    buffer[at + 1] = length >> 8;
    buffer[at + 2] = length >> 16;
    buffer[at + 3] = sequence.next;
    sequence.next = (sequence.next + 1) & 0xff;
  }

  /** Spreads a long payload over full packets and a last one that is not full, even if that leaves it empty. */
  private split(start: number, length: number): void {
    const fullPackets = Math.floor(length / MAX_PACKET_PAYLOAD_BYTES);
    const stride = PACKET_HEADER_BYTES + MAX_PACKET_PAYLOAD_BYTES;
    const partBytes = (part: number) => Math.min(MAX_PACKET_PAYLOAD_BYTES, length - part * MAX_PACKET_PAYLOAD_BYTES);
    this.reserve(fullPackets * PACKET_HEADER_BYTES);
    for (let part = fullPackets; part > 0; part--) {
      const from = start + PACKET_HEADER_BYTES + part * MAX_PACKET_PAYLOAD_BYTES;
      this.buffer.copyWithin(from + part * PACKET_HEADER_BYTES, from, from + partBytes(part));
    }
    for (let part = 0; part <= fullPackets; part++) this.writeHeader(start + part * stride, partBytes(part));
    this.finishedBytes = this.offset;
  }

  private grow(neededBytes: number): void {
    const old = this.buffer;
    this.buffer =
      neededBytes <= POOLED_BUFFER_BYTES
        ? (pool.pop() ?? Buffer.allocUnsafeSlow(POOLED_BUFFER_BYTES))
        : Buffer.allocUnsafeSlow(Math.max(neededBytes + POOLED_BUFFER_BYTES, old.length * 2));
    if (this.offset > 0) old.copy(this.buffer, 0, 0, this.offset);
    giveBack(old);
  }
}

function giveBack(buffer: Buffer): void {
  if (buffer.length === POOLED_BUFFER_BYTES && pool.length < MAX_POOLED_BUFFERS) pool.push(buffer);
}

/** How many bytes `PacketWriter.length` writes. */
export function bytesOfLength(value: number): number {
  if (value <= MAX_ONE_BYTE_LENGTH) return 1;
  if (value < 2 ** 16) return 3;
  return value < 2 ** 24 ? 4 : 9;
}
