import { randomInt } from 'node:crypto';
import { type Clock, type Host, type Logger, silentLogger } from './host.js';
import { systemDisk } from './system-disk.js';
import { ThreadJobRunner } from './thread-job-runner.js';

const RANDOM_STEPS = 2 ** 47;

export const systemClock: Clock = {
  now: Date.now,
  after(delayMs, callback, options) {
    if (delayMs <= 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const timeout = setTimeout(callback, delayMs);
    if (options?.background) timeout.unref();
    return () => clearTimeout(timeout);
  },
};

/** The real world. */
export function systemHost(logger: Logger = silentLogger, report?: Host['report']): Host {
  return {
    disk: systemDisk,
    clock: systemClock,
    random: () => randomInt(RANDOM_STEPS) / RANDOM_STEPS,
    logger,
    report,
    startJobRunner: () => new ThreadJobRunner(report),
  };
}
