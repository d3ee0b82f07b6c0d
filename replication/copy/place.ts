/** Where a database lies, for a program that is no node: it copies one database into another place. */
import type { Host, Manifest } from '../../engine/index.js';
import type { Archive, Moment } from '../history/archive.js';

export interface Place {
  /** Names it to people. */
  readonly location: string;
  readonly host: Host;
  readonly archive: Archive;
  /** Keeps its SSTables from collection, as far as it collects any that are in use. Returns what lets them go. */
  pin(files: readonly string[], moment: Moment, branch: string | undefined): Promise<() => Promise<void>>;

  /** Rejects unless the place is empty. */
  startFilling(): Promise<Filling>;

  branch(name: string): Place;
  branches(): Promise<BranchEntry[]>;
  /** Removes a branch that has none of its own, unless a server is using it. */
  removeBranch(name: string): Promise<void>;
}

export interface BranchEntry {
  readonly name: string;
  /** False if its making or its removal was cut short. */
  readonly isWhole: boolean;
  readonly parentMoment?: Moment;
}

/** A new database in the making. It is none until `finish` has put its manifest in place. */
export interface Filling {
  /** On the file system where `share` can make links, if that matters. */
  readonly scratchDirectory: string;
  put(name: string, bytes: Buffer): Promise<void>;
  /** Takes a file of the parent without copying it, and returns its name here. Nothing, if it has to be copied. */
  share(name: string, localPath: string | undefined): string | undefined;
  finish(manifest: Manifest): Promise<void>;
  /** Removes what it has put there, unless it may have finished. Says whether it has. */
  abandon(): Promise<boolean>;
}
