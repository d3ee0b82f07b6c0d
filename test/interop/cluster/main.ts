/** The drills at full size, with their figures: `npm run drill -- failover|outage|lag|new-replica|soak [size]`. */
import { loadavg } from 'node:os';
import { startCeph } from '../../support/ceph-setup.js';
import { BUILT_ARGUMENTS } from '../../support/server.js';
import { drillFailovers } from './failovers.js';
import { drillLag } from './lag.js';
import { drillNewReplica } from './new-replica.js';
import { drillOutage } from './outage.js';
import type { Site } from './rig.js';
import { drillSoak, type Usage } from './soak.js';

const MIB = 2 ** 20;
const TARGET_RESUME_MS = 5000;
const TARGET_GROWTH = 1.15;
const TARGET_LAG_MS = 500;
const TARGET_FIRST_QUERY_MS = 5000;

const seconds = (ms: number) => `${(ms / 1000).toFixed(2)} s`;
const mebibytes = (bytes: number) => `${Math.round(bytes / MIB)} MiB`;
const percentile = (sorted: readonly number[], share: number) => sorted[Math.ceil(sorted.length * share) - 1];

/** Each returns whether it has met its target. */
const DRILLS: Record<string, (site: Site, size?: number) => Promise<boolean>> = {
  async failover(site, count = 20) {
    const failovers = await drillFailovers(site, count, ({ signal, resumedMs, transfers }) =>
      console.log(
        `${signal}: writes resumed after ${seconds(resumedMs)}; all ${transfers} transfers are on every node`,
      ),
    );
    for (const signal of new Set(failovers.map((each) => each.signal))) {
      const times = failovers.flatMap((each) => (each.signal === signal ? each.resumedMs : [])).sort((a, b) => a - b);
      console.log(
        `${signal} ${times.length} times: median ${seconds(percentile(times, 0.5))}, most ${seconds(percentile(times, 1))}`,
      );
    }
    return failovers.every(({ resumedMs }) => resumedMs < TARGET_RESUME_MS);
  },

  async outage(site, outageSeconds = 30) {
    const resumedMs = await drillOutage(site, outageSeconds * 1000);
    console.log(
      `No write was acknowledged in ${outageSeconds} s without the bucket. Writes resumed ${seconds(resumedMs)} after it`,
    );
    return true;
  },

  async lag(site, loadSeconds = 60) {
    const { samplesMs, transfersPerSecond } = await drillLag(site, loadSeconds * 1000);
    const [median, p99, most] = [0.5, 0.99, 1].map((share) => Math.round(percentile(samplesMs, share)));
    console.log(`${samplesMs.length} samples under ${Math.round(transfersPerSecond)} transfers a second`);
    console.log(`Lag: median ${median} ms, p99 ${p99} ms, most ${most} ms`);
    return p99 < TARGET_LAG_MS;
  },

  async 'new-replica'(site, dataMebibytes = 2048) {
    const cacheBytes = Math.min(200e6, Math.round((dataMebibytes * MIB) / 10));
    const result = await drillNewReplica(site, dataMebibytes * MIB, cacheBytes);
    console.log(
      `${dataMebibytes} MiB of rows; ${mebibytes(result.databaseBytes)} in table files, and the rest in the log`,
    );
    console.log(
      `First query after ${seconds(result.firstQueryMs)}, with ${mebibytes(result.downloadedFirstBytes)} downloaded`,
    );
    console.log(
      `Full scan in ${seconds(result.scanMs)}, with at most ${mebibytes(result.peakDiskBytes)} on disk of ${mebibytes(cacheBytes)} allowed`,
    );
    return result.firstQueryMs < TARGET_FIRST_QUERY_MS && result.peakDiskBytes <= cacheBytes;
  },

  async soak(site, minutes = 30) {
    const samples: Usage[][] = [];
    const done = await drillSoak(site, minutes * 60_000, 60_000, (nodes) => {
      samples.push(nodes);
      console.log(
        nodes.map(({ residentBytes, handles }) => `${mebibytes(residentBytes)}, ${handles} handles`).join(' | '),
      );
    });
    console.log('The audit is exact after', done);
    // The first third fills the caches.
    const third = Math.floor(samples.length / 3);
    return (['residentBytes', 'handles'] as const).every((measure) => {
      const [middle, last] = [samples.slice(-2 * third, -third), samples.slice(-third)].map((part) =>
        Math.max(...part.flat().map((usage) => usage[measure])),
      );
      console.log(`Most ${measure}: ${middle} in the middle third, ${last} in the last`);
      return last <= middle * TARGET_GROWTH;
    });
  },
};

const [name, size] = process.argv.slice(2);
if (!Object.hasOwn(DRILLS, name)) throw new Error(`Name a drill: ${Object.keys(DRILLS).join(', ')}`);
process.env.AWS_EC2_METADATA_DISABLED = 'true';
const running = process.env.TEST_S3_ENDPOINT;
const ceph = running ? { endpoint: running, stop: undefined } : await startCeph();
try {
  const loadBefore = loadavg()[0];
  const isMet = await DRILLS[name](
    { endpoint: ceph.endpoint, command: BUILT_ARGUMENTS },
    size ? Number(size) : undefined,
  );
  console.log(`Load average: ${loadBefore.toFixed(1)} before, ${loadavg()[0].toFixed(1)} after`);
  if (!isMet) console.log('The target is missed');
  process.exitCode = isMet ? 0 : 1;
} finally {
  await ceph.stop?.();
}
