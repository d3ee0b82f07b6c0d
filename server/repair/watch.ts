import { totalmem } from 'node:os';
import type { Instance } from '../session/index.js';
import { MemoryWatch } from './memory.js';
import { RateWatch, type Readings } from './rates.js';

const MEMORY_INTERVAL_MS = 1000;
const RATE_INTERVAL_SECONDS = 10;

/** Starts watching a server's memory and rates. Returns the function that stops it. */
export function watch(instance: Instance): () => void {
  const { node, options, incidents, replays } = instance;
  const { cache } = node.engine.tree.tables;
  const caches = {
    capacityBytes: cache.capacityBytes,
    usedBytes: () => cache.usedBytes,
    resize(bytes: number) {
      if (bytes < cache.capacityBytes) replays.closeIdle();
      cache.resize(bytes);
    },
  };
  const limitBytes = options.memory_limit || Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const memory = new MemoryWatch(limitBytes, caches, incidents.report);
  const rates = new RateWatch(readingsOf(instance), incidents.report);
  const timers = [
    setInterval(() => memory.sample(process.memoryUsage.rss()), MEMORY_INTERVAL_MS).unref(),
    setInterval(() => rates.sample(readingsOf(instance), RATE_INTERVAL_SECONDS), RATE_INTERVAL_SECONDS * 1000).unref(),
  ];
  return () => timers.forEach(clearInterval);
}

function readingsOf({ counters, node }: Instance): Readings {
  const { statements, failedStatements, failedLogins, latencies } = counters;
  return { statements, statementMs: latencies.totalMs, failedStatements, failedLogins, lagMs: node.status().lagMs };
}
