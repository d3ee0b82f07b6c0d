/**
 * A replica's second opinion on a primary that someone else takes for dead. The bucket alone cannot give it, because
 * an idle primary writes nothing. A wrong promotion loses no commit that the bucket has, but it does break connections.
 */
import type { NodeContext } from '../context.js';
import { ReplicationError } from '../errors.js';
import type { PrimaryProbe } from '../settings.js';
import type { Follower } from './follower.js';

/** How long the owner of a new epoch has to write its fence, and to start answering. */
const TAKEOVER_MS = 10_000;
const COOL_DOWN_MS = 2000;
/** A commit this recent shows that the primary is alive. */
const QUIET_MS = 1000;

/** Rejects with `refused` if there is any sign of life. */
export async function confirmPrimaryGone(
  context: NodeContext,
  follower: Follower,
  probe?: PrimaryProbe,
): Promise<void> {
  const { host, options, self, standing } = context;
  const { epoch, owner } = standing.manifest;
  if (owner.processId === self.processId) return;
  const refusal = (reason: string): Error => new ReplicationError('refused', `The primary ${owner.nodeId} ${reason}`);

  const isFenced = standing.position.epoch >= epoch;
  const ageMs = host.clock.now() - follower.epochSeenAtMs;
  if (ageMs < (isFenced ? COOL_DOWN_MS : TAKEOVER_MS)) throw refusal('has only just taken over');
  // After an outage, the primary may still be waiting for a request that it made during it.
  if (host.clock.now() - follower.recoveredAtMs < options.requestTimeoutMs + COOL_DOWN_MS) {
    throw refusal('has had no time to reach the bucket again');
  }
  if (await probe?.(owner.address)) throw refusal(`still answers at ${owner.address}`);
  await follower.catchUp();
  if (standing.manifest.epoch !== epoch) throw refusal('has been replaced already');
  if (host.clock.now() - follower.commitSeenAtMs < QUIET_MS) throw refusal('is still committing');
}
