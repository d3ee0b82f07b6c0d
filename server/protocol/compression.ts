/**
 * The compressed protocol carries the stream of ordinary packets in frames. A frame's header has its length, a sequence
 * number of its own, and its length once inflated, which is 0 if it is not deflated at all.
 */
import { constants, deflateSync, inflateSync } from 'node:zlib';
import { cannotUncompress } from '../sql/errors/connection.js';
import { ByteQueue } from './byte-queue.js';
import type { Outlet } from './packet-writer.js';

const HEADER_BYTES = 7;
const MIN_DEFLATED_BYTES = 50;
const MAX_SENT_FRAME_BYTES = 2 ** 20;

export class Compression implements Outlet {
  readonly input = new ByteQueue();
  /** What is written is copied into frames at once. */
  readonly writableLength = 0;
  private nextSequence = 0;

  constructor(private readonly socket: Outlet) {}

  /** The contents of the next frame, if all of it has come. */
  next(): Buffer | undefined {
    const { input } = this;
    if (!input.gather(HEADER_BYTES)) return undefined;
    const frameBytes = HEADER_BYTES + input.head.readUIntLE(input.offset, 3);
    if (input.length < frameBytes) return undefined;
    const frame = input.take(frameBytes);
    this.nextSequence = (frame[3] + 1) & 0xff;
    const inflatedBytes = frame.readUIntLE(4, 3);
    if (inflatedBytes === 0) return frame.subarray(HEADER_BYTES);
    try {
      return inflateSync(frame.subarray(HEADER_BYTES), { maxOutputLength: inflatedBytes });
    } catch {
      throw cannotUncompress();
    }
  }

  write(bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at += MAX_SENT_FRAME_BYTES) {
      const plain = bytes.subarray(at, at + MAX_SENT_FRAME_BYTES);
      const deflated =
        plain.length < MIN_DEFLATED_BYTES ? plain : deflateSync(plain, { level: constants.Z_BEST_SPEED });
      const body = deflated.length < plain.length ? deflated : plain;
      const header = Buffer.alloc(HEADER_BYTES);
      header.writeUIntLE(body.length, 0, 3);
      header[3] = this.nextSequence++;
      header.writeUIntLE(body === plain ? 0 : plain.length, 4, 3);
      this.socket.write(Buffer.concat([header, body]));
    }
  }
}
