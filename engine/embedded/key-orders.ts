/** The engine compares keys as bytes. Any other order is an encoding whose bytes sort the way its keys should. */
import { EngineError } from '../errors.js';
import { type Bytes, toBuffer } from './bytes.js';

/** Keys go in as `Input` and come back as `Key`. Keys that encode alike are the same key. */
export interface KeyOrder<Key, Input = Key> {
  /** Stored with the family, which then refuses to open under any other order. */
  readonly name: string;
  encode(key: Key | Input): Uint8Array;
  decode(bytes: Buffer): Key;
}

const bytes: KeyOrder<Buffer, Bytes> = {
  name: 'bytes',
  encode: (key) => toBuffer(key, 'key'),
  decode: (encoded) => encoded,
};

/** Inverting the bytes is not enough, since a prefix would still come first: each key gets an end mark that sorts last. */
const reverse: KeyOrder<Buffer, Bytes> = {
  name: 'reverse',
  encode(key) {
    const encoded = [];
    for (const byte of toBuffer(key, 'key')) {
      encoded.push(0xff - byte);
      if (byte === 0) encoded.push(0);
    }
    return Buffer.from([...encoded, 0xff, 0xff]);
  },
  decode(encoded) {
    const key = [];
    for (let at = 0; at < encoded.length - 2; at += encoded[at] === 0xff ? 2 : 1) key.push(0xff - encoded[at]);
    return Buffer.from(key);
  },
};

const SIGN_BIT = 1n << 63n;

const integers: KeyOrder<bigint, number> = {
  name: 'integers',
  encode(key) {
    const fits = typeof key === 'bigint' ? BigInt.asIntN(64, key) === key : Number.isSafeInteger(key);
    if (!fits) throw new EngineError('invalid', `A key must be a safe integer or a 64-bit bigint, not ${key}`);
    const encoded = Buffer.allocUnsafe(8);
    encoded.writeBigUInt64BE(BigInt(key) + SIGN_BIT);
    return encoded;
  },
  decode: (encoded) => encoded.readBigUInt64BE() - SIGN_BIT,
};

/** Only ASCII is folded: Unicode's case rules change between versions of Node, and stored keys must not. */
const caseInsensitive: KeyOrder<string> = {
  name: 'case-insensitive',
  encode: (key) => toBuffer(key, 'key').map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte)),
  decode: (encoded) => encoded.toString(),
};

export const keyOrders = Object.freeze({
  /** The default. Strings are taken as UTF-8. */
  bytes,
  /** The opposite of `bytes`. */
  reverse,
  /** Signed 64-bit integers, by value. */
  integers,
  /** Strings, with A to Z the same as a to z. Keys come back in lower case. */
  caseInsensitive,
});
