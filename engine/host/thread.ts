import { Worker } from 'node:worker_threads';

/** A thread takes the flags of Node's own command line, and cannot load a file under the one that goes with `--eval`. */
export function startWorker(script: URL, workerData?: unknown): Worker {
  const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
  return new Worker(script, { execArgv, workerData });
}
