/** The newest writes of all families. A hash table over the skip lists' nodes spares lookups and updates a search. */
import type { FamilyId } from '../family.js';
import { copyBytes, hashBytes } from '../format/bytes.js';
import { type Estimate, type Probe, RawEntry, type Scan } from '../read/source.js';
import type { RecordReader } from '../wal/record.js';
import {
  DELETED,
  EXPIRY,
  KEY_END,
  KEY_START,
  LAST,
  LIST,
  LIST_WORDS,
  MAX_HEIGHT,
  NEWEST,
  NEXT,
  OLDER,
  PREVIOUS,
  SAME_BUCKET,
  SEQUENCE,
  SkipLists,
  VALUE_BYTES,
  VERSION_WORDS,
} from './skip-lists.js';

const ALIGNMENT = 8;
const BYTES_PER_BUCKET = 256;
/** Each level of a list has about this many times fewer nodes than the one below. */
const LEVEL_RATIO = 4;
/** An estimate counts the nodes of the lowest level that has at most this many in the range. */
const MAX_SAMPLED_NODES = 128;
const MAX_WRITE_OVERHEAD_BYTES = 4 * (LIST_WORDS + NEXT + MAX_HEIGHT + VERSION_WORDS) + 2 * ALIGNMENT;

export interface List {
  readonly address: number;
  keys: number;
  /** The keys whose newest version is a deletion. */
  tombstones: number;
  /** Of keys and their newest values. */
  bytes: number;
}

/** The most that a record's writes can take of a memtable. */
export function roomFor(recordBytes: number, writes: number): number {
  return recordBytes + writes * MAX_WRITE_OVERHEAD_BYTES;
}

export class Memtable extends SkipLists {
  readonly lists = new Map<FamilyId, List>();
  /** Of the oldest and the newest write. */
  firstSequence = 0;
  lastSequence = 0;
  /** Address 0 stays unused. */
  private top = ALIGNMENT;
  private readonly buckets: Int32Array;
  private readonly path = new Int32Array(MAX_HEIGHT);
  private heightState = 0x2545f491;

