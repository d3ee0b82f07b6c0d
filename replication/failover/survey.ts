/** One look at a cluster, and what follows from it. */
import type { Clock } from '../../engine/index.js';
import type { Member, MemberStatus } from './cluster.js';

export interface Sighting extends MemberStatus {
  readonly member: Member;
}

export interface Survey {
  /** The owner of the newest epoch, if it takes writes. One of an older epoch has been replaced, and has not heard. */
  readonly primary: Sighting | undefined;
  /** The healthy replicas, the furthest ahead first. Every controller puts the same ones in the same order. */
  readonly successors: readonly Sighting[];
}

export async function survey(members: readonly Member[], clock: Clock, timeoutMs: number): Promise<Survey> {
  const answers = await Promise.allSettled(
    members.map(async (member) => ({ ...(await within(clock, timeoutMs, (signal) => member.status(signal))), member })),
  );
  const sightings = answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
  const newestEpoch = Math.max(...sightings.map(({ epoch }) => epoch));
  const healthy = sightings.filter(({ ready }) => ready);
  return {
    primary: healthy.find(({ role, epoch }) => role === 'primary' && epoch === newestEpoch),
    successors: healthy
      .filter(({ role }) => role === 'replica')
      .sort((a, b) => b.sequence - a.sequence || (a.member.name < b.member.name ? -1 : 1)),
  };
}

/** Rejects at the time-out, whether or not `call` heeds its signal. */
export async function within<T>(
  clock: Clock,
  timeoutMs: number,
  call: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  let cancel = (): void => {};
  const timedOut = new Promise<never>((_, reject) => {
    cancel = clock.after(timeoutMs, () => {
      const error = new Error(`No answer within ${timeoutMs} ms`);
      reject(error);
      controller.abort(error);
    });
  });
  try {
    return await Promise.race([timedOut, call(controller.signal)]);
  } finally {
    cancel();
  }
}
