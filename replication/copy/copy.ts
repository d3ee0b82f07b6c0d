/**
 * A restore and a branch are one thing: a replay up to some point, whose state becomes a new database. A restore copies
 * that state's SSTables, and a branch shares them. Both write what the replay had in memory as new ones.
 */
import {
  EngineError,
  type FileMeta,
  type Manifest,
  manifestFiles,
  randomHex,
  renameFiles,
  verifyTableFile,
} from '../../engine/index.js';
import { hasCode, ReplicationError } from '../errors.js';
import { forEachAtOnce } from '../flow/limiter.js';
import type { Moment, Point } from '../history/archive.js';
import { History } from '../history/history.js';
import type { Replay } from '../history/replay.js';
import type { Filling, Place } from './place.js';

const DATABASE_ID_DIGITS = 32;
const NAME_DIGITS = 12;
const FILES_AT_ONCE = 4;
const MAX_ATTEMPTS = 5;
const BRANCH_NAME = /^[a-z0-9][\w-]{0,62}$/i;

export interface CopyOptions {
  /** By default, the newest commit. */
  readonly point?: Point;
  readonly onProgress?: (copiedBytes: number, totalBytes: number) => void;
  readonly signal?: AbortSignal;
}

export interface Copied extends Moment {
  readonly location: string;
  readonly copiedFiles: number;
  readonly sharedFiles: number;
}

export function restore(source: Place, target: Place, options: CopyOptions = {}): Promise<Copied> {
  return new Copy(source, target, undefined, options).run();
}

export async function createBranch(parent: Place, name: string, options: CopyOptions = {}): Promise<Copied> {
  return new Copy(parent, parent.branch(checkedName(name)), name, options).run();
}

export async function deleteBranch(parent: Place, name: string): Promise<void> {
  const branch = parent.branch(checkedName(name));
  if (!(await parent.branches()).some((entry) => entry.name === name)) {
    throw new EngineError('invalid', `${parent.location} has no branch named '${name}'`);
  }
  const children = (await branch.branches()).map((child) => child.name);
  if (children.length > 0) {
    throw new ReplicationError('refused', `The branch '${name}' has branches of its own: ${children.join(', ')}`);
  }
  await parent.removeBranch(name);
}

function checkedName(name: string): string {
  if (BRANCH_NAME.test(name)) return name;
  throw new EngineError('invalid', `A branch's name is up to 63 letters, digits, - and _, and '${name}' is not one`);
}

class Copy {
  private unpin: (() => Promise<void>) | undefined = undefined;

  constructor(
    private readonly source: Place,
    private readonly target: Place,
    private readonly branch: string | undefined,
    private readonly options: CopyOptions,
  ) {}

  async run(): Promise<Copied> {
    const { host, archive } = this.source;
    const filling = await this.target.startFilling();
    const { scratchDirectory } = filling;
    const history = new History({ host, archive, scratchDirectory });
    // A branch that exists, or that may, needs its pin for good.
    let needsPin = this.branch !== undefined;
    try {
      const replay = await this.pinnedReplay(history);
      const { manifest, copied } = await this.transfer(replay, filling);
      await history.close();
      await filling.finish(manifest);
      return copied;
    } catch (error) {
      await history.close();
      if (await filling.abandon().catch(() => false)) needsPin = false;
      throw error;
    } finally {
      await host.disk.removeAll(scratchDirectory);
      if (!needsPin) await this.unpin?.().catch(() => {});
    }
  }

  /** A replay that has all its state in SSTables, which no collection will take. */
  private async pinnedReplay(history: History): Promise<Replay> {
    const { point = { timeMs: Infinity }, signal } = this.options;
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const replay = await history.replay(point, signal);
      await replay.engine.spill();
      const names = manifestFiles(replay.engine.manifest).map(({ name }) => name);
      const inherited = names.filter((name) => !replay.tables.isOwn(name));
      this.unpin = await this.source.pin(inherited, replay.lastCommit, this.branch).catch((error: unknown) => {
        // Credentials that can only read still restore, within the grace of collection.
        if (this.branch !== undefined || !hasCode(error, 'denied')) throw error;
        return undefined;
      });
      if (inherited.every((name) => replay.tables.isLocal(name)) || (await replay.base.isKept())) return replay;
      await this.unpin?.();
      await history.release(replay);
    }
    throw new ReplicationError('refused', `${this.source.location} collects its history faster than it can be read`);
  }

  private async transfer(
    { engine, tables, lastCommit }: Replay,
    filling: Filling,
  ): Promise<{ manifest: Manifest; copied: Copied }> {
    const { random } = this.source.host;
    const { onProgress, signal } = this.options;
    const files = manifestFiles(engine.manifest);
    const names = new Map<string, string>();
    for (const { name } of files.filter(({ name }) => this.branch !== undefined && !tables.isOwn(name))) {
      const shared = filling.share(name, tables.localPath(name));
      if (shared !== undefined) names.set(name, shared);
    }

    const wanted = files.filter(({ name }) => !names.has(name));
    const totalBytes = wanted.reduce((sum, { bytes }) => sum + bytes, 0);
    const prefix = randomHex(random, NAME_DIGITS);
    let copiedBytes = 0;
    await forEachAtOnce([...wanted.entries()], FILES_AT_ONCE, async ([number, file]) => {
      signal?.throwIfAborted();
      names.set(file.name, `${prefix}-${number}`);
      await filling.put(`${prefix}-${number}`, checked(await tables.readWhole(file.name), file));
      onProgress?.((copiedBytes += file.bytes), totalBytes);
    });

    const databaseId = randomHex(random, DATABASE_ID_DIGITS);
    const manifest = { ...renameFiles(engine.manifest, (name) => names.get(name)!), databaseId };
    const counts = { copiedFiles: wanted.length, sharedFiles: files.length - wanted.length };
    return { manifest, copied: { ...lastCommit, ...counts, location: this.target.location } };
  }
}

function checked(bytes: Buffer, file: FileMeta): Buffer {
  verifyTableFile(bytes, file.name, file.bytes);
  return bytes;
}
