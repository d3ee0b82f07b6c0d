/** How many requests a minute an account, a key and an address that logs in may make on this node. */
import rateLimit, { type RateLimitOptions } from '@fastify/rate-limit';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { peerOf } from '../caller.js';
import { tooMany } from '../errors.js';
import { type Credential, ownerText } from './credential.js';

const LOGINS_A_MINUTE = 600;
const MAX_COUNTED_CALLERS = 50_000;

/** Counts a request, which is a login if it has no credential, and rejects one too many. Nothing to wait for if no limit applies. */
export type Meter = (
  request: FastifyRequest,
  credential?: Credential,
  reply?: FastifyReply,
) => Promise<void> | undefined;

interface Quota {
  readonly name: string;
  readonly max: number;
}

type Counted = FastifyRequest & { readonly quota: Quota };

export async function createMeter(app: FastifyInstance, ofAccounts: number): Promise<Meter> {
  await app.register(rateLimit, { global: false });
  const settings: RateLimitOptions = {
    keyGenerator: (request) => (request as Counted).quota.name,
    max: (request) => (request as Counted).quota.max,
    timeWindow: 60_000,
    cache: MAX_COUNTED_CALLERS,
  };
  const count = app.createRateLimit(settings);

  /** The headers tell of the quota that has the least left. */
  const charge = async (request: FastifyRequest, quotas: readonly Quota[], reply: FastifyReply | undefined) => {
    let least = Infinity;
    for (const quota of quotas) {
      const counted = await count(Object.assign(Object.create(request) as FastifyRequest, { quota }));
      if (counted.isAllowed || (counted.remaining >= least && !counted.isExceeded)) continue;
      const { remaining, ttl, ttlInSeconds, isExceeded } = counted;
      least = remaining;
      void reply?.headers({
        'x-ratelimit-limit': quota.max,
        'x-ratelimit-remaining': remaining,
        'x-ratelimit-reset': Math.ceil((Date.now() + ttl) / 1000),
        'x-ratelimit-reset-after': ttlInSeconds,
        ...(isExceeded && { 'retry-after': ttlInSeconds }),
      });
      if (isExceeded) throw tooMany(`The limit is ${quota.max} requests a minute. Try again in ${ttlInSeconds} s`);
    }
  };

  return (request, credential, reply) => {
    if (!credential) return charge(request, [{ name: peerOf(request).address, max: LOGINS_A_MINUTE }], reply);
    const { account, key } = credential;
    if (ofAccounts === 0 && !key?.rateLimit) return undefined;
    // The key comes first, so that what it is refused costs its account nothing.
    const quotas = [
      { name: key?.id ?? '', max: key?.rateLimit ?? 0 },
      { name: ownerText(account), max: ofAccounts },
    ].filter(({ max }) => max > 0);
    return charge(request, quotas, reply);
  };
}
