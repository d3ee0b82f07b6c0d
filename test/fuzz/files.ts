/**
 * A small database, one of whose files is changed before it is opened and read. Plain damage has to be reported, or do no
 * harm. Half the changes come with a new checksum, so that they reach the decoders: any rows may then come, but no crash.
 */
import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import { decodeFrame, encodeFrame, frameBytes } from '../../engine/format/frame.js';
import {
  COMPRESSIONS,
  decodeBatch,
  type Engine,
  EngineError,
  FILE_HEADER_BYTES,
  FRAME_HEADER_BYTES,
  readFile,
  replaceFile,
} from '../../engine/index.js';
import { GROUP_HEADER_BYTES, groupBytes } from '../../engine/wal/segment-format.js';
import { encodeBatch } from '../../engine/wal/record.js';
import { decodeSegment, encodeSegment, firstPosition } from '../../replication/log/segment.js';
import { batchOf, contentsOf, createFamily, fill, Machine, numberedKey, put, valueOf } from '../support/engine.js';
import { type Dice, type Fuzzer, mutatedBytes, mutatedText, overwritten } from './mutate.js';

type Reseal = (dice: Dice, file: Buffer, path: string) => Buffer;

const OPTIONS = { memtableBytes: 128 * 1024 };
const JSON_WORDS = ['null', '0', '-1', '1.5', '1e99', '4294967296', '""', '"../x"', '[]', '{}', '[[]]', 'true'];

export const fuzzSstable = () => fuzzFile(/\/tables\//, resealedFrame);
export const fuzzManifest = () => fuzzFile(/MANIFEST$/, resealedDocument);

/** The local log, and the bucket's. */
export async function fuzzWal(): Promise<Fuzzer> {
  const local = await fuzzFile(/\.wal$/, resealedGroup);
  const records = [1, 2].map((sequence) => {
    return {
      sequence,
      timeMs: 5,
      bytes: encodeBatch(batchOf({ writes: [put(1, 'a', 'b'.repeat(40), 9), put(1, 'c', undefined)] })),
    };
  });
  const segment = encodeSegment(firstPosition(0), { epoch: 1, processId: 'ab'.repeat(8) }, records);
  const inBucket = (dice: Dice) => {
    const changed = dice.oneIn(2) ? resealedFrame(dice, segment) : mutatedBytes(dice, segment);
    return unlessRefused(() => decodeSegment(changed, 'a segment').records.map(({ bytes }) => decodeBatch(bytes)));
  };
  return { attempt: async (dice) => (dice.oneIn(2) ? local.attempt(dice) : (await inBucket(dice)) !== undefined) };
}

async function fuzzFile(pattern: RegExp, reseal: Reseal): Promise<Fuzzer> {
  const machine = new Machine();
  const contents = await machine.clock.run(createDatabase(machine));
  const original = machine.disk.afterProcessCrash();
  const files = original
    .paths()
    .flatMap((path) => (pattern.test(path) ? { path, bytes: withoutPadding(readFile(original, path), path) } : []));
  const snapshot = original.paths().map((path) => [path, withoutPadding(readFile(original, path), path)] as const);

  const attempt = async (dice: Dice, copy: Machine) => {
    const { path, bytes } = dice.pick(files);
    const isResealed = dice.oneIn(2);
    const changed = isResealed ? reseal(dice, bytes, path) : mutatedBytes(dice, bytes);
    for (const [name, whole] of snapshot) {
      await copy.disk.makeDirectory(name.replace(/\/[^/]*$/, ''));
      await replaceFile(copy.disk, name, name === path ? changed : whole);
    }
    const found = await unlessRefused(async () => {
      const engine = await copy.open(OPTIONS);
      return readAll(engine).finally(() => engine.close());
    });
    // A log that is cut short is what a crash leaves: its last commits are lost, whole.
    const allowed = path.endsWith('.wal') ? contents : contents.slice(-1);
    assert(!found || isResealed || allowed.includes(found), `damage to ${path} gave other rows`);
    return found !== undefined;
  };
  return {
    attempt(dice) {
      const copy = new Machine();
      return copy.clock.run(attempt(dice, copy));
    },
  };
}

/** Returns its contents after the flush, and after each commit since. */
async function createDatabase(machine: Machine): Promise<string[]> {
  const engine = await machine.open(OPTIONS);
  for (const compression of COMPRESSIONS) {
    const family = await createFamily(engine, compression, { compression, largeValueBytes: 200 });
    await fill(engine, family, 0, 40, (n) => (n % 9 === 0 ? undefined : `value ${n}`.repeat(n)));
  }
  await engine.flush();
  const contents = [await readAll(engine)];
  for (const change of [
    () => fill(engine, 1, 35, 10),
    () => createFamily(engine, 'late'),
    () => fill(engine, 5, 0, 3),
  ]) {
    await change();
    contents.push(await readAll(engine));
  }
  return contents;
}

async function readAll(engine: Engine): Promise<string> {
  const all = [];
  for (const { id } of engine.families())
    all.push(await valueOf(engine, id, numberedKey(31)), await contentsOf(engine, id));
  return JSON.stringify(all);
}

async function unlessRefused<T>(read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof EngineError) return undefined;
    throw error;
  }
}

function withoutPadding(bytes: Buffer, path: string): Buffer {
  return path.endsWith('.wal')
    ? bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + GROUP_HEADER_BYTES)
    : bytes;
}

/** One of the stretches that follow a file's header. */
function stretchOf(dice: Dice, file: Buffer, sizeAt: (offset: number) => number | undefined): Buffer {
  const stretches = [];
  for (let offset = FILE_HEADER_BYTES, size; offset < file.length && (size = sizeAt(offset)); offset += size) {
    stretches.push(file.subarray(offset, offset + size));
  }
  return dice.pick(stretches);
}

function resealedFrame(dice: Dice, original: Buffer): Buffer {
  const file = Buffer.from(original);
  const frame = stretchOf(dice, file, (offset) => frameBytes(file, offset));
  frame.set(overwritten(dice, frame.subarray(FRAME_HEADER_BYTES - 1)), FRAME_HEADER_BYTES - 1);
  frame.writeUInt32LE(crc32(frame.subarray(4)));
  return file;
}

function resealedGroup(dice: Dice, original: Buffer, path: string): Buffer {
  const file = Buffer.from(original);
  const group = stretchOf(dice, file, (offset) => groupBytes(file, offset));
  group.set(overwritten(dice, group.subarray(12)), 12);
  const place = Math.imul(Number(/(\d+)\.wal/.exec(path)![1]), 0x9e3779b1) + group.byteOffset - file.byteOffset;
  group.writeUInt32LE(crc32(group.subarray(8), place >>> 0), 4);
  return file;
}

function resealedDocument(dice: Dice, file: Buffer): Buffer {
  const text = decodeFrame(file.subarray(FILE_HEADER_BYTES))!.toString();
  const changed = dice.oneIn(3)
    ? mutatedText(dice, text, JSON_WORDS)
    : JSON.stringify(JSON.parse(text), (_name, value) => (dice.oneIn(100) ? JSON.parse(dice.pick(JSON_WORDS)) : value));
  return Buffer.concat([file.subarray(0, FILE_HEADER_BYTES), encodeFrame(Buffer.from(changed), 'none')]);
}
