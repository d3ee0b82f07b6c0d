/** Finds each request's caller, and holds it to its rate. Both happen before its body is read. */
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { type Api, Caller, peerOf, secretOf } from '../caller.js';
import { tooMany } from '../errors.js';
import { ownerText } from './credential.js';

const LOGINS_A_MINUTE = 600;
const MAX_COUNTED_CALLERS = 50_000;

export async function guardRequests(app: FastifyInstance, api: Api): Promise<void> {
  const { api_rate_limit: ofAccounts } = api.instance.options;
  await app.register(rateLimit, { global: false });
  const limiter = (keyGenerator: (request: FastifyRequest) => string, max: (request: FastifyRequest) => number) =>
    app.rateLimit({
      keyGenerator,
      max,
      timeWindow: 60_000,
      cache: MAX_COUNTED_CALLERS,
      errorResponseBuilder: (_request, limit) =>
        tooMany(`The limit is ${limit.max} requests a minute. Try again in ${limit.after}`),
    });
  const limitLogins = limiter(
    (request) => peerOf(request).address,
    () => LOGINS_A_MINUTE,
  );
  const limitAccount = limiter(
    ({ caller }) => ownerText(caller!.credential.account),
    () => ofAccounts,
  );
  const limitKey = limiter(
    ({ caller }) => caller!.credential.key!.id,
    ({ caller }) => caller!.credential.key!.rateLimit!,
  );

  app.decorateRequest('caller').decorateRequest('auditedUser');
  app.addHook('onRequest', async (request, reply) => {
    const { credentials } = request.routeOptions.config;
    if (credentials === 'ignored') return limitLogins.call(app, request, reply);
    const secret = secretOf(request);
    if (request.is404 || (credentials === 'optional' && !secret)) return;
    const caller = (request.caller = await Caller.identify(api, secret, peerOf(request)));
    if (request.socket.destroyed) caller.close();
    else reply.raw.on('close', () => caller.close());
    if (ofAccounts > 0) await limitAccount.call(app, request, reply);
    if (caller.credential.key?.rateLimit) await limitKey.call(app, request, reply);
  });
}
