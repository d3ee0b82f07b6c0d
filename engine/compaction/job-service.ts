import { EngineError } from '../errors.js';
import type { Host, JobRunner } from '../host/host.js';
import type { FileMeta } from '../manifest/manifest.js';
import type { EngineOptions } from '../options.js';
import type { OpenTables } from '../sstable/open-tables.js';
import type { OutputOptions } from '../sstable/output.js';
import type { Run } from '../sstable/run.js';
import { isOnDisk, type Job, type JobResult, type Merge, type Merged } from './job.js';

export type Work = Omit<Job, 'output'>;

export interface Outcome {
  readonly merged: readonly Merged[];
  /** The new tables, retained for the caller. */
  readonly runs: readonly Run[];
  readonly writtenBytes: number;
}

/** Stands between jobs, which know only a directory, and the table store. */
export class JobService {
  private readonly runner: JobRunner;

  constructor(
    host: Host,
    private readonly tables: OpenTables,
    private readonly options: EngineOptions,
  ) {
    this.runner = host.startJobRunner();
  }

  newOutput(directory = this.tables.store.directory): OutputOptions {
    const { tableBytes, blockBytes } = this.options;
    return { directory, prefix: this.tables.store.newPrefix(), tableBytes, blockBytes };
  }

  /** Keeps the inputs local for as long as the job runs, and hands its files to the store. */
  async run(work: Work): Promise<Outcome> {
    const { tables } = this;
    const inputs = work.merges.flatMap(({ inputs }) => inputs.filter(isOnDisk).map((run) => tables.retain(run)));
    try {
      const { merged, files } = unwrap(await this.runHolding(work));
      this.announce(files);
      const writtenBytes = files.reduce((sum, file) => sum + file.bytes, 0);
      return { merged, runs: merged.map((result) => tables.retain(result.tables)), writtenBytes };
    } finally {
      for (const run of inputs) tables.release(run);
    }
  }

  /** For work that reads only memtables, and whose files are not this engine's. */
  async runInto(directory: string, work: Work): Promise<readonly Merged[]> {
    return unwrap(await this.runner.run({ ...work, output: this.newOutput(directory) })).merged;
  }

  announce(files: readonly FileMeta[]): void {
    for (const { name, bytes } of files) this.tables.store.added(name, bytes);
  }

  close(): Promise<void> {
    return this.runner.close();
  }

  /** A damaged copy that the store can replace is fetched again, once for each file. */
  private async runHolding(work: Work): Promise<JobResult> {
    const { store, files } = this.tables;
    const names = [...new Set(work.merges.flatMap(filesRead))];
    const replaced = new Set<string>();
    for (;;) {
      const letGo = await store.hold(names);
      const result = await this.runner.run({ ...work, output: this.newOutput() }).finally(letGo);
      const name = result.kind === 'failed' ? result.damagedFile : undefined;
      if (name === undefined || replaced.has(name) || !store.damaged(name)) return result;
      replaced.add(name);
      files.forget(name);
    }
  }
}

function filesRead({ inputs, valueFilesToEmpty }: Merge): string[] {
  return [...inputs.filter(isOnDisk).flatMap((run) => run.map((table) => table.file.name)), ...valueFilesToEmpty];
}

function unwrap(result: JobResult): Extract<JobResult, { kind: 'done' }> {
  if (result.kind === 'failed') throw new EngineError(result.code, result.message);
  return result;
}
