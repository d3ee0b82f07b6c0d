/**
 * A flush, a compaction and the merge of a bulk load are the same job: merge sorted inputs into a new run. A job and
 * its result are plain data, so that they can cross to another thread.
 */
import type { PackedEntries } from '../bulk/packed-entries.js';
import { PackedSource } from '../bulk/packed-source.js';
import { type Disk, diskError } from '../disk.js';
import { EngineError, type EngineErrorCode, invariant } from '../errors.js';
import type { FamilyOptions } from '../family.js';
import type { JobRunner } from '../host/host.js';
import { ALL_KEYS, type Key } from '../keys.js';
import { bytesOf, type FileMeta, type RunMeta } from '../manifest/manifest.js';
import { feedOf, ListSource } from '../memtable/list-source.js';
import { Lists } from '../memtable/lists.js';
import { MergedSource } from '../read/merge.js';
import { RawEntry, Scan, type Source } from '../read/source.js';
import { isLive } from '../reader.js';
import { BlockCache } from '../sstable/block-cache.js';
import { Output, type OutputOptions } from '../sstable/output.js';
import { RunWriter } from '../sstable/run-writer.js';
import { Run } from '../sstable/run.js';
import { type ReadableStore, TableFiles } from '../sstable/table-files.js';
import { Table } from '../sstable/table.js';

export interface ListInput {
  /** A position in the job's `memtables`. */
  readonly memtable: number;
  /** Its nodes, in order. */
  readonly list: Int32Array;
  readonly after: number;
  readonly upTo: number;
  readonly bytes: number;
}

export type MergeInput = ListInput | PackedEntries | RunMeta;

export interface Merge {
  readonly family: FamilyOptions;
  /** Newest first. */
  readonly inputs: readonly MergeInput[];
  /** Whether nothing older lies beneath, so that a dead key needs no tombstone. */
  readonly isBottom: boolean;
  readonly valueFilesToEmpty: readonly string[];
}

export interface Job {
  readonly output: OutputOptions;
  readonly memtables: readonly SharedArrayBuffer[];
  readonly merges: readonly Merge[];
  readonly expiredUpToMs: number;
}

export interface Merged {
  readonly tables: RunMeta;
  /** The first key that two entries had. */
  readonly duplicate: Key | undefined;
}

export type JobResult =
  | { readonly kind: 'done'; readonly merged: readonly Merged[]; readonly files: readonly FileMeta[] }
  | {
      readonly kind: 'failed';
      readonly code: EngineErrorCode;
      readonly message: string;
      readonly damagedFile?: string;
    };

const MAX_OPEN_INPUTS = 32;
/** A run is small if this many of its size make a table. */
const SMALL_RUNS_PER_TABLE = 16;

export function isOnDisk(input: MergeInput): input is RunMeta {
  return Array.isArray(input);
}

export function inputBytes({ inputs }: Merge): number {
  return inputs.reduce((sum, input) => sum + (isOnDisk(input) ? bytesOf(input) : input.bytes), 0);
}

/** A job that fails leaves no file behind. */
export async function runJob(disk: Disk, job: Job): Promise<JobResult> {
  const inputs = new JobInputs(disk, job);
  const output = new Output(disk, job.output);
  try {
    const merged = [];
    for (const merge of job.merges) merged.push(await runMerge(merge, inputs, output, job.expiredUpToMs));
    await output.finish();
    return { kind: 'done', merged, files: output.files };
  } catch (error) {
    await output.abandon();
    const failure = diskError(error, `write SSTables in ${job.output.directory}`);
    if (!(failure instanceof EngineError)) throw failure;
    return { kind: 'failed', code: failure.code, message: failure.message, damagedFile: inputs.damagedFile };
  } finally {
    inputs.close();
  }
}

/** Runs jobs on the calling thread. */
export class InlineJobRunner implements JobRunner {
  private readonly running = new Set<Promise<JobResult>>();

  constructor(private readonly disk: Disk) {}

  run(job: Job): Promise<JobResult> {
    const result = runJob(this.disk, job).finally(() => this.running.delete(result));
    this.running.add(result);
    return result;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.running);
  }
}

async function runMerge(merge: Merge, inputs: JobInputs, output: Output, expiredUpToMs: number): Promise<Merged> {
  const sources = merge.inputs.map((input) => inputs.open(input));
  const source =
    sources.length === 1 && sources[0] instanceof PackedSource ? sources[0] : new MergedSource(sources, true);
  const isSmall = inputBytes(merge) * SMALL_RUNS_PER_TABLE < output.options.tableBytes;
  const writer = new RunWriter(output, { family: merge.family, isSmall, valueFilesToEmpty: merge.valueFilesToEmpty });
  const copyUntilSync = (): boolean => {
    for (let entry = source.next(); entry !== undefined; entry = source.next()) {
      if (isLive(entry, expiredUpToMs)) writer.add(entry);
      else if (!merge.isBottom) writer.add(tombstoneFor(entry));
      if (output.isSyncing) return true;
    }
    return false;
  };
  while (copyUntilSync()) await output.synced();
  return { tables: writer.finish(), duplicate: source.duplicate };
}

function tombstoneFor(entry: RawEntry): RawEntry {
  if (entry.deleted) return entry;
  const { buffer, keyStart, keyEnd, sequence } = entry;
  return Object.assign(new RawEntry(), { buffer, keyStart, keyEnd, sequence, deleted: true });
}

/** All of a job's files are local, and each block is read once, so nothing is fetched or cached. */
class JobInputs implements ReadableStore {
  readonly directory: string;
  damagedFile: string | undefined = undefined;
  private readonly files: TableFiles;
  private readonly cache = new BlockCache(0);
  private readonly memtables: Lists[];
  private readonly scan = new Scan(ALL_KEYS, 'forward');

  constructor(disk: Disk, job: Job) {
    this.directory = job.output.directory;
    this.files = new TableFiles(disk, this, MAX_OPEN_INPUTS);
    this.memtables = job.memtables.map((memory) => new Lists(memory));
  }

  open(input: MergeInput): Source {
    if ('pages' in input) return new PackedSource(input);
    if ('list' in input) {
      return new ListSource(this.memtables[input.memtable], input, feedOf(input.list));
    }
    const source = new Run(input.map((meta) => new Table(meta, this.files, this.cache))).source(this.scan);
    invariant(source !== undefined, 'a job merges no empty run');
    return source;
  }

  isLocal(): boolean {
    return true;
  }

  fetch(name: string): Promise<Buffer> {
    return Promise.reject(new EngineError('unavailable', `${name} is not local`));
  }

  damaged(name: string): boolean {
    this.damagedFile = name;
    return false;
  }

  close(): void {
    this.files.close();
  }
}
