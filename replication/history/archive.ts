/** History is some manifests, and the whole log since the oldest of them. A bucket and a plain directory both hold one. */
import type { Manifest, StoredRecord } from '../../engine/index.js';
import type { ByteRange } from '../store/object-store.js';

export interface Moment {
  /** Of the last commit. */
  readonly sequence: number;
  readonly timeMs: number;
}

/** A time stands for the last commit at or before it. */
export type Point = { readonly timeMs: number } | { readonly sequence: number };

/** A manifest that a replay can start from. It stands for no time before `timeMs`, as keys may have expired by then. */
export interface Base extends Moment {
  /** Nothing if it has been collected since it was listed. */
  open(): Promise<{ readonly manifest: Manifest; readonly log: LogCursor } | undefined>;
  isKept(): Promise<boolean>;
}

export interface LogCursor {
  /** The next commits after the base, in order. None at the end of the log, and none where it has been collected. */
  read(): Promise<readonly StoredRecord[]>;
  close(): void;
}

export interface Archive {
  /** Names it to people. */
  readonly location: string;
  /** Oldest first. The last is the newest manifest. */
  bases(): Promise<Base[]>;
  /** A folder of this machine that may have copies of the SSTables. */
  readonly localTables: string | undefined;
  readTable(name: string, range?: ByteRange): Promise<Buffer>;
}

export function momentOf({ sequence, timeMs, expiredUpToMs }: Manifest): Moment {
  return { sequence, timeMs: Math.max(timeMs, expiredUpToMs) };
}

export function isBefore(moment: Moment, point: Point): boolean {
  return 'sequence' in point ? moment.sequence < point.sequence : moment.timeMs < point.timeMs;
}

export function isAfter(moment: Moment, point: Point): boolean {
  return 'sequence' in point ? moment.sequence > point.sequence : moment.timeMs > point.timeMs;
}
