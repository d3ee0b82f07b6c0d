import { Writable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_PACKET_PAYLOAD_BYTES } from '../../../server/protocol/constants.js';
import { PacketReader } from '../../../server/protocol/packet-reader.js';
import { PacketWriter } from '../../../server/protocol/packet-writer.js';
import { Payload } from '../../../server/protocol/payload.js';

function written(write: (writer: PacketWriter) => void): Buffer {
  const writer = new PacketWriter({ next: 0 });
  write(writer);
  return Buffer.from(writer.buffer.subarray(0, writer.finishedBytes));
}

function readAll(stream: Buffer, chunkBytes: number): Buffer[] {
  const reader = new PacketReader({ next: 0 });
  const payloads: Buffer[] = [];
  for (let at = 0; at < stream.length; at += chunkBytes) {
    reader.input.push(stream.subarray(at, at + chunkBytes));
    for (let next = reader.next(Infinity); next; next = reader.next(Infinity))
      payloads.push(next.bytes(next.remainingBytes));
  }
  return payloads;
}

test('payloads come out as they went in, however the stream is cut', () => {
  const payloads = fc.array(
    fc.uint8Array({ maxLength: 600 }).map((array) => Buffer.from(array)),
    { maxLength: 300 },
  );
  fc.assert(
    fc.property(payloads, fc.integer({ min: 1, max: 2000 }), (sent, chunkBytes) => {
      const stream = written((writer) => sent.forEach((payload) => writer.begin().bytes(payload).end()));
      expect(readAll(stream, chunkBytes)).toEqual(sent);
    }),
    { seed: 1 },
  );
});

test.each([
  [MAX_PACKET_PAYLOAD_BYTES - 1, 1],
  [MAX_PACKET_PAYLOAD_BYTES, 2],
  [2 * MAX_PACKET_PAYLOAD_BYTES + 1, 3],
])('a payload of %i bytes takes %i packets', (length, packets) => {
  const payload = Buffer.alloc(length, 'pattern');
  const stream = written((writer) => writer.begin().bytes(payload).end());
  expect(stream.length).toBe(length + 4 * packets);
  expect(readAll(stream, 65_536).map((read) => read.equals(payload))).toEqual([true]);
});

test('lengths and texts survive at each change of width', () => {
  const lengths = [0, 250, 251, 65_535, 65_536, 2 ** 24 - 1, 2 ** 24, 2 ** 53 - 1];
  const texts = ['', 'a'.repeat(250), 'a'.repeat(251), 'é'.repeat(125), 'é'.repeat(126), '😀'.repeat(70)];
  const stream = written((writer) => {
    writer.begin();
    for (const length of lengths) writer.length(length);
    for (const text of texts) writer.sizedUtf8(text);
    writer.end();
  });
  const payload = new Payload(stream, 4, stream.length);
  expect(lengths.map(() => payload.length())).toEqual(lengths);
  expect(texts.map(() => payload.bytes(payload.length()).toString())).toEqual(texts);
  expect(() => payload.uint8()).toThrow('Malformed');
});

test('a buffer that a stream still holds is not written to again', () => {
  const held: Buffer[] = [];
  const stalled = () => new Writable({ write: (chunk) => void held.push(chunk) });
  const writer = new PacketWriter({ next: 0 });
  for (const text of ['first', 'other']) {
    writer.begin().byteString(text).end();
    writer.flushTo(stalled());
  }
  expect(held.map((chunk) => chunk.toString('latin1', 4))).toEqual(['first', 'other']);
});
