/** Writes one table: its blocks, its filter and its index. Large values go to files of their own. */
import type { FamilyOptions } from '../family.js';
import { hashBytes, NO_BYTES, readKey } from '../format/bytes.js';
import type { Extent, FileMeta, TableMeta } from '../manifest/manifest.js';
import { RawEntry } from '../read/source.js';
import { BlockBuilder } from './block.js';
import { buildBloomFilter } from './bloom.js';
import type { FileWriter, Output } from './output.js';
import { decodeValuePointer, encodeBlockPointer, encodeValuePointer } from './pointers.js';

/** A table is worth rewriting once this share of its entries is dead. */
export const STALE_SHARE = 1 / 3;

/** Bounds the index and the filter of a table that compresses very well. */
const MAX_COMPRESSION_RATIO = 4;

export class TableWriter {
  private readonly block = new BlockBuilder();
  private readonly index = new BlockBuilder();
  private readonly hashes: number[] = [];
  private readonly expiriesMs: number[] = [];
  private readonly valueFiles: { readonly file: FileMeta; usedBytes: number }[] = [];
  private readonly startOffset: number;
  private firstKey = '';
  private lastKeyBuffer = NO_BYTES;
  private lastKeyStart = 0;
  private lastKeyEnd = 0;
  private tombstones = 0;
  private rawBytes = 0;
  private rawBlockBytes = 0;

  constructor(
    readonly file: FileWriter,
    private readonly output: Output,
    private readonly options: FamilyOptions,
    private readonly valueFilesToEmpty: readonly string[],
  ) {
    this.startOffset = file.meta.bytes;
  }

  get isFull(): boolean {
    const bytes = Math.max(this.file.meta.bytes - this.startOffset, this.rawBlockBytes / MAX_COMPRESSION_RATIO);
    return bytes >= this.output.options.tableBytes;
  }

  /** The bytes of the entry's key must not change before the next `add` or `finish`. */
  add(entry: RawEntry): void {
    const { buffer, keyStart, keyEnd } = entry;
    if (this.hashes.length === 0) this.firstKey = readKey(buffer, keyStart, keyEnd);
    this.lastKeyBuffer = buffer;
    this.lastKeyStart = keyStart;
    this.lastKeyEnd = keyEnd;
    this.hashes.push(hashBytes(buffer, keyStart, keyEnd));
    this.rawBytes += keyEnd - keyStart;
    if (entry.deleted) this.tombstones++;
    else if (entry.expiresAtMs !== 0) this.expiriesMs.push(entry.expiresAtMs);

    this.block.add(entry, this.placeValue(entry));
    if (this.block.bytes >= this.output.options.blockBytes) this.finishBlock();
  }

  finish(): TableMeta {
    const { file, hashes, options } = this;
    if (this.block.count > 0) this.finishBlock();
    const rate = options.bloomFalsePositiveRate;
    const filter = rate < 1 ? file.append(buildBloomFilter(hashes, rate), 'none') : undefined;
    const index = file.append(this.index.finish(), options.compression);
    return {
      file: file.meta,
      index,
      filter,
      bytes: file.meta.bytes - this.startOffset,
      rawBytes: this.rawBytes,
      firstKey: this.firstKey,
      lastKey: readKey(this.lastKeyBuffer, this.lastKeyStart, this.lastKeyEnd),
      entries: hashes.length,
      tombstones: this.tombstones,
      staleAtMs: Float64Array.from(this.expiriesMs)
        .sort()
        .at(Math.floor(hashes.length * STALE_SHARE)),
      valueFiles: this.valueFiles,
    };
  }

  /** Returns a pointer, unless the value belongs in the block. */
  private placeValue(entry: RawEntry): Buffer | undefined {
    const { largeIn, start, end } = entry;
    if (largeIn !== undefined) {
      const { file: position, extent, rawBytes } = decodeValuePointer(entry);
      const { file } = largeIn.meta.valueFiles[position];
      const moves = this.valueFilesToEmpty.includes(file.name);
      return moves ? this.writeLarge(largeIn.largeValue(entry)) : this.pointTo(file, extent, rawBytes);
    }
    if (end - start >= this.options.largeValueBytes) return this.writeLarge(entry.buffer.subarray(start, end));
    this.rawBytes += end - start;
    return undefined;
  }

  private writeLarge(value: Buffer): Buffer {
    const file = this.output.sharedFile('large-values');
    return this.pointTo(file.meta, file.append(value, this.options.compression), value.length);
  }

  private pointTo(file: FileMeta, extent: Extent, rawBytes: number): Buffer {
    let position = this.valueFiles.findLastIndex((used) => used.file.name === file.name);
    if (position === -1) position = this.valueFiles.push({ file, usedBytes: 0 }) - 1;
    this.valueFiles[position].usedBytes += extent[1];
    this.rawBytes += rawBytes;
    return encodeValuePointer({ extent, file: position, rawBytes });
  }

  private finishBlock(): void {
    const entriesBefore = this.hashes.length - this.block.count;
    this.rawBlockBytes += this.block.bytes;
    const extent = this.file.append(this.block.finish(), this.options.compression);
    const last = new RawEntry();
    last.buffer = this.lastKeyBuffer;
    last.keyStart = this.lastKeyStart;
    last.keyEnd = this.lastKeyEnd;
    this.index.add(last, encodeBlockPointer({ extent, entriesBefore }));
  }
}
