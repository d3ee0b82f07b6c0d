/** Hashes, compression and AES. */
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { crc32, deflateSync, inflateSync } from 'node:zlib';
import type { Frame } from '../../context.js';
import {
  corruptCompressedData,
  shortInitializationVector,
  uncompressedTooBig,
  wrongParameterCount,
  wrongParameters,
} from '../../errors/functions.js';
import { valueOutOfRange } from '../../errors/values.js';
import { type Chapter, perCall, perStatement, scalar, scalarOrNull } from '../define.js';
import { bytes, count, optional } from '../parameters.js';
import { integerType, newBytes, newText, packetLimitBytes, UNBOUNDED_LENGTH } from '../results.js';
import { bufferOf } from './encoding.js';

const SHA2_BITS = [224, 256, 384, 512];
const MAX_RANDOM_BYTES = 1024;
const AES_BLOCK_BYTES = 16;
/** Compressed data starts with its original length. */
const HEADER_BYTES = 4;

const sha1 = scalar([bytes], newText(40), (value) => digest('sha1', value));

export const CRYPTO: Chapter = {
  md5: scalar([bytes], newText(32), (value) => digest('md5', value)),
  sha: sha1,
  sha1,
  sha2: scalarOrNull([bytes, count], newText(128), (value, length, frame) => {
    if (SHA2_BITS.includes(length || 256)) return digest(`sha${length || 256}`, value);
    frame.warn(wrongParameters('sha2'));
    return null;
  }),
  crc32: scalar([bytes], integerType(10, true), (value) => crc32(bufferOf(value))),
  random_bytes: perCall(
    scalar([count], newBytes(MAX_RANDOM_BYTES), (length) => {
      if (length < 1 || length > MAX_RANDOM_BYTES) throw valueOutOfRange('length', 'random_bytes');
      return randomBytes(length).toString('latin1');
    }),
  ),

  compress: scalar(
    [bytes],
    newBytes(([length]) => length * 5 + 32),
    (value) => (value === '' ? '' : compress(value)),
  ),
  uncompress: scalarOrNull([bytes], newBytes(UNBOUNDED_LENGTH), (value, frame) =>
    value === '' ? '' : uncompress(value, frame),
  ),
  uncompressed_length: scalar([bytes], integerType(10), (value) =>
    value.length > HEADER_BYTES ? originalLength(value) : 0,
  ),

  aes_encrypt: aes(createCipheriv),
  aes_decrypt: aes(createDecipheriv),
};

function digest(algorithm: string, value: string): string {
  return createHash(algorithm).update(value, 'latin1').digest('hex');
}

/** A final space is followed by a dot, so that a CHAR column cannot trim it. */
function compress(value: string): string {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(value.length);
  const compressed = Buffer.concat([header, deflateSync(bufferOf(value))]).toString('latin1');
  return compressed.endsWith(' ') ? `${compressed}.` : compressed;
}

function uncompress(value: string, frame: Frame): string | null {
  const length = value.length > HEADER_BYTES ? originalLength(value) : 0;
  if (length > packetLimitBytes(frame)) {
    frame.warn(uncompressedTooBig(packetLimitBytes(frame)));
    return null;
  }
  try {
    return inflateSync(bufferOf(value.slice(HEADER_BYTES)), { maxOutputLength: length }).toString('latin1');
  } catch {
    frame.warn(corruptCompressedData());
    return null;
  }
}

function originalLength(value: string): number {
  return bufferOf(value.slice(0, HEADER_BYTES)).readUInt32LE() & 0x3fff_ffff;
}

function aes(
  create: (algorithm: string, key: Buffer, vector: Buffer | null) => { update(data: Buffer): Buffer; final(): Buffer },
) {
  const type = newBytes(([length]) => length * 4 + AES_BLOCK_BYTES);
  return perStatement(
    scalarOrNull([bytes, bytes, optional(bytes)], type, (value, password, given, frame, { name }) => {
      const algorithm = (frame.session.variable('block_encryption_mode') as string)
        .toLowerCase()
        .replace('cfb128', 'cfb');
      const vector = algorithm.endsWith('ecb') ? null : initializationVector(given, name);
      const cipher = create(algorithm, foldKey(password, Number(algorithm.split('-')[1]) / 8), vector);
      try {
        return Buffer.concat([cipher.update(bufferOf(value)), cipher.final()]).toString('latin1');
      } catch {
        // Bad padding: the key is wrong, or this is no ciphertext.
        return null;
      }
    }),
  );
}

function initializationVector(given: string | undefined, name: string): Buffer {
  if (given === undefined) throw wrongParameterCount(name);
  if (given.length < AES_BLOCK_BYTES) throw shortInitializationVector(name);
  return bufferOf(given.slice(0, AES_BLOCK_BYTES));
}

/** MySQL wraps a password of any length around the key. */
function foldKey(password: string, keyBytes: number): Buffer {
  const key = Buffer.alloc(keyBytes);
  for (let i = 0; i < password.length; i++) key[i % keyBytes] ^= password.charCodeAt(i);
  return key;
}
