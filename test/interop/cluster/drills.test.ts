/** A quick share of `npm run drill`. Each drill audits as it goes, and none is timed here. */
import { expect, inject, test } from 'vitest';
import { drillFailovers } from './failovers.js';
import { drillLag } from './lag.js';
import { drillNewReplica } from './new-replica.js';
import { drillOutage } from './outage.js';
import { drillSoak } from './soak.js';

const MIB = 2 ** 20;
const site = { endpoint: inject('s3Endpoint') };

test('a killed primary and a frozen one are replaced, lose nothing and come back as replicas', async () => {
  const [killed, frozen] = await drillFailovers(site, 2);
  expect(frozen.transfers).toBeGreaterThan(killed.transfers);
});

test('an outage of the bucket acknowledges no write, and the cluster recovers by itself', async () => {
  await expect(drillOutage(site, 5000)).resolves.toBeGreaterThan(0);
});

test('replicas show every commit under load, and never go back', async () => {
  expect((await drillLag(site, 1000)).samplesMs.length).toBeGreaterThan(0);
});

test('a new replica answers without the database, and scans it through a small cache', async () => {
  const result = await drillNewReplica(site, 32 * MIB, 4 * MIB, { unified_memtable_write_buffer_size: '2M' });
  expect(result.downloadedFirstBytes).toBeLessThan(result.databaseBytes);
  expect(result.peakDiskBytes).toBeLessThan(5 * MIB);
});

test('reads, schema changes and a failover beside the transfers leave an exact ledger', async () => {
  const done = await drillSoak(site, 1, 1000, () => {});
  expect(Math.min(...Object.values(done))).toBeGreaterThan(0);
});
