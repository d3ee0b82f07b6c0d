/** The entry point of a worker thread, which is sent one job at a time. A bug ends the thread, and so fails the job. */
import { parentPort } from 'node:worker_threads';
import { type Job, runJob } from '../compaction/job.js';
import { systemDisk } from './system-disk.js';

parentPort?.on('message', (job: Job) => {
  void runJob(systemDisk, job).then((result) => parentPort?.postMessage(result));
});