  /** Memory is taken from the system only as it is filled. */
  constructor(capacityBytes: number) {
    super(new SharedArrayBuffer(aligned(capacityBytes) + ALIGNMENT));
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(1 + capacityBytes / BYTES_PER_BUCKET)));
  }

  get usedBytes(): number {
    return this.top - ALIGNMENT;
  }

  get freeBytes(): number {
    return this.bytes.length - this.top;
  }

  /** Adds the reader's current write. */
  add(write: RecordReader, sequence: number): void {
    const { buffer, keyStart, keyEnd } = write;
    const list = this.lists.get(write.family) ?? this.addList(write.family);
    const bucket = this.bucketOf(list, hashBytes(buffer, keyStart, keyEnd));
    const node = this.findNode(list, bucket, buffer, keyStart, keyEnd) || this.addNode(list, bucket, write);

    const { words, doubles } = this;
    const older = words[node + NEWEST];
    const valueBytes = write.end - keyEnd;
    const version = this.allocate(VERSION_WORDS * 4 + valueBytes);
    words[version + OLDER] = older;
    words[version + VALUE_BYTES] = write.deleted ? DELETED : valueBytes;
    doubles[(version + SEQUENCE) >> 1] = sequence;
    doubles[(version + EXPIRY) >> 1] = write.expiresAtMs;
    copyBytes(buffer, keyEnd, write.end, this.bytes, (version + VERSION_WORDS) * 4);
    words[node + NEWEST] = version;

    if (older !== 0) this.tally(list, older, -1);
    this.tally(list, version, 1);
    this.firstSequence ||= sequence;
    this.lastSequence = sequence;
  }

  get(family: FamilyId, probe: Probe, after: number, upTo: number): RawEntry | undefined {
    const list = this.lists.get(family);
    if (list === undefined) return undefined;
    const node = this.findNode(list, this.bucketOf(list, probe.hash), probe.bytes, 0, probe.length);
    const version = node === 0 ? 0 : this.versionIn(node, after, upTo);
    return version === 0 ? undefined : this.load(node, version, new RawEntry());
  }

  /** Counts a tombstone as minus one key, as it cancels a key further down. */
  estimate(list: List, { from, to }: Scan, total: Estimate): void {
    const isWhole = from.length === 0 && to === undefined;
    const keys = isWhole ? list.keys : Math.min(list.keys, this.countKeys(list, from, to));
    total.keys += (keys * (list.keys - 2 * list.tombstones)) / list.keys;
    total.bytes += (keys * list.bytes) / list.keys;
  }

  private countKeys(list: List, from: Buffer, to: Buffer | undefined): number {
    const { words, path } = this;
    this.nodeBefore(list.address, from, 0, from.length, path);
    for (let level = 0; level < MAX_HEIGHT; level++) {
      let node = words[path[level] + NEXT + level];
      for (let count = 0; count <= MAX_SAMPLED_NODES; count++, node = words[node + NEXT + level]) {
        const isPastEnd = node === 0 || (to !== undefined && this.compareNode(node, to, 0, to.length) >= 0);
        if (isPastEnd) return count * LEVEL_RATIO ** level;
      }
    }
    return list.keys;
  }

  private tally(list: List, version: number, sign: number): void {
    const valueBytes = this.words[version + VALUE_BYTES];
    if (valueBytes === DELETED) list.tombstones += sign;
    else list.bytes += sign * valueBytes;
  }

  private bucketOf(list: List, hash: number): number {
    return (hash + list.address) & (this.buckets.length - 1);
  }

  private findNode(list: List, bucket: number, key: Buffer, start: number, end: number): number {
    const { words } = this;
    for (let node = this.buckets[bucket]; node !== 0; node = words[node + SAME_BUCKET]) {
      if (words[node + LIST] === list.address && this.compareNode(node, key, start, end) === 0) return node;
    }
    return 0;
  }

  private addList(family: FamilyId): List {
    const address = this.allocate(LIST_WORDS * 4);
    this.words.fill(address, address + LAST, address + LIST_WORDS);
    const list = { address, keys: 0, tombstones: 0, bytes: 0 };
    this.lists.set(family, list);
    return list;
  }

  private addNode(list: List, bucket: number, { buffer, keyStart, keyEnd }: RecordReader): number {
    const { words, path } = this;
    const head = list.address;
    const height = this.nextHeight();
    const node = this.allocate((NEXT + height) * 4 + keyEnd - keyStart);
    words[node + LIST] = head;
    words[node + KEY_START] = (node + NEXT + height) * 4;
    words[node + KEY_END] = copyBytes(buffer, keyStart, keyEnd, this.bytes, words[node + KEY_START]);
    words[node + SAME_BUCKET] = this.buckets[bucket];
    this.buckets[bucket] = node;

    const isAppend = this.compareNode(words[head + LAST], buffer, keyStart, keyEnd) < 0;
    if (!isAppend) this.nodeBefore(head, buffer, keyStart, keyEnd, path);
    for (let level = 0; level < height; level++) {
      const before = isAppend ? words[head + LAST + level] : path[level];
      const after = words[before + NEXT + level];
      words[node + NEXT + level] = after;
      words[before + NEXT + level] = node;
      if (after === 0) words[head + LAST + level] = node;
      if (level > 0) continue;
      words[node + PREVIOUS] = before;
      if (after !== 0) words[after + PREVIOUS] = node;
    }
    list.keys++;
    list.bytes += keyEnd - keyStart;
    return node;
  }

  /** Each pair of leading zero bits in a xorshift sequence is one more level. */
  private nextHeight(): number {
    let state = this.heightState;
    state ^= state << 13;
    state ^= state >>> 17;
    this.heightState = state ^= state << 5;
    return Math.min(MAX_HEIGHT, 1 + (Math.clz32(state) >> 1));
  }

  private allocate(bytes: number): number {
    const address = this.top >> 2;
    this.top += aligned(bytes);
    return address;
  }
}

function aligned(bytes: number): number {
  return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
}
