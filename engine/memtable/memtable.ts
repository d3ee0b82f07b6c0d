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
  LIST,
  Lists,
  NEWEST,
  NEXT,
  NODE_WORDS,
  OLDER,
  PREVIOUS,
  SEQUENCE,
  VALUE_BYTES,
  VERSION_WORDS,
} from './lists.js';
import { HASH_BYTES_PER_NODE, NodeHash } from './node-hash.js';
import { NodeOrder, ORDER_BYTES_PER_NODE, Place } from './node-order.js';

const ALIGNMENT = 8;
/** At worst a write starts a list, and so needs a head as well as a node and a version. */
const MAX_WRITE_OVERHEAD_BYTES = 4 * (2 * NODE_WORDS + VERSION_WORDS) + 3 * ALIGNMENT;

export interface List {
  readonly address: number;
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

/** Searches are synchronous, so one serves them all. */
const place = new Place();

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
    const { buffer, keyStart, keyEnd } = write;
    const list = this.lists.get(write.family) ?? this.addList(write.family);
    const keyHash = hashBytes(buffer, keyStart, keyEnd);
    const node = this.hash.find(list.address, keyHash, buffer, keyStart, keyEnd) || this.addNode(list, keyHash, write);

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
    const node = this.hash.find(list.address, probe.hash, probe.bytes, 0, probe.length);
    const version = node === 0 ? 0 : this.versionIn(node, after, upTo);
    return version === 0 ? undefined : this.load(node, version, new RawEntry());
  }

  /** `undefined` if no key is in the range. The sequences are those of writes that have already been added. */
  source(family: FamilyId, sequences: Sequences, { range, from, to, forward }: Scan): Source | undefined {
    const list = this.lists.get(family);
    if (list === undefined || (range.to !== undefined && range.to <= range.from)) return undefined;
    const { order } = list;
    const below = order.nodeBefore(order.find(place.aim(from, 0, from.length)));
    const first = order.nodeAfter(place);
    const above = to === undefined ? list.address : order.nodeAfter(order.find(place.aim(to, 0, to.length)));
    return first === above ? undefined : new ListSource(this, sequences, below, above, forward);
  }

  /** Counts a tombstone as minus one key, as it cancels a key further down. */
  estimate(list: List, { from, to }: Scan, total: Estimate): void {
    const { order } = list;
    const rankOf = (key: Buffer) => order.rankOf(order.find(place.aim(key, 0, key.length)));
    const keys = Math.max(0, (to === undefined ? list.keys : rankOf(to)) - rankOf(from));
    total.keys += (keys * (list.keys - 2 * list.tombstones)) / list.keys;
    total.bytes += (keys * list.bytes) / list.keys;
  }

  private tally(list: List, version: number, sign: number): void {
    const valueBytes = this.words[version + VALUE_BYTES];
    if (valueBytes === DELETED) list.tombstones += sign;
    else list.bytes += sign * valueBytes;
  }

  private addList(family: FamilyId): List {
    const address = this.allocate(NODE_WORDS * 4);
    this.link(address, address);
    const list = { address, order: new NodeOrder(this, address), keys: 0, tombstones: 0, bytes: 0 };
    this.lists.set(family, list);
    return list;
  }

  private addNode(list: List, keyHash: number, { buffer, keyStart, keyEnd }: RecordReader): number {
    const { words } = this;
    const { address, order } = list;
    const node = this.allocate(NODE_WORDS * 4 + keyEnd - keyStart);
    words[node + LIST] = address;
    words[node + KEY_BYTES] = keyEnd - keyStart;
    copyBytes(buffer, keyStart, keyEnd, this.bytes, (node + NODE_WORDS) * 4);

    order.find(place.aim(buffer, keyStart, keyEnd));
    this.link(order.nodeBefore(place), node);
    this.link(node, order.nodeAfter(place));
    order.insert(place, node);
    this.hash.add(address, keyHash, node);
    this.nodes++;
    list.keys++;
    list.bytes += keyEnd - keyStart;
    return node;
  }

  private link(before: number, after: number): void {
    this.words[before + NEXT] = after;
    this.words[after + PREVIOUS] = before;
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
