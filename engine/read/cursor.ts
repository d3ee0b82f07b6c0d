import { NO_BYTES, readKey } from '../format/bytes.js';
import type { Clock } from '../host/host.js';
import { sleep } from '../host/host.js';
import type { Key } from '../keys.js';
import { Pending } from '../pending.js';
import { isLive, type StoredCursor } from '../reader.js';
import { ReadAhead } from '../sstable/read-ahead.js';
import type { RawEntry, Source } from './source.js';

/** A long stretch of dead keys gives way to other work this often. */
const MAX_SKIPS_IN_A_TURN = 20_000;

/** What a cursor reads from. */
export interface CursorOwner {
  readonly clock: Clock;
  /** Throws if the files or memtables may be gone. */
  checkReadable(): void;
}

/** Presents a source to callers: it hides dead keys, follows large values, and makes a key's string on demand. */
export class SourceCursor implements StoredCursor {
  buffer = NO_BYTES;
  start = 0;
  end = 0;
  expiresAtMs = 0;
  sequence = 0;
  deleted = false;
  /** Set if the cursor gave way among dead keys beyond the current entry: the last of them. */
  skippedTo: Key | undefined = undefined;
  private keyBuffer = NO_BYTES;
  private keyStart = 0;
  private keyEnd = 0;
  private keyString: Key | undefined = undefined;
  /** An entry whose large value is on its way. */
  private awaited: RawEntry | undefined = undefined;
  private readAhead: ReadAhead | undefined = undefined;
  private finished = false;

  /** Without `nowMs`, tombstones and expired keys are shown too. */
  constructor(
    private readonly owner: CursorOwner,
    private readonly source: Source,
    private readonly nowMs: number | undefined,
  ) {}

  get key(): Key {
    return (this.keyString ??= readKey(this.keyBuffer, this.keyStart, this.keyEnd));
  }

  next(): boolean {
    if (this.finished) return false;
    this.owner.checkReadable();
    const entry = this.awaited ?? this.nextShown();
    if (entry === undefined) {
      this.finished = true;
      return false;
    }
    this.takeValue(entry);
    this.expiresAtMs = entry.expiresAtMs;
    this.sequence = entry.sequence;
    this.deleted = entry.deleted;
    this.keyBuffer = entry.buffer;
    this.keyStart = entry.keyStart;
    this.keyEnd = entry.keyEnd;
    this.keyString = this.skippedTo = undefined;
    return true;
  }

  private nextShown(): RawEntry | undefined {
    const { source, nowMs } = this;
    for (let skips = 1; ; skips++) {
      const entry = source.next();
      if (entry === undefined || nowMs === undefined || isLive(entry, nowMs)) return entry;
      if (skips === MAX_SKIPS_IN_A_TURN) {
        this.skippedTo = readKey(entry.buffer, entry.keyStart, entry.keyEnd);
        throw new Pending(sleep(this.owner.clock, 0));
      }
    }
  }

  private takeValue(entry: RawEntry): void {
    if (entry.largeIn === undefined) {
      this.buffer = entry.buffer;
      this.start = entry.start;
      this.end = entry.end;
      return;
    }
    this.awaited = entry;
    this.buffer = entry.largeIn.largeValue(entry, (this.readAhead ??= new ReadAhead()));
    this.awaited = undefined;
    this.start = 0;
    this.end = this.buffer.length;
  }
}
