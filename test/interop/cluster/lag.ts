/** Lag as a client sees it: from the acknowledgement of a commit until a query on a replica returns it. */
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { Bank } from '../../crash/bank.js';
import { createBucket, s3Options } from '../../support/s3.js';
import { rowsOf, type ServerProcess } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { Rig, type Site } from './rig.js';
import { Tellers } from './tellers.js';

const BEAT_PAUSE_MS = 10;
const POLL_PAUSE_MS = 5;

export interface Lag {
  /** One for each heartbeat and replica, in ascending order. */
  readonly samplesMs: readonly number[];
  readonly transfersPerSecond: number;
}

export async function drillLag(site: Site, durationMs: number): Promise<Lag> {
  return Rig.run(site, s3Options(await createBucket(site.endpoint)), async (rig) => {
    const bank = new Bank();
    const primary = await rig.startAll();
    await bank.create(primary);
    const writer = await primary.connect({ database: 'bank' });
    await writer.query('CREATE TABLE heart (id INT PRIMARY KEY, beat INT NOT NULL)');
    await writer.query('INSERT INTO heart VALUES (1, 0)');

    const tellers = new Tellers(bank, primary);
    const acknowledgedMs: number[] = [];
    let isOver = false;
    const beat = async () => {
      for (const endMs = performance.now() + durationMs; performance.now() < endMs; await setTimeout(BEAT_PAUSE_MS)) {
        await writer.query('UPDATE heart SET beat = beat + 1 WHERE id = 1');
        acknowledgedMs.push(performance.now());
      }
      isOver = true;
      return bank.promised.size;
    };
    const replicas = rig.nodes.filter((node) => node !== primary);
    const hasSeenAll = (seen: number) => isOver && seen >= acknowledgedMs.length;
    const [transfers, ...sightings] = await Promise.all([beat(), ...replicas.map((node) => listen(node, hasSeenAll))]);
    await tellers.stop();
    assert.deepEqual(tellers.errors, []);

    const samplesMs = sightings.flatMap((seenMs) =>
      seenMs.map((atMs, index) => Math.max(0, atMs - acknowledgedMs[index])),
    );
    return { samplesMs: samplesMs.sort((a, b) => a - b), transfersPerSecond: (transfers * 1000) / durationMs };
  });
}

/** Returns when each beat was first seen. */
async function listen(replica: ServerProcess, hasSeenAll: (seen: number) => boolean): Promise<number[]> {
  const connection = await replica.connect();
  const read = async () => (await rowsOf(connection, 'SELECT beat FROM bank.heart WHERE id = 1'))[0][0] as number;
  await eventually('the table to arrive', read);
  const seenMs: number[] = [];
  while (!hasSeenAll(seenMs.length)) {
    const beat = await read();
    assert.ok(beat >= seenMs.length, 'a replica went back in time');
    while (seenMs.length < beat) seenMs.push(performance.now());
    await setTimeout(POLL_PAUSE_MS);
  }
  return seenMs;
}
