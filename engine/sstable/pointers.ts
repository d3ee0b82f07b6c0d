/** The two kinds of value that point at a frame. Each is a list of varints. */
import { MAX_VARINT_BYTES, VarintReader, writeVarint } from '../format/varint.js';
import type { Extent } from '../manifest/manifest.js';
import type { Entry } from '../reader.js';

/** The value of an index entry, whose key is the last of its block. */
export interface BlockPointer {
  readonly extent: Extent;
  /** How many of the table's entries are in earlier blocks. */
  readonly entriesBefore: number;
}

/** What a block holds in place of a large value. */
export interface ValuePointer {
  readonly extent: Extent;
  /** A position in the table's `valueFiles`. */
  readonly file: number;
  readonly rawBytes: number;
}

const numbers = new VarintReader();

export function encodeBlockPointer({ extent, entriesBefore }: BlockPointer): Buffer {
  return encode([...extent, entriesBefore]);
}

export function decodeBlockPointer({ buffer, start }: Entry): BlockPointer {
  numbers.at(buffer, start);
  return { extent: [numbers.read(), numbers.read()], entriesBefore: numbers.read() };
}

export function encodeValuePointer({ extent, file, rawBytes }: ValuePointer): Buffer {
  return encode([...extent, file, rawBytes]);
}

export function decodeValuePointer({ buffer, start }: Entry): ValuePointer {
  numbers.at(buffer, start);
  return { extent: [numbers.read(), numbers.read()], file: numbers.read(), rawBytes: numbers.read() };
}

function encode(values: readonly number[]): Buffer {
  const buffer = Buffer.allocUnsafe(values.length * MAX_VARINT_BYTES);
  let end = 0;
  for (const value of values) end = writeVarint(value, buffer, end);
  return buffer.subarray(0, end);
}
