/** Everything that the engine takes from the world outside it. A simulation supplies its own of each. */
import type { Job, JobResult } from '../compaction/job.js';
import type { Disk } from '../disk.js';
import type { Incident } from './incident.js';

export interface Clock {
  /** Unix milliseconds. */
  now(): number;
  /**
   * Calls back once; with no delay, at the end of this turn of the event loop. Returns the function that cancels.
   * A `background` timer does not keep the process alive.
   */
  after(delayMs: number, callback: () => void, options?: { readonly background: boolean }): () => void;
}

/** Uniform in [0, 1). */
export type Random = () => number;

/** The part of pino's interface that we use. */
export interface Logger {
  debug(fields: object, message: string): void;
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** Runs flushes and compactions. */
export interface JobRunner {
  run(job: Job): Promise<JobResult>;
  /** Resolves once no job is running. Those that were cut short have failed. */
  close(): Promise<void>;
}

export interface Host {
  readonly disk: Disk;
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  readonly report?: (incident: Incident) => void;
  /** Each engine starts a runner of its own, and closes it. */
  startJobRunner(): JobRunner;
}

const ignore = (): void => {};

export const silentLogger: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };

export function sleep(clock: Clock, delayMs: number): Promise<void> {
  return new Promise((resolve) => clock.after(delayMs, resolve));
}

export function randomHex(random: Random, digits: number): string {
  return Array.from({ length: digits }, () => Math.floor(random() * 16).toString(16)).join('');
}
