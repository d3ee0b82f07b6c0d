/** The newest writes of all families. Its lists are found by hash for lookups and updates, and by order for the rest. */
import type { FamilyId } from '../family.js';
import { copyBytes, hashBytes } from '../format/bytes.js';
import { type Estimate, type Probe, RawEntry, type Scan, type Source } from '../read/source.js';
import type { RecordReader } from '../wal/record.js';
import { ListSource, type Sequences } from './list-source.js';
import {
  DELETED,
  EXPIRY,
  KEY_BYTES,
  FAMILY,
  Lists,
  NEWEST,
  NODE_WORDS,
  OLDER,
  SEQUENCE,
  VALUE_BYTES,
  VERSION_WORDS,
} from './lists.js';
import { HASH_BYTES_PER_NODE, NodeHash } from './node-hash.js';
import { NodeOrder, ORDER_BYTES_PER_NODE } from './node-order.js';

const ALIGNMENT = 8;
const MAX_WRITE_OVERHEAD_BYTES = 4 * (NODE_WORDS + VERSION_WORDS) + 2 * ALIGNMENT;

export interface List {
  readonly order: NodeOrder;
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

export class Memtable extends Lists {
  readonly lists = new Map<FamilyId, List>();
  /** Of the oldest and the newest write. */
  firstSequence = 0;
  lastSequence = 0;
  /** Address 0 stays unused. */
  private top = ALIGNMENT;
  private nodes = 0;
  private readonly hash = new NodeHash(this);

  /** Memory is taken from the system only as it is filled. */
  constructor(capacityBytes: number) {
    super(new SharedArrayBuffer(aligned(capacityBytes) + ALIGNMENT));
  }

  get usedBytes(): number {
    return this.top - ALIGNMENT + this.nodes * (HASH_BYTES_PER_NODE + ORDER_BYTES_PER_NODE);
  }

  get freeBytes(): number {
    return this.bytes.length - this.top;
  }

  /** Adds the reader's current write. */
  add(write: RecordReader, sequence: number): void {
    const { family, buffer, keyStart, keyEnd } = write;
    const list = this.lists.get(family) ?? this.addList(family);
    const keyHash = hashBytes(buffer, keyStart, keyEnd);
    const node = this.hash.find(family, keyHash, buffer, keyStart, keyEnd) || this.addNode(list, keyHash, write);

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
    const node = this.hash.find(family, probe.hash, probe.bytes, 0, probe.length);
    const version = node === 0 ? 0 : this.versionIn(this.newestVersion(node), after, upTo);
    return version === 0 ? undefined : this.load(node, version, new RawEntry());
  }

  /** `undefined` if no key is in the range. The sequences are those of writes that have already been added. */
  source(family: FamilyId, sequences: Sequences, scan: Scan): Source | undefined {
    const { from, to } = scan.range;
    const feed = to !== undefined && to <= from ? undefined : this.lists.get(family)?.order.walk(scan);
    return feed && new ListSource(this, sequences, feed);
  }

  /** Counts a tombstone as minus one key, as it cancels a key further down. */
  estimate(list: List, { from, to }: Scan, total: Estimate): void {
    const { order } = list;
    const keys = Math.max(0, (to === undefined ? list.keys : order.countBefore(to)) - order.countBefore(from));
    total.keys += (keys * (list.keys - 2 * list.tombstones)) / list.keys;
    total.bytes += (keys * list.bytes) / list.keys;
  }

  private tally(list: List, version: number, sign: number): void {
    const valueBytes = this.words[version + VALUE_BYTES];
    if (valueBytes === DELETED) list.tombstones += sign;
    else list.bytes += sign * valueBytes;
  }

  private addList(family: FamilyId): List {
    const list = { order: new NodeOrder(this), keys: 0, tombstones: 0, bytes: 0 };
    this.lists.set(family, list);
    return list;
  }

  private addNode(list: List, keyHash: number, { family, buffer, keyStart, keyEnd }: RecordReader): number {
    const node = this.allocate(NODE_WORDS * 4 + keyEnd - keyStart);
    this.words[node + FAMILY] = family;
    this.words[node + KEY_BYTES] = keyEnd - keyStart;
    copyBytes(buffer, keyStart, keyEnd, this.bytes, this.keyStart(node));
    list.order.add(node);
    this.hash.add(family, keyHash, node);
    this.nodes++;
    list.keys++;
    list.bytes += keyEnd - keyStart;
    return node;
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
