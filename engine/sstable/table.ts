/** An SSTable, for reading. Its filter, index and blocks are loaded when first needed, and live in the block cache. */
import { malformed } from '../format/frame.js';
import type { TableMeta } from '../manifest/manifest.js';
import { type Estimate, type Probe, RawEntry, type Scan } from '../read/source.js';
import type { BlockCache } from './block-cache.js';
import { Block } from './block.js';
import { BloomFilter } from './bloom.js';
import { type BlockPointer, decodeBlockPointer, decodeValuePointer } from './pointers.js';
import type { ReadAhead } from './read-ahead.js';
import type { TableFiles } from './table-files.js';

/** How many characters past their common prefix place a key between two others. */
const INTERPOLATED_CHARACTERS = 6;

const indexEntry = new RawEntry();

export class Table {
  private readonly filterSlot: (BloomFilter | undefined)[] = [undefined];
  private readonly indexSlot: (Block | undefined)[] = [undefined];
  private blockSlots: (Block | undefined)[] = [];

  constructor(
    readonly meta: TableMeta,
    private readonly files: TableFiles,
    private readonly cache: BlockCache,
  ) {}

  /** The key is within the table's range. */
  get(probe: Probe): RawEntry | undefined {
    if (this.filter()?.mayHold(probe.hash) === false) return undefined;
    const index = this.index();
    const block = this.block(index, index.countBefore(probe.bytes, probe.length));
    const position = block.countBefore(probe.bytes, probe.length);
    if (block.compareKeyAt(position, probe.bytes, probe.length) !== 0) return undefined;
    const entry = this.load(block, position, new RawEntry());
    if (entry.largeIn !== undefined) {
      entry.buffer = this.largeValue(entry);
      entry.start = 0;
      entry.end = entry.buffer.length;
      entry.largeIn = undefined;
    }
    return entry;
  }

  load(block: Block, position: number, entry: RawEntry): RawEntry {
    entry.largeIn = block.load(position, entry) ? this : undefined;
    if (entry.sequence === 0) entry.sequence = this.meta.sequence ?? 0;
    return entry;
  }

  largeValue(entry: RawEntry, readAhead?: ReadAhead): Buffer {
    const { file, extent } = decodeValuePointer(entry);
    if (!(file < this.meta.valueFiles.length)) throw malformed(`A pointer in ${this.meta.file.name}`);
    return this.files.read(this.meta.valueFiles[file].file, extent, readAhead);
  }

  /** One entry for each block, under that block's last key. */
  index(): Block {
    const cached = this.indexSlot[0];
    if (cached !== undefined) return this.cache.hit(cached);
    const index = new Block(this.files.read(this.meta.file, this.meta.index));
    if (this.blockSlots.length === 0) this.blockSlots = new Array<Block | undefined>(index.count).fill(undefined);
    return this.cache.add(index, this.indexSlot, 0);
  }

  block(index: Block, number: number, readAhead?: ReadAhead): Block {
    const cached = this.blockSlots[number];
    if (cached !== undefined) return this.cache.hit(cached);
    const payload = this.files.read(this.meta.file, pointerAt(index, number).extent, readAhead);
    return this.cache.add(new Block(payload), this.blockSlots, number);
  }

  /** The scan overlaps the table. A tombstone counts as minus one key, as it cancels a key further down. */
  estimate({ range, from, to }: Scan, total: Estimate): void {
    const { firstKey, lastKey, entries, tombstones, rawBytes } = this.meta;
    const before = range.from <= firstKey ? 0 : this.rank(range.from, from);
    const upTo = range.to === undefined || range.to > lastKey ? entries : this.rank(range.to, to!);
    const share = Math.max(0, upTo - before) / entries;
    total.keys += share * (entries - 2 * tombstones);
    total.bytes += share * rawBytes;
  }

  evict(): void {
    for (const block of [...this.filterSlot, ...this.indexSlot, ...this.blockSlots]) {
      if (block !== undefined) this.cache.evict(block);
    }
  }

  private filter(): BloomFilter | undefined {
    const cached = this.filterSlot[0];
    if (cached !== undefined) return this.cache.hit(cached);
    const { file, filter } = this.meta;
    return filter && this.cache.add(new BloomFilter(this.files.read(file, filter)), this.filterSlot, 0);
  }

  /** How many entries are before a key in the table's range: exactly, unless that would take a fetch. */
  private rank(key: string, bytes: Buffer): number {
    const { file, firstKey, lastKey, entries } = this.meta;
    const isLocal = this.files.isLocal(file);
    try {
      if (isLocal || this.indexSlot[0] !== undefined) {
        const index = this.index();
        const number = index.countBefore(bytes, bytes.length);
        const block = isLocal ? this.block(index, number) : this.blockSlots[number];
        if (block !== undefined) return pointerAt(index, number).entriesBefore + block.countBefore(bytes, bytes.length);
      }
    } catch {
      // A guess will do here. Whoever goes on to read the range meets the same failure, and reports it.
    }
    return entries * interpolate(key, firstKey, lastKey);
  }
}

function pointerAt(index: Block, number: number): BlockPointer {
  index.load(number, indexEntry);
  return decodeBlockPointer(indexEntry);
}

/** Where a key lies between two others, from 0 to 1. */
function interpolate(key: string, first: string, last: string): number {
  let shared = 0;
  while (shared < first.length && first[shared] === last[shared]) shared++;
  const [value, least, most] = [key, first, last].map((text) =>
    Buffer.from(text.slice(shared).padEnd(INTERPOLATED_CHARACTERS, '\0'), 'latin1').readUIntBE(
      0,
      INTERPOLATED_CHARACTERS,
    ),
  );
  return most === least ? 0.5 : (value - least) / (most - least);
}
