import type { Worker } from 'node:worker_threads';
import { InlineJobRunner, inputBytes, type Job, type JobResult } from '../compaction/job.js';
import { EngineError } from '../errors.js';
import type { Host, JobRunner } from './host.js';
import type { Incident } from './incident.js';
import { systemDisk } from './system-disk.js';
import { startWorker } from './thread.js';

/** A job this small takes a millisecond or two, which is less than starting a thread. */
const MAX_INLINE_BYTES = 64 * 1024;
/** An idle thread collects no garbage, and would keep the memtable that it flushed last. */
const IDLE_MS = 10_000;

interface Thread {
  readonly worker: Worker;
  idleTimer?: NodeJS.Timeout;
  settle?: (result: JobResult) => void;
}

/**
 * Runs each job on a thread of its own; an engine has at most a flush, a compaction, a bulk sort and a bulk merge going.
 * Threads start when they are needed, so one that has crashed is replaced.
 */
export class ThreadJobRunner implements JobRunner {
  private readonly inline = new InlineJobRunner(systemDisk);
  private readonly threads = new Set<Thread>();
  private closed = false;
  /** Why the last thread died, until it is known whether a new one works. */
  private crash: string | undefined = undefined;

  constructor(private readonly report?: Host['report']) {}

  async run(job: Job): Promise<JobResult> {
    if (this.closed) throw new EngineError('unavailable', 'The engine is closed');
    if (isTiny(job)) return this.inline.run(job);
    const thread = [...this.threads].find(({ settle }) => settle === undefined) ?? this.startThread();
    clearTimeout(thread.idleTimer);
    thread.worker.ref();
    return new Promise((resolve) => {
      thread.settle = resolve;
      thread.worker.postMessage(job);
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([this.inline.close(), ...[...this.threads].map((thread) => this.stop(thread))]);
  }

  private startThread(): Thread {
    const worker = startWorker(new URL('./worker.js', import.meta.url));
    const thread: Thread = { worker };
    const fail = (reason: string): void => {
      if (this.threads.delete(thread)) this.noteCrash(`A worker thread ${reason}`);
      thread.settle?.({ kind: 'failed', code: 'unavailable', message: `A worker thread ${reason}` });
    };
    worker.on('error', (error) => fail(`crashed: ${error.stack}`));
    worker.on('exit', () => fail('was stopped'));
    worker.on('message', (result: JobResult) => {
      if (this.crash !== undefined) this.conclude(this.crash, 'mended');
      thread.settle?.(result);
      thread.settle = undefined;
      if (this.closed) return;
      worker.unref();
      thread.idleTimer = setTimeout(() => void this.stop(thread), IDLE_MS).unref();
    });
    this.threads.add(thread);
    return thread;
  }

  private noteCrash(cause: string): void {
    if (this.crash !== undefined) this.conclude(this.crash, 'unmended');
    this.crash = cause;
  }

  private conclude(cause: string, outcome: Incident['outcome']): void {
    this.crash = undefined;
    const action = `Started another, which ${outcome === 'mended' ? 'has finished a job' : 'has died too'}`;
    this.report?.({ kind: 'worker-crash', subject: 'worker', cause, action, outcome });
  }

  private async stop(thread: Thread): Promise<void> {
    clearTimeout(thread.idleTimer);
    this.threads.delete(thread);
    await thread.worker.terminate();
  }
}

function isTiny({ merges }: Job): boolean {
  if (merges.some((merge) => merge.valueFilesToEmpty.length > 0)) return false;
  return merges.reduce((sum, merge) => sum + inputBytes(merge), 0) <= MAX_INLINE_BYTES;
}
