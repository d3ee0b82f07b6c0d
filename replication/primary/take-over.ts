/**
 * How a follower comes to own the log. It opens an epoch with a manifest, which tells the old primary to stop, and
 * ends the old primary's part of the log with a fence, which stops it even if it never hears.
 */
import type { Wal } from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { ReplicationError } from '../errors.js';
import { createManifest, opensEpoch } from '../log/manifests.js';
import { encodeSegment, slotKey } from '../log/segment.js';
import type { Follower } from '../replica/follower.js';
import { LogWriter } from './log-writer.js';

/**
 * Takes over from the epoch that the node knows of now, and rejects with `superseded` if another node does so first.
 * When it resolves, the engine holds the whole log and the follower has stopped. It returns the local log, if
 * commits are to be acknowledged from one.
 */
export async function takeOver(context: NodeContext, follower: Follower): Promise<Wal | undefined> {
  const { self, options, engine, standing, tail } = context;
  const previous = standing.manifest;
  // An opened epoch says that the tail continues the log, so one that does not has to go first.
  if (previous.owner.directoryId !== self.directoryId) await tail.setAside();
  const epoch = await openEpoch(context, follower, previous.epoch);
  await fence(context, follower, epoch);
  await uploadTail(context, follower, epoch);
  await tail.clear();
  const localLog = options.walSyncOnCommit ? undefined : await tail.begin(standing.position, engine);
  if (!isNewest(context, epoch)) tail.detach();
  checkNewest(context, epoch);
  follower.stop(new ReplicationError('superseded', 'This node has become the primary'));
  return localLog;
}

async function openEpoch(context: NodeContext, follower: Follower, previousEpoch: number): Promise<number> {
  const { host, bucket, self, standing } = context;
  for (;;) {
    const { manifest, position } = standing;
    const isOurs = opensEpoch(manifest) && manifest.owner.processId === self.processId;
    if (isOurs && position.epoch < manifest.epoch) return manifest.epoch;
    checkNewest(context, previousEpoch);
    const number = manifest.number + 1;
    await createManifest(bucket, { ...manifest, number, epoch: number, owner: self, writtenAtMs: host.clock.now() });
    // Winning the number proves nothing, for it may have been free only because it was collected. The listing decides.
    await follower.catchUp();
  }
}

/**
 * Each attempt follows a proof that the epoch is still the newest, so the slot is one of the real chain. If the old
 * primary wins it, the follower applies that segment and the next attempt goes after it.
 */
async function fence(context: NodeContext, follower: Follower, epoch: number): Promise<void> {
  const { bucket, self, standing } = context;
  while (standing.position.epoch < epoch) {
    const { position } = standing;
    await bucket.create(slotKey(position.slot), encodeSegment(position, { epoch, processId: self.processId }, []));
    await follower.catchUp();
    checkNewest(context, epoch);
  }
}

/** Puts in the bucket what this directory acknowledged before a restart. The follower then applies it from there. */
async function uploadTail(context: NodeContext, follower: Follower, epoch: number): Promise<void> {
  const { host, tail, cache, standing } = context;
  const records = tail.records().filter(({ sequence }) => sequence > standing.position.sequence);
  if (records.length === 0) return;
  const writer = new LogWriter(context, epoch, { confirmed() {}, stalled() {}, fenced() {} });
  try {
    for (const record of records) {
      for (const name of record.tables) cache.doubt(name);
      writer.append(record);
    }
    await writer.drain();
  } finally {
    writer.stop(new ReplicationError('superseded', 'The upload of the local log has ended'));
    writer.releaseFiles();
  }
  await follower.catchUp();
  host.logger.info({ commits: records.length }, 'Uploaded the commits that only the local log had');
}

function isNewest({ standing }: NodeContext, epoch: number): boolean {
  return standing.manifest.epoch === epoch && standing.position.epoch <= epoch;
}

function checkNewest(context: NodeContext, epoch: number): void {
  if (!isNewest(context, epoch)) throw new ReplicationError('superseded', 'Another node has taken over first');
}
