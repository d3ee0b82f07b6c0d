/** Finds each request's caller, and holds it to its rate. Both happen before its body is read. */
import type { Socket } from 'node:net';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { type Api, Caller, peerOf, secretOf } from '../caller.js';
import { notFound } from '../errors.js';
import type { Meter } from './rates.js';

const pipelined = new WeakMap<Socket, Set<Caller>>();

export function guardRequests(app: FastifyInstance, api: Api, meter: Meter): void {
  app.decorateRequest('caller').decorateRequest('auditedUser');
  app.addHook('onRequest', async (request, reply) => {
    if (request.is404)
      throw notFound(`There is no route ${request.method} ${request.url.split('?', 1)[0]}. See /swagger-ui`);
    const { credentials } = request.routeOptions.config;
    if (credentials === 'ignored') return meter(request, undefined, reply);
    const secret = secretOf(request);
    if (credentials === 'optional' && !secret) return;
    const caller = (request.caller = await Caller.identify(api, secret, peerOf(request)));
    closeWith(reply, caller);
    const counted = meter(request, caller.credential, reply);
    if (counted) await counted;
  });
}

function closeWith({ raw: response, request: { socket } }: FastifyReply, caller: Caller): void {
  if (socket.destroyed) return void caller.close();
  response.on('close', () => caller.close());
  if (response.socket) return;
  // An answer that waits behind another on its connection is not told when that closes.
  const callers = pipelined.get(socket) ?? new Set<Caller>();
  if (!pipelined.has(socket)) socket.once('close', () => callers.forEach((each) => each.close()));
  pipelined.set(socket, callers.add(caller));
  response.on('close', () => callers.delete(caller));
}
